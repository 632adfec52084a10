package dag

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// An Input is a number that may be rebound: a parameter or an initial value.
type Input struct {
	Name  string // how formulas print it: "kappa", "X(0)"
	Value *Node  // its value unless rebound; nil if it has none
	Range Interval
	// Tied makes symbolic work replace the input by its value. Otherwise the
	// input stays a symbol.
	Tied bool
	// Local marks an input that belongs to one native, which alone shifts it. No other
	// native depends on it.
	Local bool
	Label Label
	// Through lists parameters on which an input without a value depends in a way
	// that is not known, as E[exp(c*z)] does on c. It has no derivative in them.
	Through []*Input
}

// dependsOn reports whether in, as written, moves with another input.
func (in *Input) dependsOn(other *Input) bool {
	found := in == other || slices.ContainsFunc(in.Through, func(p *Input) bool { return p.dependsOn(other) })
	if in.Value != nil {
		Walk(func(n *Node) bool {
			found = found || n.Op == OpParam && n.Input.dependsOn(other)
			return !found
		}, in.Value)
	}
	return found
}

// Param returns the node of an input.
func Param(in *Input) *Node {
	return &Node{Op: OpParam, Traits: Pending | Varying, Detail: &Detail{Name: in.Name, Input: in}}
}

// A MissingError says that a number was needed for an input that has none.
type MissingError struct{ Name string }

func (e *MissingError) Error() string { return e.Name + " has no value" }

// IsMissing reports whether err comes from an input without a value.
func IsMissing(err error) bool {
	_, missing := errors.AsType[*MissingError](err)
	return missing
}

// An Interval is a range of numbers. The zero value is the whole line.
type Interval struct {
	Lower, Upper End
	Whole        bool // only the whole numbers belong to it; see [Naturals]
}

// An End is one end of an interval. A nil At is infinite.
type End struct {
	At     *Node
	Closed bool
}

// checks returns the requirements that x, the value of in, lies in its range.
func (in *Input) checks(x, lower, upper *Node) []*Node {
	r := in.Range
	shown := []*Node{x}
	for _, end := range []*Node{lower, upper} {
		if end != nil {
			shown = append(shown, end)
		}
	}
	broken := func(v []float64) error {
		left, right := "(-inf", "inf)"
		if lower != nil {
			left = map[bool]string{false: "(", true: "["}[r.Lower.Closed] + Number(v[1])
		}
		if upper != nil {
			right = Number(v[len(v)-1]) + map[bool]string{false: ")", true: "]"}[r.Upper.Closed]
		}
		return fmt.Errorf("%s = %s is outside its range %s, %s", in.Name, Number(v[0]), left, right)
	}
	var checks []*Node
	require := func(room *Node, end End) {
		rule := Rule{Relation: IsPositive, Declared: true, Broken: broken}
		if end.Closed {
			rule.Relation = IsNonNegative
		}
		checks = append(checks, Labeled(Require(room, rule, shown...), in.Label))
	}
	if lower != nil {
		require(Sub(x, lower), r.Lower)
	}
	if upper != nil {
		require(Sub(upper, x), r.Upper)
	}
	return checks
}

// Number formats a value for a message.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// Missing returns a parameter below n, as written, that has no value, or nil.
func Missing(n *Node) (found *Input) {
	Walk(func(n *Node) bool {
		switch {
		case n.Op != OpParam || found != nil:
		case n.Input.Value == nil:
			found = n.Input
		default:
			found = Missing(n.Input.Value)
		}
		return found == nil
	}, n)
	return found
}
