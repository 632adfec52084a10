// Package expect takes the expectation of any random variable, by the most
// exact means that its form allows.
//
// A random variable is split into terms, and denominators cancel against equal
// factors. A term that is then a polynomial goes to package moment. One that is a
// function F(g) of a single polynomial goes to package density, with the moments
// of g computed on demand. To bring a term into that form:
//
//   - what is paid after the last fixing is conditioned on that date;
//   - a factor known to be positive, such as a discount factor, moves inside max
//     and abs, or else becomes the density of another measure;
//   - nested kinks and steps in one quantity become sums of plain ones.
//
// Anything else needs simulation.
package expect
