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
package sde
