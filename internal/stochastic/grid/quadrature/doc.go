// Package quadrature takes the mean of a payoff of a few independent variables whose
// densities are known, by nested adaptive integration.
//
// # Along a line
//
// A payoff is smooth except where a deciding quantity is zero: the difference of the
// operands of a maximum, or the argument of a step, a magnitude, a root, a logarithm or
// a negative power. These are taken in the order of the program. Between the zeros of
// the earlier ones the branches are fixed, so interval arithmetic encloses the next one
// and its slope, and bisection ends on intervals where it has no zero or is monotone
// (Moore, Interval Analysis, 1966). So no kink is missed, however close to another. The
// same search marks narrow peaks of exponents and narrow dips of divisors.
//
// Package quad integrates between these cuts. Toward a singular point, and toward an end
// of the law, the variable is the logarithm of the distance, in which a power is smooth.
// Close to such a point the payoff's asymptotic series replaces its program, whose
// operands have cancelled there. Where a step of the program leaves the range of float64,
// it is run on logarithms.
//
// # Several variables
//
// The integral along a line is a smooth function of the outer variables, except where
// the surfaces of kinks meet or turn. Newton's method finds a point on each surface and
// on each meeting of them, and the outer ranges are cut there. Adaptive halving finds
// what else is not smooth. This search is not exhaustive: if one deciding quantity
// encloses several tiny regions, some may be missed.
//
// # The error
//
// To the error of the rules come the errors of the inner integrals, a running bound on
// the rounding of the program and of its constants, and the uncertainty of each cut.
// The goal is relative, so far tails keep their digits down to about 1e-290.
//
// # Whether there is a value
//
// The mean is finite if the payoff's order of growth is below the decay of the densities.
// Failing that, in one variable the series at the ends and on both sides of each
// singular point decide, and one value between each two cuts shows whether the payoff is
// defined there. In several variables the same is done on lines in general position. If
// those diverge, so does the mean, by Tonelli's theorem; if not, nothing is shown.
package quadrature
