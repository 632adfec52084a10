package exact_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/testing/dagtest"
	"github.com/polyjump/polyjump/sym"
)

// at returns the value of a formula in x.
func at(t *testing.T, form sym.Expr, x *big.Rat) float64 {
	t.Helper()
	mid, _, err := sign.Approximate(form.Substitute(map[string]sym.Expr{"x": sym.Rat(x)}), 80)
	if err != nil {
		t.Fatalf("%v at x = %v: %v", form, x, err)
	}
	v, _ := mid.Float64()
	return v
}

// holdsAt answers questions on signs by the value at one x.
func holdsAt(x *big.Rat) func(context.Context, sign.Condition) bool {
	return func(_ context.Context, c sign.Condition) bool {
		holds, err := c.Holds(sign.Point{"x": sym.Rat(x)})
		return holds && err == nil
	}
}

func TestFormOfEveryOperation(t *testing.T) {
	x := big.NewRat(7, 10)
	point := new(eval.Program).Point(t.Context())
	for _, s := range dagtest.Samples(dag.Param(&dag.Input{Name: "x", Value: dag.Const(x)})) {
		n := s.Node
		if expanded, err := point.Expanded(t.Context(), n); err == nil {
			n = expanded
		}
		for _, apart := range []bool{false, true} {
			e := exact.Evaluator{Obeys: holdsAt(x), Apart: apart}
			form, err := e.Scalar(t.Context(), n)
			_, unsupported := errors.AsType[*dag.UnsupportedError](err)
			switch {
			case unsupported:
				t.Error(err)
			case s.Op == dag.OpNative || s.Op == dag.OpRamp || s.Op == dag.OpEvolve:
				if !errors.Is(err, exact.ErrNoForm) {
					t.Errorf("a native has the form %v (%v)", form, err)
				}
			case s.Value == nil:
			case err != nil:
				t.Errorf("%v: %v", s.Op, err)
			default:
				want := s.Value(0.7)
				for _, f := range []sym.Expr{form, e.Shorten(t.Context(), n)} {
					if got := at(t, f, x); math.Abs(got-want) > 1e-14*math.Abs(want) {
						t.Errorf("%v has the form %v, which is %v, want %v", s.Op, f, got, want)
					}
				}
			}
		}
	}
}

func TestUnknownOperationIsNoIndicator(t *testing.T) {
	form, err := new(exact.Evaluator).Scalar(t.Context(), dagtest.ApplyUnknown(dag.Int(1)))
	if _, ok := errors.AsType[*dag.UnsupportedError](err); !ok {
		t.Errorf("got %v, %v", form, err)
	}
}
