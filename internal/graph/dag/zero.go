package dag

import "context"

// A ZeroOracle can tell whether a number is zero without taking it to have either sign.
type ZeroOracle interface {
	Oracle
	IsZero(ctx context.Context, n *Node) (bool, error)
}

// IsZero reports whether a deterministic number is zero. Where parameters stay symbols,
// that means for all their values, and nothing is assumed of a number that is not.
func (x *Expander) IsZero(n *Node) (bool, error) {
	oracle, ok := x.oracle.(ZeroOracle)
	if !ok {
		side, err := x.Side(n)
		return side == 0, err
	}
	n, err := x.number(n)
	if err != nil {
		return false, err
	}
	return oracle.IsZero(x.ctx, n)
}

// Try evaluates a scalar or a vector that is not random, and returns its error. If there
// is none, the expansion holds only while that stays so.
func (x *Expander) Try(n *Node) error {
	_, err := x.Side(After(Int(1), n))
	return err
}
