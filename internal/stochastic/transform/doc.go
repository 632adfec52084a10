// Package transform values expectations by inverting the transform of a law, which a
// [Source] derives from the generator.
//
// First the model is put in suitable coordinates: prices become their logarithms, jumps to
// default are counted apart, and discrete marks become sources of jumps of their own.
// Formulas of time become factors without noise, whose values a timeline gives.
//
// Then the payoff is written, in those coordinates Y at all its dates, as a sum of terms
//
//	monomial(Y) · exp(a·Y) · F(b·Y).
//
// A maximum of two exponentials gets there when one of them is taken out as a factor, and
// sines and cosines are exponentials too. The mean of a term is that of F under a law
// whose transform is
//
//	M(z) = E[monomial(Y) exp((a + z b)·Y)].
//
// The source gives that without the monomial, which is a derivative in the argument, and
// package inversion gives the mean of F. Strikes are constants in F, so they change
// neither the analysis nor M, and all that has been computed of M serves the next strike.
//
// The error is that of the inversion, which includes the source's. If it is too large,
// the inversion is repeated at the next of a few fixed levels of accuracy: a finer one, or
// a coarser one if the work has run out. A sum of expectations is valued term by term at
// the level that the sum needs.
//
// A mean is shown to be finite if F has closed forms on all pieces and M is finite at the
// rates at which it grows, and infinite if M is infinite at one of them. Of other
// functions, such as roots, nothing is shown.
//
// The method does not take a payoff that bends along two forms at once, such as the best
// of two prices against a strike, or an option on a sum of prices.
package transform
