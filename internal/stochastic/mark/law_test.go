package mark

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/sym"
)

// These tests hold the formulas of each family to its distribution, which the
// other tests hold to quadrature.

func rational(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// set returns the set of one mark z with this law.
func (l instance) set(t *testing.T) *Set {
	t.Helper()
	var args []*dag.Node
	for _, a := range l.args {
		args = append(args, dag.Const(rational(a)))
	}
	s, err := NewSet(t.Context(), []Mark{{Name: "z", Law: NewLaw(l.family, args...)}}, exact.Names{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func value(t *testing.T, a sym.Expr) float64 {
	t.Helper()
	return numtest.Value(t, bridge.Expr(exact.Names{}.Node(a)))
}

func TestMomentsMatchTransform(t *testing.T) {
	eachInstance(t, func(t *testing.T, l instance, d Distribution) {
		s := l.set(t)
		for _, c := range []float64{0, 0.75, -1, 4, -2} {
			if l.family == LogNormal && c != 0 {
				continue
			}
			for k := range 4 {
				want, wantErr := d.Transform(k, complex(c, 0))
				mean, _, err := s.Mean(integrand(sym.Symbol("z"), k, sym.Rat(rational(c))))
				if _, infinite := errors.AsType[*InfiniteError](err); infinite && errors.Is(wantErr, ErrInfinite) {
					continue
				}
				if err != nil || wantErr != nil {
					t.Fatalf("k = %d, c = %g: the errors are %v and %v", k, c, err, wantErr)
				}
				if got := value(t, mean); !near(got, real(want), 1e-12) {
					t.Errorf("k = %d, c = %g: %v is %g, want %g", k, c, mean, got, real(want))
				}
			}
		}
	})
}

func TestSupportMatchesQuantiles(t *testing.T) {
	eachInstance(t, func(t *testing.T, l instance, d Distribution) {
		support := l.set(t).Marks[0].Support(func(a sym.Expr) sym.Expr { return a })
		end := func(e sign.End, side int) float64 {
			if !e.Finite {
				return math.Inf(side)
			}
			return value(t, e.At)
		}
		lower, upper := end(support.Interval.Lo, -1), end(support.Interval.Hi, 1)
		if support.Atoms != nil {
			lower, upper = math.Inf(1), math.Inf(-1)
			for _, z := range support.Atoms {
				lower, upper = min(lower, value(t, z)), max(upper, value(t, z))
			}
		}
		if !near(lower, d.Quantile(0), 1e-15) || !near(upper, d.Quantile(1), 1e-15) {
			t.Errorf("the support spans [%g, %g], want [%g, %g]", lower, upper, d.Quantile(0), d.Quantile(1))
		}
	})
}

func TestChecks(t *testing.T) {
	check := func(l instance) error {
		_, err := bridge.Expr(dag.After(dag.Int(1), l.set(t).Checks...)).Eval(t.Context())
		return err
	}
	for _, l := range instances {
		if err := check(l); err != nil {
			t.Errorf("%v: %v", l, err)
		}
	}
	for _, l := range outOfRange {
		if check(l) == nil {
			t.Errorf("%v is accepted", l)
		}
	}
}
