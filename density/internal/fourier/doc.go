// Package fourier estimates expectations from moments through the cumulant
// generating function K(z) = log E[exp(z y)] of a standardised variable y.
//
// N moments give the Taylor series of K(z)/z² up to degree N-2. The series
// converges in a small disc at best, but its Padé approximants continue it far
// beyond. Each approximant stands for a law, under which the payoff's kinks are
// valued by Laplace inversion.
//
// No approximant is trusted alone. A family of neighbours in the Padé table is
// inverted along one contour, and the distance between two of them is the
// integral of the modulus of the difference of their integrands. That bounds
// the difference of their values and, unlike it, does not vanish by accident
// at some strike. An approximant with a spurious pole is far from all others.
//
// The approximants are described in Baker and Graves-Morris, Padé Approximants
// (1996), and the trapezoidal rule on a hyperbola in Weideman and Trefethen,
// "Parabolic and hyperbolic contours for computing the Bromwich integral",
// Mathematics of Computation 76 (2007).
package fourier
