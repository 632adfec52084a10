// Package sign reasons exactly about the signs of formulas.
//
// [Of] gives the sign of a constant, [Prove] shows that a [Condition] holds
// throughout a [Box], and [Counterexample] finds a point where it does not.
// All three are sound and none is complete: a failure to prove is no refutation,
// nor the reverse. Their effort is bounded by counts of steps, so their answers
// do not depend on the machine.
package sign
