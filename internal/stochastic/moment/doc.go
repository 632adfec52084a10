// Package moment compiles expectations of polynomials in the factors, at any
// number of dates, into flows on invariant subspaces.
//
// If the generator maps the monomials H(x) to A H(x), then E[H(X_T) | X_t] is
// exp((T - t) A) H(X_t). That is the moment formula of Cuchiero, Keller-Ressel and
// Teichmann, "Polynomial processes and their applications to mathematical finance"
// (2012), and the tower property extends it to several dates.
//
// The package works back from the last date. There the polynomial is read as one in the
// factors and in a few frozen variables, which are its largest parts that were
// known at the date before. An average over 250 dates thus has two variables at
// each date, the factor and the sum so far. The generator leaves frozen
// variables alone, so closing the monomials under it gives a block diagonal
// matrix, one block for each frozen monomial.
//
// An unconditional expectation then runs forward: a table of joint moments
// starts as H(x0), flows to each date and is regrouped there. One table serves
// all powers of a payoff, and for positive factors nothing in it cancels. A
// conditional or stationary expectation runs backward instead, moving the
// polynomial's coefficients by the transposed matrix. Their limit may depend on the
// start, as limit.go explains.
package moment
