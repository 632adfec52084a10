// Package sign reasons exactly about the signs of formulas.
//
// [Of] gives the sign of a constant, [Prove] shows that a [Condition] holds
// throughout a [Box], and [Counterexample] finds a point where it does not.
// All three are sound and none is complete: a failure to prove is no refutation,
// nor the reverse. Their effort is bounded by counts of steps, so their answers
// do not depend on the machine.
//
// # Constants
//
// A constant whose normal form is zero is zero. Any other is enclosed in balls of
// rising precision until one excludes zero. A zero that the normal form misses stays
// undecided, as some must: see Richardson, "Some undecidable problems involving
// elementary functions of a real variable" (1968).
//
// # Proofs
//
// The prover computes a [Set] that holds every sign which a formula takes in a region.
// Sets add and multiply by the rule of signs, so a formula is first split into its
// factors. Each method then gives a set for a factor, mostly by asking for the signs
// of simpler formulas. All those sets are true, so their intersection is, and the
// order of the methods bears only on the cost. They are:
//
//   - For a polynomial in one symbol, Sturm's theorem, which is complete.
//   - For one in several, elimination of a symbol. On x = lo + s (hi - lo) the products
//     s^k (1 - s)^(n-k) are positive, so a polynomial has the sign that its coefficients
//     in that basis, Bernstein's, share. They are polynomials in the other symbols.
//   - For a quadratic in a symbol, its discriminant.
//   - For functions, a new symbol in the range of each, squaring to remove a root, the
//     mean value theorem from an end of the range, and ball arithmetic on the whole box.
//   - For known conditions, subtracting a multiple of one, or solving it for a symbol.
//   - For whole symbols, induction, parity and bisection between whole numbers; see whole.go.
//   - Failing those, bisection. Bernstein coefficients and enclosures tend to the values
//     as the pieces shrink, so this settles a strict inequality on a compact box, if the
//     steps last.
//
// Basu, Pollack and Roy, "Algorithms in Real Algebraic Geometry", treat Sturm sequences
// and the Bernstein basis. A complete method for polynomials, cylindrical decomposition,
// is doubly exponential in the number of symbols, and models have dozens.
package sign
