// Package montecarlo simulates polynomial jump-diffusions in float64. It knows
// no symbols: a [Model] is numbers, and a payoff is an [Expr]. [Combine] gives
// an expectation with an error, or a weighted sum of them on common random
// numbers, and [Paths] the paths themselves.
//
// Paths run in batches of 256, with one vector for each factor, through
// straight-line programs compiled for the length of the step. Each batch has its
// own random streams and sums are taken in a fixed order, so a seed gives the
// same bits on any number of threads. Other processors may differ in rounding.
//
// # The scheme
//
// The generator is split into parts, each of which can be simulated exactly or
// nearly so. Running them in a palindrome (Strang splitting) gives weak order two:
// the bias falls fourfold when the step is halved. From the outside in:
//
//  1. The affine drift, by its matrix exponential. Stiffness does no harm,
//     integrals such as dA = S dt get trapezoidal weights, and functions of time
//     that are carried as factors are exact.
//  2. Any other drift, by the midpoint rule.
//  3. The jumps. With the rest frozen, intensities are constant between jumps,
//     so exponential clocks are exact, for any number of jumps in a step and for
//     intensities that the jumps excite.
//  4. The noise. Symbolic LDLᵀ elimination writes the covariation as Σ d·u·uᵀ.
//     Each term moves the state along a direction u(x), by a scalar martingale
//     whose variance rate is d(x).
//
// The structure of a term decides its step. If d and u are constant, in the
// factors or their logarithms, the step is Gaussian or lognormal, and exact.
// Otherwise d is expanded to a quadratic along u. The roots of that quadratic are
// the edges of the state space: zero for a square-root process, both ends for a
// Jacobi process, the faces of a simplex. The martingale takes a step with the
// exact mean and variance that stays between them: the quadratic-exponential law
// of Andersen (2008) beside one edge, and its trigonometric analogue between two.
// Feller's condition is not needed. Where u bends, Itô-Taylor terms are added.
// Whatever still leaves the declared box is moved to its edge.
//
// # The grid
//
// The grid meets every date, and has at least the steps asked for. If a factor
// with noise or jumps reverts at the rate κ, it has 8κ steps a year, up to 1024.
// Beyond that the steps shrink geometrically before each date, which is enough
// for additive noise. They also shrink, 2²⁴-fold, before up to 8 dates at which
// the payoff reads a factor that breaks Feller's condition at an edge: the last
// half step of drift would otherwise leave a gap there.
//
// # The error
//
// The payoff is regressed on the controls in each half of the paths, and the
// slopes are used on the other half. The error is the sum of:
//
//   - three standard errors of the residuals, as a score interval. That adds a
//     percent or two to a usual error, and much more if a few paths carry the
//     variance. If no path pays, the size of a payment is guessed from paths that
//     are stretched until they do;
//   - 3.4 times the change, as far as it is significant, when the steps are
//     halved on 3 to 25 percent of the paths with the same Brownian motions and
//     clocks;
//   - an allowance for controls whose known means the paths contradict;
//   - rounding.
//
// # Limits
//
// The error is statistical: it fails about 3 times in 1000, and more often with a
// thousand paths or a payoff of infinite variance. Nothing can be learnt about a
// jump so rare that no path has one. [Result] flags what can be noticed.
//
// The law closer to an edge than the drift moves in the last step is not
// resolved: a variance without Feller's condition is never below 1e-10 or so,
// though it should often be. Steps near an edge are not continuous in the
// coefficients, so difference quotients of such models are noisy.
//
// State-dependent noise or jumps on a factor that reverts faster than 128 a year
// are not resolved unless the steps are asked for; the result is then marked as
// coarse.
//
// A curved state space, such as the cone of a matrix-valued model, is left by
// small amounts. Negative variances count as zero, and the order is lower near
// the boundary. The covariation is not checked for being semidefinite.
//
// A step costs O(n²) for n factors with constant correlations, and O(n⁴) if all
// their correlations depend on the state, as on a simplex. More than 32 such
// factors are refused.
package montecarlo
