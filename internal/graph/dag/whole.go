package dag

import (
	"fmt"
	"slices"
)

// Naturals returns the range 0, 1, 2, ...
func Naturals() Interval { return Interval{Lower: End{At: Int(0), Closed: true}, Whole: true} }

// HoldsWhole reports whether a whole input occurs in n, or in the value of an input there.
func HoldsWhole(n *Node) (found bool) {
	Walk(func(n *Node) bool {
		if n.Op == OpParam || n.Op == OpInput {
			found = found || n.Input.Range.Whole || n.Input.Value != nil && HoldsWhole(n.Input.Value)
		}
		return !found && n.Has(Varying)
	}, n)
	return found
}

// Exponents returns the whole inputs in the exponents of a moment of marks. The moment is
// another one at each of their values.
func (in *Input) Exponents() []*Input {
	return slices.DeleteFunc(slices.Clone(in.Through), func(p *Input) bool { return !p.Range.Whole })
}

// Stays reports whether an expanded number is whole and stays a symbol, so that an
// expansion should hold for all its values if it can.
func (x *Expander) Stays(n *Node) bool {
	return x.General != nil && !n.Has(Random|Unbound) && HoldsWhole(n) && x.General(x.ctx, n)
}

// checkWhole returns an error if the expanded input n has a value that is not whole.
func (x *Expander) checkWhole(n *Node) error {
	if x.Symbolic {
		return nil
	}
	r, err := x.Rational(n)
	switch {
	case IsMissing(err):
		return nil
	case err != nil:
		return err
	case r == nil:
		return At(n.Input.Label, fmt.Errorf("%s is outside its range: it must be a whole number", n.Name))
	case !r.IsInt():
		value, _ := r.Float64()
		return At(n.Input.Label, fmt.Errorf("%s = %s is outside its range: it must be a whole number", n.Name, Number(value)))
	}
	return nil
}
