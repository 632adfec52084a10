// Package inversion gives the mean of a function of a random variable Y from its
// transform M(z) = E[exp(zY)], with an error and with digits of its own far in the tails.
//
// # Kinks
//
// Package shape cuts a payoff into pieces. Where those are sums of powers times
// exponentials, each kink k adds an integral of the form
//
//	1/(2πi) ∫ M(z) exp(-zk) / ((z - r_1)···(z - r_j)) dz
//
// along a line Re z = c, and the rest of the mean is residues: values and derivatives of
// M at the rates r. The line is taken near the saddle point of the integrand, from a
// fixed sequence of lines, so that no digits cancel and yet nearby kinks share one.
//
// Along the line the integrand, less exp(-zk), is cut into panels that grow
// geometrically. On each it is a pure oscillation times a slowly varying function, which
// is interpolated at 24 Gauss nodes. The product of that polynomial and any oscillation is
// integrated exactly, in the manner of Filon. So the cost does not depend on how often the
// integrand oscillates, a transform that decays like a small power takes some dozens of
// panels, and a further kink needs no further value of M. The line never leaves the strip,
// so nothing need be known of how M continues beyond it.
//
// Other pieces, such as roots and logarithms, are integrated by parts against tail
// probabilities. On a lattice the masses come from a discrete Fourier transform, and any
// payoff is summed. An atom at 0 or at an end of the range is a limit of M, and gets the
// payoff's own value there.
//
// # Errors
//
// The error of a panel is judged from the last of its Legendre coefficients. To that are
// added the errors of the values of M, rounding, the uncertainty in the place of the kink,
// and a bound on what lies beyond the last panel. That bound assumes that |M| does not
// grow again further out. Jumps of a nearly fixed size make it do so; the caller names
// the smallest in [Support.Grain], and the line is then followed over a whole period and
// searched for peaks between the nodes.
//
// A law with several singular points, such as atoms on no lattice, has a transform that
// neither decays quickly nor settles on one frequency. The integral is then ended with a
// smooth window, which converges quickly unless the kink is at one of those points. If a
// payoff is discontinuous at an atom other than those above, the error is wide.
package inversion
