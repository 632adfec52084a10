package dag

import "fmt"

// Deterministic returns an error unless the expanded node n, which the message
// calls what, is a plain number.
func Deterministic(n *Node, what string) error {
	if err := Dated(n); err != nil {
		return err
	}
	if n.Op == OpInf {
		return At(n.Label, ErrInfinity)
	}
	if !n.Has(Random) {
		return nil
	}
	s := Find(n, OpState, Random)
	return At(s.Label, Hint(
		fmt.Errorf("%s must be a number, but it depends on the future value of %s", what, s.Name),
		"take an expectation, E[...], or a price, price(..., T)"))
}

// Dated returns an error if n holds a variable that has no date.
func Dated(n *Node) error {
	if !n.Has(Unbound) {
		return nil
	}
	v := Find(n, OpVar, Unbound)
	if v.Name == TimeName {
		return At(v.Label, Hint(fmt.Errorf("the time t has no value here"), "write a date in years, such as 1 or 0.25"))
	}
	return At(v.Label, Hint(fmt.Errorf("%s needs a date", v.Name),
		fmt.Sprintf("write %s(1) for its value in one year", v.Name)))
}
