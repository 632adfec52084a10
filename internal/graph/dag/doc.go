// Package dag is the expression graph that every computation passes through.
//
// A [Node] is immutable and says what to compute, not in which numbers: the
// same graph is evaluated in float64 balls, in big floats and in symbols, and
// is differentiated by rewriting it into another graph.
//
// A graph has two stages of life. As written, it may hold macros, such as an
// expectation or an annuity, whose meaning depends on facts about the
// parameters: which of two dates is earlier, how many periods a swap has. An
// [Expander] replaces them by primitive operations and puts each such question
// to an [Oracle]. A numeric oracle remembers its answers as guards and keeps
// the expansion while they hold; a symbolic one lists them as assumptions.
//
// The primitives are scalar arithmetic, a few multilinear maps on vectors, the
// flow exp(tA)v and its integral, and natives: black boxes such as a density
// fit, which deliver a float64 and an estimate of its error.
//
// Constructors never fail. They return an [Invalid] node, which spreads to
// whatever is built on it and is reported on evaluation.
package dag
