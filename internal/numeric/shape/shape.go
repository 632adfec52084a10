package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Piece is an interval inside which a payoff is smooth.
type Piece struct {
	Lo, Hi float64
	form
}

// A Shape is a payoff analysed on the range of its variable. Its zero value is
// ready for Analyse, which reuses its storage.
type Shape struct {
	*Node
	Lower, Upper float64
	Mean, SD     float64
	// Pieces cover the range from left to right.
	Pieces []Piece

	terms  []Term
	pieces []Piece
	roots  []float64
	grid   []float64
}

// A fault is a reason why a function is undefined on a piece.
type fault uint8

const (
	sound fault = iota
	badLog
	badRoot
	badQuotient
	badConstant
	tooManyPieces
)

func (f fault) String() string {
	return [...]string{
		badLog:      "takes the logarithm of a quantity that may not be positive",
		badRoot:     "takes a root of a quantity that may be negative",
		badQuotient: "divides by a quantity that may be zero",
		badConstant: "holds a constant that is not finite",
	}[f]
}

// ErrDomain is wrapped by the error for a payoff that is undefined on a part
// of the variable's range.
var ErrDomain = errors.New("the payoff is undefined on part of the variable's range")

// Analyse finds the pieces of f on [lower, upper]. The mean is the origin of
// their terms; with sd it says where a search for kinks must look closely.
func (s *Shape) Analyse(f *Node, lower, upper, mean, sd float64) error {
	s.Node = f
	s.Lower, s.Upper = lower, upper
	s.Mean, s.SD = mean, sd
	s.terms, s.pieces = s.terms[:0], s.pieces[:0]
	s.Pieces = s.split(f)
	for _, p := range s.Pieces {
		if p.fault == tooManyPieces {
			return fmt.Errorf("the payoff has more kinks than the limit of %d", limit.PayoffKinks)
		}
		if p.fault != sound {
			return fmt.Errorf("%w: it %v, between %.6g and %.6g", ErrDomain, p.fault, p.Lo, p.Hi)
		}
	}
	return nil
}

// split returns the pieces of n.
func (s *Shape) split(n *Node) []Piece {
	var a, b []Piece
	if n.A != nil {
		a = s.split(n.A)
		b = a
	}
	if n.B != nil {
		b = s.split(n.B)
	}
	start := len(s.pieces)
	switch {
	case !ball.Finite(n.C):
		s.emit(s.Lower, s.Upper, broken(badConstant))
	case n.Op == Const:
		s.emit(s.Lower, s.Upper, s.form(Term{Coef: n.C}))
	case n.Op == Var:
		s.emit(s.Lower, s.Upper, s.form(Term{Coef: s.Mean}, Term{Coef: 1, Power: 1}))
	default:
		for lo := s.Lower; len(a) > 0 && len(b) > 0; {
			hi := min(a[0].Hi, b[0].Hi)
			s.apply(n, lo, hi, a[0].form, b[0].form)
			lo = hi
			if a[0].Hi == hi {
				a = a[1:]
			}
			if b[0].Hi == hi {
				b = b[1:]
			}
		}
	}
	if len(s.pieces)-start > limit.PayoffKinks {
		s.pieces = s.pieces[:start]
		s.emit(s.Lower, s.Upper, broken(tooManyPieces))
	}
	return s.pieces[start:len(s.pieces):len(s.pieces)]
}

func broken(f fault) form { return form{General: true, fault: f} }

func (s *Shape) emit(lo, hi float64, f form) { s.pieces = append(s.pieces, Piece{lo, hi, f}) }

// apply emits the pieces of n on an interval where its operands are smooth.
func (s *Shape) apply(n *Node, lo, hi float64, a, b form) {
	zero := func(f form) bool { return !f.General && len(f.Terms) == 0 }
	switch {
	case n.Op == Mul && (zero(a) || zero(b)):
		s.emit(lo, hi, form{})
	case a.fault != sound || b.fault != sound:
		s.emit(lo, hi, broken(max(a.fault, b.fault)))
	case n.Op == Add:
		s.emit(lo, hi, s.sum(a, b, 1))
	case n.Op == Sub:
		s.emit(lo, hi, s.sum(a, b, -1))
	case n.Op == Mul:
		s.emit(lo, hi, s.product(a, b))
	case n.Op == Exp:
		s.emit(lo, hi, s.exp(a))
	case n.Op == Sin || n.Op == Cos:
		s.emit(lo, hi, s.smooth(n.Op, a))
	case n.Op == NormalCDF:
		s.ramp(n, lo, hi, a)
	case n.Op == Pow && n.C >= 0 && n.C == math.Trunc(n.C):
		s.emit(lo, hi, s.power(a, n.C))
	case n.Op == Quo:
		s.branch(n, lo, hi, a, b, s.difference(n.B, nil, b))
	case n.Op == Log || n.Op == Pow:
		s.branch(n, lo, hi, a, b, s.difference(n.A, nil, a))
	default:
		s.branch(n, lo, hi, a, b, s.difference(n.A, n.B, s.sum(a, b, -1)))
	}
}

