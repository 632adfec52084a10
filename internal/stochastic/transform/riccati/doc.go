// Package riccati gives the transforms of affine models, as a [transform.Source].
//
// Variables Y are affine if their drifts, their covariations and the intensities of their
// jumps are affine functions of Y, and the sizes of the jumps do not depend on Y. Then
// the generator maps exp(ψ·y) to itself times R_φ(ψ) + Σ y_i R_i(ψ), where R_i collects the
// coefficients of y_i:
//
//	R_i(ψ) = b_i·ψ + ψ·a_i ψ/2 + Σ λ_i (E[exp(ψ·J)] - 1).
//
// So E[exp(u·Y(T))] = exp(φ + ψ·Y(0)), where ψ' = R(ψ) and φ' = R_φ(ψ) start from u and 0
// (Duffie, Pan and Singleton, "Transform analysis and asset pricing for affine
// jump-diffusions", Econometrica 68, 2000). For a real u the mean is finite exactly if the
// solution lasts until T (Keller-Ressel and Mayerhofer, "Exponential moments of affine
// processes", Annals of Applied Probability 25, 2015). Several dates are taken from the
// last to the first, and a stationary law is the limit of a long time.
//
// The variables are found by applying the generator to those that the payoff reads, and
// adding each factor or product of two that turns up. That closes for affine factors, and
// for squares and products of Gaussian ones. Coefficients may depend on factors without
// noise, which are functions of time.
//
// If each ψ_i has a scalar equation whose coefficients are constant on each piece of the
// timeline, it is solved in closed form piece by piece, and the error is a running bound on
// rounding. Otherwise an implicit Runge-Kutta method solves the system on the clock of each
// piece, and the error is the sum of its steps' estimates.
//
// Jumps with a Lévy measure have its exponent in the place of E[exp(ψ·J)] - 1, and must be
// linear in their mark.
//
// A size that is not linear in its mark takes an adaptive quadrature. That is refused if
// it would be needed at every step in time, and shows no mean to be finite if the mark is unbounded.
package riccati
