// Package smalljump lets methods that need finitely many jumps take Lévy measures. It
// replaces the jumps below a size ε, and adds the effect of that to the error.
//
// # The replacement
//
// Let m_k be the integral of z^k over the small jumps of one sign. They give way to jumps of
// the one size m_(r+1)/m_r, at the rate that gives them the moments m_r and m_(r+1). That is
// the Gauss rule of one node for z^r ν(dz). Of the lower moments it leaves over a positive
// part, which goes to the drift for k = 1 and to a Brownian motion for k = 2. The order r
// follows from the index Y of the measure:
//
//   - For Y < 0 it is 1. The jumps are finitely many, and a path without any stays what it is.
//   - For Y < 1 it is 2. The drift has the sign of the jumps, so a subordinator never falls.
//   - From there on it is 3, which refines Asmussen and Rosiński, "Approximations of small
//     jumps of Lévy processes with a view towards simulation", Journal of Applied Probability
//     38 (2001). Such jumps must vanish at an edge of the state space, and so does the noise.
//
// So the first r + 1 cumulants of the Lévy process are kept, and the larger jumps are exact.
//
// # The error
//
// Over a time τ the characteristic function φ of the process changes by at most about
//
//	δ = the largest over u of τ |Δm_n| u^n/n! |φ(u)|,
//
// for the first moment n that is not kept. By the Cauchy-Schwarz inequality, the mean of any
// payoff moves by at most its standard deviation times the root χ of the χ² distance between
// the two laws. Near a normal law χ is 2.5 δ or less, and 4 δ is taken. The squares add up
// over the intervals between the dates. An interval counts only as far back as a factor
// remembers, and at a quarter of its mean intensity if that is random. This is an estimate,
// since a factor is no Lévy process. It is a cautious one, since it takes no credit for other
// noise, nor for a payoff being smooth.
//
// The size ε is lowered until χ is small beside the error that the method has anyway, or a
// path has too many jumps. A simulation adds χ standard deviations to its error. A grid does
// too, and is solved again with a larger ε to see the change.
package smalljump
