// Package sparse describes where a matrix has entries, apart from what they are.
//
// The entries of a generator's matrix are sums of a few distinct terms, such
// as 3*kappa, and only those terms change with the parameters. A [Pattern]
// therefore stores term numbers. It is built once and then read with one short
// table of values after another: float64 balls, big floats or symbols.
package sparse
