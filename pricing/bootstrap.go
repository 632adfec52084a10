package pricing

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/pricing/internal/spline"
)

// A Bootstrap adds to the dividend rate the deterministic shift δ of the paper's
// Appendix A. It makes the expected dividend rate the smoothest curve whose
// integral over bucket j of year i is Weights[j] times Futures[i]. After the last
// year the shift is zero.
type Bootstrap struct {
	Futures []expr.Expr // on the dividends of years 1, 2, ...
	Weights []expr.Expr // of equal parts of a year; they add up to 1
	// Floored keeps the expected dividend rate at or above Floor.
	Floored bool
	Floor   expr.Expr
}

// A shift is δ = f - m on the bootstrapped years, where f is the smooth curve and
// m the dividend rate that the model expects. A nil shift is zero.
type shift struct {
	market      *Market
	integrals   []*dag.Node // of f, by bucket
	perYear     int
	floor       *dag.Node // or nil
	checks      *dag.Node
	label       dag.Label
	integrators func() (*integrators, error)
	floored     atomic.Pointer[floored] // the last, since it is costly and expansions repeat
}

// A floored curve is the one for these values: the floor, then the integrals.
type floored struct {
	values []*big.Rat
	curve  spline.Curve // without pieces if the smoothest curve keeps the floor
}

func (m *Market) newShift(b Bootstrap) (*shift, error) {
	futures, weights := bridge.Nodes(b.Futures...), bridge.Nodes(b.Weights...)
	if len(weights) == 0 {
		weights = []*dag.Node{dag.Int(1)}
	}
	if len(futures) == 0 {
		return nil, errors.New("a bootstrap needs at least one future")
	}
	s := &shift{market: m, perYear: len(weights), label: futures[0].Label}
	if n := len(futures) * len(weights); n > limit.Buckets {
		return nil, dag.At(s.label, fmt.Errorf("%d buckets are over the limit of %d", n, limit.Buckets))
	}
	total := dag.Add(weights...)
	checks := []*dag.Node{dag.Labeled(dag.Require(dag.Sub(total, dag.Int(1)), dag.Rule{Relation: dag.IsZero, Broken: func(v []float64) error {
		return fmt.Errorf("the seasonal weights add up to %s, not 1", dag.Number(v[0]))
	}}, total), weights[0].Label)}
	for _, w := range weights {
		checks = append(checks, dag.Labeled(dag.Require(w, dag.Rule{Relation: dag.IsNonNegative, Broken: func(v []float64) error {
			return fmt.Errorf("the seasonal weight %s is negative", dag.Number(v[0]))
		}}, w), w.Label))
	}
	s.checks = dag.After(dag.Int(1), checks...)
	for _, future := range futures {
		for _, w := range weights {
			s.integrals = append(s.integrals, dag.Mul(future, w))
		}
	}
	if b.Floored {
		s.floor = bridge.Node(b.Floor)
	}
	return s, nil
}

// A fitted curve is the shift's f, with the number 1 behind the checks on it.
type fitted struct {
	spline.Curve
	valid *dag.Node
	sums  []*dag.Node // of byParts.conditioned, from the last piece backward
}

// curve returns f, fitted once for each expansion.
func (s *shift) curve(x *dag.Expander) (*fitted, error) {
	c := dag.Shared(x, s, func() *fitted { return &fitted{} })
	if c.Pieces != nil {
		return c, nil
	}
	if _, err := x.Sign(s.checks); err != nil {
		return nil, err
	}
	width := big.NewRat(1, int64(s.perYear))
	*c = fitted{Curve: spline.Smoothest(s.integrals, width), valid: s.checks}
	if s.floor == nil {
		return c, nil
	}
	err := s.raise(x, c)
	if err != nil {
		*c = fitted{}
	}
	return c, dag.At(s.label, err)
}

// raise replaces a curve that breaks the floor by one that keeps it.
func (s *shift) raise(x *dag.Expander, c *fitted) error {
	var values []*big.Rat
	var numbers, pins []*dag.Node
	for _, n := range append([]*dag.Node{s.floor}, s.integrals...) {
		r, err := x.Rational(n)
		if err != nil {
			return err
		} else if r == nil {
			return errors.New("a bootstrap with a floor needs futures and weights that are plain numbers")
		}
		values = append(values, r)
		numbers = append(numbers, dag.Const(r))
		pins = append(pins, dag.Pin(dag.Sub(n, dag.Const(r))))
	}
	last := s.floored.Load()
	if last == nil || !slices.EqualFunc(last.values, values, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }) {
		last = &floored{values: values}
		if !spline.Smoothest(numbers[1:], c.Width).StaysAbove(values[0]) {
			var err error
			last.curve, err = spline.Floored(values[1:], c.Width, values[0])
			if err != nil {
				return err
			}
		}
		s.floored.Store(last)
	}
	if last.curve.Pieces != nil {
		// The curve is a table for these very quotes.
		c.Curve = last.curve
		c.valid = dag.After(c.valid, pins...)
	}
	return nil
}

// locate returns the piece in which a date lies, or the number of pieces if it is
// after the last.
func (c *fitted) locate(x *dag.Expander, date *dag.Node) (piece int, err error) {
	piece = sort.Search(len(c.Pieces), func(i int) bool {
		compare := x.Side // the curve is smooth, except at its end
		if i+1 == len(c.Pieces) {
			compare = x.Sign
		}
		sign, failed := compare(dag.Sub(c.Knot(i+1), date))
		err = errors.Join(err, failed)
		return sign >= 0
	})
	return piece, err
}

// at expands a function of the curve and of the piece in which the date t lies.
func (s *shift) at(t *dag.Node, f func(x *dag.Expander, c *fitted, piece int, t *dag.Node) (*dag.Node, error)) *dag.Node {
	if s == nil {
		return dag.Int(0)
	}
	return dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		c, err := s.curve(x)
		if err != nil {
			return nil, err
		}
		piece, err := c.locate(x, args[0])
		if err != nil {
			return nil, err
		}
		n, err := f(x, c, piece, args[0])
		if err != nil {
			return nil, err
		}
		return dag.Mul(c.valid, n), nil
	}, t)
}

// expected returns today's expectation of a function of the factors at a date.
func (s *shift) expected(y, date *dag.Node) *dag.Node {
	return expect.New(s.market.model).E(s.market.model.At(y, date))
}

// rate returns δ(t).
func (s *shift) rate(t expr.Expr) expr.Expr {
	return bridge.Expr(s.at(bridge.Node(t), func(_ *dag.Expander, c *fitted, piece int, t *dag.Node) (*dag.Node, error) {
		if piece == len(c.Pieces) {
			return dag.Int(0), nil
		}
		return dag.Sub(c.Derivative(1, piece, t), s.expected(s.market.dividends.speed(), t)), nil
	}))
}

// cumulative returns the integral of δ up to t, plus a constant.
func (s *shift) cumulative(t expr.Expr) expr.Expr {
	return bridge.Expr(s.at(bridge.Node(t), func(_ *dag.Expander, c *fitted, piece int, t *dag.Node) (*dag.Node, error) {
		if piece == len(c.Pieces) {
			t = c.Knot(piece)
			piece--
		}
		return dag.Sub(c.Derivative(0, piece, t), s.expected(s.market.dividends.value(), t)), nil
	}))
}
