package inversion

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// A Payoff is a function of the variable. The constants in its tree may be changed
// between uses, except those that are the rates of its exponentials.
type Payoff struct {
	node     *shape.Node
	shift    float64
	blur     float64 // the least rate's reciprocal
	compares bool    // whether it may be discontinuous
	general  bool    // whether it is likely to have pieces without a transform
	endless  bool    // whether it may have infinitely many kinks
}

// NewPayoff returns the payoff of a function. The variable has been shifted by the
// given amount, which blurs the places of its kinks.
func NewPayoff(f *shape.Node, shift float64) Payoff {
	p := Payoff{node: f, shift: math.Abs(shift)}
	p.survey(f)
	return p
}

// A kind is how a part of a payoff depends on the variable.
type kind int

const (
	constant kind = iota
	linear
	curved
	periodic // it has a sine or a cosine of the variable
)

// survey notes the traits of a part of the payoff, and returns its kind.
func (p *Payoff) survey(n *shape.Node) kind {
	switch {
	case n == nil || n.Op == shape.Const:
		return constant
	case n.Op == shape.Var:
		return linear
	}
	a, b := p.survey(n.A), p.survey(n.B)
	k := max(a, b)
	if k == constant || n.Op == shape.Add || n.Op == shape.Sub || n.Op == shape.Mul && min(a, b) == constant {
		return k
	}
	switch n.Op {
	case shape.Mul:
	case shape.Max, shape.Min, shape.Less, shape.LessEq:
		p.compares = p.compares || n.Op == shape.Less || n.Op == shape.LessEq
		p.endless = p.endless || k == periodic
	case shape.Exp:
		if _, rate := n.A.At(0); a == linear && rate != 0 {
			p.blur = max(p.blur, 1/math.Abs(rate))
		}
		p.general = p.general || a != linear
	case shape.Pow:
		p.general = p.general || n.C < 0 || n.C != math.Trunc(n.C)
	case shape.Sin, shape.Cos:
		p.general = true
		return periodic
	default:
		p.general = true
	}
	return max(k, curved)
}

// Effort estimates how often [Law.Mean] will evaluate a transform for the payoff.
func (p *Payoff) Effort(s Support, level Level) float64 {
	evaluations := 100 * float64(level+1)
	if s.Spacing == 0 && p.general {
		evaluations *= 8
	}
	if s.Spacing == 0 && s.Unsmoothed {
		evaluations *= 100
	}
	return evaluations
}