// ramp emits the pieces of a normal distribution function. It may be as steep as a step,
// so the stretch on which it rises is a piece of its own.
func (s *Shape) ramp(n *Node, lo, hi float64, a form) {
	const flat = 9 // beyond which the slope is below 1e-18
	ends := []float64{hi}
	for _, level := range []float64{-flat, flat} {
		d := s.difference(n.A, &Node{C: level}, s.sum(a, s.form(Term{Coef: level}), -1))
		ends = append(ends, s.findRoots(&d, lo, hi)...)
	}
	slices.Sort(ends)
	for _, end := range slices.Compact(ends) {
		s.emit(lo, end, s.smooth(n.Op, a))
		lo = end
	}
}

// branch emits the pieces of an operation that depends on the sign of d.
func (s *Shape) branch(n *Node, lo, hi float64, a, b form, d difference) {
	roots := s.findRoots(&d, lo, hi)
	divides := n.Op == Quo || n.Op == Pow && n.C < 0
	if divides && len(roots) > 0 {
		// The poles spoil only the pieces around them, which an indicator may
		// yet cut off.
		for _, r := range roots {
			gap := 1e-9 * (s.SD + math.Abs(r))
			left, right := max(lo, r-gap), min(hi, r+gap)
			if left > lo {
				s.emit(lo, left, s.choose(n, a, b, s.sign(&d, lo, left)))
			}
			s.emit(left, right, broken(badQuotient))
			lo = right
		}
		roots = nil
	}
	for i := 0; lo < hi; i++ {
		end := hi
		if i < len(roots) {
			end = roots[i]
		}
		s.emit(lo, end, s.choose(n, a, b, s.sign(&d, lo, end)))
		lo = end
	}
}

// choose returns the form of n where its deciding quantity has the given sign.
func (s *Shape) choose(n *Node, a, b form, sign float64) form {
	switch n.Op {
	case Max, Min:
		if (sign >= 0) == (n.Op == Max) {
			return a
		}
		return b
	case Less, LessEq:
		if sign < 0 || sign == 0 && n.Op == LessEq {
			return s.form(Term{Coef: 1})
		}
		return form{}
	case Log:
		if sign <= 0 {
			return broken(badLog)
		}
		return s.log(a)
	case Quo:
		if sign == 0 {
			return broken(badQuotient)
		}
		return s.product(a, s.power(b, -1))
	}
	switch {
	case sign < 0 && n.C != math.Trunc(n.C):
		return broken(badRoot)
	case sign == 0 && n.C < 0:
		return broken(badQuotient)
	}
	return s.power(a, n.C)
}

// Closed reports whether every piece is a sum of terms.
func (s *Shape) Closed() bool {
	for _, p := range s.Pieces {
		if p.General {
			return false
		}
	}
	return true
}

// Polynomial reports whether the payoff is one polynomial inside the range.
func (s *Shape) Polynomial() bool {
	first := s.Pieces[0]
	for _, p := range s.Pieces[1:] {
		if c, ok := s.sum(first.form, p.form, -1).constant(); !ok || c != 0 {
			return false
		}
	}
	for _, t := range first.Terms {
		if t.Rate != 0 {
			return false
		}
	}
	return !first.General
}

// Degree returns the highest power in any term.
func (s *Shape) Degree() int {
	degree := 0
	for _, p := range s.Pieces {
		for _, t := range p.Terms {
			degree = max(degree, t.Power)
		}
	}
	return degree
}

// Limit returns the value and slope at x of piece i, continued to its ends.
func (s *Shape) Limit(i int, x float64) (value, slope float64) {
	p := &s.Pieces[i]
	if p.General {
		gap := min(4*s.Slack(x)+1e-40*s.SD, (p.Hi-p.Lo)/2)
		if x <= p.Lo {
			x = p.Lo + gap
		} else if x >= p.Hi {
			x = p.Hi - gap
		}
		return s.At(x)
	}
	return p.at(x - s.Mean)
}

// Values replaces points inside piece i by the payoff's values there.
func (s *Shape) Values(x []float64, i int) {
	p := &s.Pieces[i]
	c0, c1, affine := p.affine()
	for j := range x {
		if affine {
			x[j] = c0 + c1*(x[j]-s.Mean)
		} else {
			x[j], _ = s.Limit(i, x[j])
		}
	}
}

// at returns the value and slope of the terms.
func (f form) at(u float64) (value, slope float64) {
	for _, t := range f.Terms {
		v, dv := t.Coef, 0.0
		for range t.Power {
			v, dv = v*u, dv*u+v
		}
		if t.Rate != 0 {
			e := math.Exp(t.Rate * u)
			v, dv = v*e, (dv+t.Rate*v)*e
		}
		value, slope = value+v, slope+dv
	}
	return value, slope
}

// Slack returns the distance within which a point near x cannot be told from x.
func (s *Shape) Slack(x float64) float64 { return 0x1p-50 * (math.Abs(x) + math.Abs(s.Mean)) }
