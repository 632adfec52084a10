// Package density computes E[F(g)], with an error, from the moments of a real
// random variable g. It knows nothing of where the moments come from.
//
// A [Payoff] is F, built from arithmetic, maxima, indicators, exponentials,
// logarithms and powers. A [Variable] is g: a [Source] of moments and a range.
// [Expect] raises the number of moments until the error meets a tolerance or
// more no longer help, and picks the [Method]; [Options] can prescribe both.
// [Workspace.Combine] values finite differences, and [Explain] shows the fitted
// density and how the estimates converge. [Call] turns prices into implied
// volatilities.
//
// # Errors of results
//
// Result.Error is always the distance to the true expectation. It is an
// estimate, not a proof: finitely many moments fix an expectation only to
// within bounds that are far too wide for a smooth law, so the error assumes
// that the law has no fine structure of which its moments show no trace. Where
// they show atoms, a lattice or a tail that they cannot resolve, the error
// widens, up to those bounds. The file docs/accuracy.md of the module explains
// the estimate and gives its measured coverage.
package density
