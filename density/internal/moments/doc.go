// Package moments holds the moments of a standardised variable, and what
// follows from them without any assumption on its law: orthogonal polynomials,
// Gauss rules, and the range of values that an expectation can take.
package moments
