package verify

import (
	"context"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
)

// signs lists the signs -1, 0 and 1.
var signs = [...]sign.Set{sign.Negative, sign.Zero, sign.Positive}

// Sign implements [dag.Oracle]. A sign that has no proof is assumed: the one at
// the parameters' own values, or else positive. Zero is never assumed, since the
// form for T = 0 says nothing about other dates. Nor is a sign that no point has
// together with the earlier assumptions, since anything would follow.
func (s *scope) Sign(ctx context.Context, n *dag.Node) (int, error) {
	x, err := s.form(ctx, n)
	if err != nil {
		return 0, err
	}
	for _, k := range [...]int{1, -1, 0} {
		if s.follows(ctx, sign.Condition{Expr: x, Relation: signs[k+1]}) {
			return k, nil
		}
	}
	first := 1
	if own, _ := sign.Of(x.Substitute(s.own)); own == sign.Negative {
		first = -1
	}
	for _, k := range [...]int{first, -first} {
		if c := (sign.Condition{Expr: x, Relation: signs[k+1]}); s.satisfiable(ctx, c) {
			s.forms.Order(c)
			return k, nil
		}
	}
	if _, err := s.attainable(ctx); err != nil {
		return 0, err
	}
	return 0, fmt.Errorf("%w: it depends on the sign of %v", ErrNoForm, x)
}

// Rational implements [dag.Oracle]. A number that depends on parameters is
// assumed to have its own value.
func (s *scope) Rational(ctx context.Context, n *dag.Node) (*big.Rat, error) {
	x, err := s.form(ctx, n)
	if err != nil {
		return nil, err
	}
	own := x.Substitute(s.own)
	if missing := own.Symbols(); len(missing) > 0 {
		return nil, fmt.Errorf("%w: a count or an exponent depends on %s, which has no value", ErrNoForm, missing[0])
	}
	r, ok := own.Rat()
	if !ok {
		return nil, own.Err()
	}
	if len(x.Symbols()) > 0 {
		s.pinned = true
		s.forms.Assumed = append(s.forms.Assumed, sign.Condition{Expr: x.Sub(own), Relation: sign.Zero})
	}
	return r, nil
}

// IsZero implements [dag.ZeroOracle].
func (s *scope) IsZero(ctx context.Context, n *dag.Node) (bool, error) {
	x, err := s.form(ctx, n)
	return x.IsZero(), err
}

// Rebound implements [dag.Oracle].
func (s *scope) Rebound(*dag.Input) bool { return false }
