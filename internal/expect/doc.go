// Package expect takes the expectation of any random variable, by the most
// exact means that its form allows.
//
// A random variable is split into terms. Denominators cancel against equal
// factors, what is paid after the last fixing is conditioned on that date, nested
// kinks become sums, and a factor known to be positive, such as a discount factor, moves
// inside max and abs. A term that is then a polynomial goes to package moment. One
// that is a function F(g) of a single polynomial goes to package density, with
// the moments of g computed on demand. Anything else needs simulation.
package expect
