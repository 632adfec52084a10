// Package sde holds a model and an expectation in plain float64 numbers, and the
// interface of the methods that value one from the generator.
//
// Everything before this package works with symbols and graphs, once for a model
// file. Everything after it works with numbers, once for each setting of the
// parameters. A [Binder] and a [Template] lead from one to the other: they are laid
// out once, and at each point only fetch their constants.
//
// A [Solver] sees an [Expectation]: the factors that the payoff reaches, their
// local characteristics as polynomials, the dates, and the payoff as a straight-line
// program. It knows no name of a model or of an instrument.
//
// What is no polynomial in the factors is a [Formula]. For the methods that follow factors
// without noise, [Model.Unfold] makes the formulas of time such factors, and cuts the time into
// pieces on which each is constant or smooth. [Piece.Flow] and [Path] integrate over those.
package sde
