// Package gaussian values expectations whose factors are jointly normal, or exponentials
// of normal variables, by quadrature.
//
// # The law
//
// Let Y be the random factors, or for those whose variance is proportional to their
// square, their logarithms. By Itô's formula, the model is Gaussian if
//
//	dY = (A Y + b) dt + noise,    d[Y, Y] = Q dt,
//
// where A, b and Q depend at most on factors without noise and on the time. From one date to the next,
// Y becomes Φ Y + m plus an independent normal variable of covariance C, where
//
//	Φ' = A Φ,    m' = A m + b,    C' = A C + C Aᵀ + Q.
//
// These are solved by Taylor series, piece by piece. With constant coefficients one short step
// is doubled again and again, so stiffness costs little; doubling until Φ has vanished gives
// the stationary law. A pivoted Cholesky factor of each C then writes every dated factor
// as an affine function of independent standard normal noises.
//
// # The directions
//
// The payoff is followed step by step for as long as it stays an affine function of the
// noises, or the exponential of one. The forms at which that ends span all that the
// payoff depends on. Their rank is the dimension of the integral, however many factors
// and dates there are: it is 1 for a call on a geometric average. The basis of the span is
// turned so that the innermost direction crosses every kink at a good angle, which makes
// the outer integrands smooth.
//
// Package quadrature does the rest, and says how the error and finiteness are judged. The
// error of the law enters there as an error of the payoff's constants.
//
// # Limits
//
// There must be no jumps. One direction takes about a tenth of a millisecond, two take
// some milliseconds, three about a second, and four a minute; more are refused.
package gaussian
