package dag

import "errors"

// A Relation is a set of signs.
type Relation uint8

// The relations of a number to zero.
const (
	IsPositive Relation = iota
	IsNonNegative
	IsNonZero
	IsZero
)

// Allows reports whether a number of the given sign stands in the relation.
func (r Relation) Allows(sign int) bool {
	switch r {
	case IsPositive:
		return sign > 0
	case IsNonNegative:
		return sign >= 0
	case IsNonZero:
		return sign != 0
	}
	return sign == 0
}

// A Rule is a requirement on the sign of a number.
type Rule struct {
	Relation Relation
	// Declared marks the end of a declared range, which a proof takes as given
	// and a finite difference may overstep.
	Declared bool
	pinned   bool
	// Broken words the error, from the values of the nodes shown to [Require].
	Broken func(shown []float64) error
}

// Require returns a node whose evaluation fails unless subject obeys the rule.
func Require(subject *Node, rule Rule, shown ...*Node) *Node {
	return build(Node{Op: OpRequire, Args: append([]*Node{subject}, shown...), Detail: &Detail{Rule: &rule}})
}

// Pin returns a check that stands for a coincidence on which an expansion relies,
// such as two dates being equal: that a number is zero. The expansion says
// nothing about other values, so a derivative that moves the number is an error.
func Pin(zero *Node) *Node {
	return Require(zero, Rule{Relation: IsZero, Declared: true, pinned: true, Broken: func([]float64) error { return errPinned }})
}

// PinFor is like [Pin], with its own error, for a result that jumps where the coincidence
// ends. So not even a finite difference may overstep it.
func PinFor(zero *Node, moved error) *Node {
	return Require(zero, Rule{Relation: IsZero, pinned: true, Broken: func([]float64) error { return moved }})
}

var errPinned = Hint(errors.New("the derivative does not exist here: it would move a date that is today or equal to another, or a whole number such as a count of periods"),
	"for a one-sided derivative in a date, move the date slightly")

// After returns value, a scalar or a vector, once the checks have evaluated
// without error. A check that needs a parameter with no value is passed over.
func After(value *Node, checks ...*Node) *Node {
	if value.Has(Random) {
		return Mul(After(Int(1), checks...), value) // a polynomial stays one
	}
	args := []*Node{value}
	for _, c := range checks {
		if c.Op != OpConst {
			args = append(args, c)
		}
	}
	if len(args) == 1 {
		return value
	}
	return build(Node{Op: OpAfter, K: value.K, Args: args})
}
