package dag_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/testing/dagtest"
)

// Putting a constant for the variable rebuilds every operation, and folds what it can.
func TestRewritingKeepsTheValue(t *testing.T) {
	for _, s := range dagtest.Samples(dag.Var("x")) {
		if s.Value == nil {
			continue
		}
		n := dag.Rewrite(s.Node, dag.Unbound, func(n *dag.Node) *dag.Node {
			if n.Op == dag.OpVar {
				return dag.Const(big.NewRat(1, 4))
			}
			return nil
		})
		if got, err := value(t, n); err != nil || math.Abs(got-s.Value(0.25)) > 1e-11*math.Abs(got) {
			t.Errorf("%v: got %v, %v, want %v", s.Op, got, err, s.Value(0.25))
		}
	}
}

func TestConstantsFoldExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := big.NewRat(rapid.Int64Range(-9, 9).Draw(t, "a"), 6)
		b := big.NewRat(rapid.Int64Range(1, 9).Draw(t, "b"), 4)
		x, y := dag.Const(a), dag.Const(b)
		least := a
		if b.Cmp(a) < 0 {
			least = b
		}
		for n, want := range map[*dag.Node]*big.Rat{
			dag.Sub(x, y):                          new(big.Rat).Sub(a, b),
			dag.Mul(x, y, dag.Pow(y, dag.Int(-2))): new(big.Rat).Quo(a, b),
			dag.Min(x, y):                          least,
		} {
			if n.Op != dag.OpConst || n.Rat.Cmp(want) != 0 {
				t.Errorf("got %s, want %v", dag.Text(n), want)
			}
		}
	})
}

func TestWithoutFindsTheLargestConstantParts(t *testing.T) {
	_, a := param("a", 1, 1)
	ratio := dag.Quo(a, a)
	if parts := dag.Without(dag.Unbound, dag.Exp(dag.Mul(ratio, dag.Var("x")))); len(parts) != 1 || parts[0] != ratio {
		t.Errorf("got %d parts", len(parts))
	}
}

// The samples are different functions, and building them twice gives the same ones.
func TestFingerprintsOfEveryOperation(t *testing.T) {
	x := dag.NewExpander(nil)
	first, second := dagtest.Samples(dag.Var("x")), dagtest.Samples(dag.Var("x"))
	for i, s := range first {
		if s.Value == nil {
			continue
		}
		// Natives, macros and patterns are known by their address.
		byAddress := s.Node.Has(dag.Approximate|dag.Pending) || s.Node.Op == dag.OpElement && s.Node.Args[0].Detail != nil && s.Node.Args[0].Pattern != nil
		if same := x.Fingerprint(s.Node) == x.Fingerprint(second[i].Node); same == byAddress {
			t.Errorf("%v: equal fingerprints are %v", s.Op, same)
		}
		for _, other := range first[:i] {
			if other.Value != nil && other.Value(0.3) != s.Value(0.3) && x.Fingerprint(other.Node) == x.Fingerprint(s.Node) {
				t.Errorf("%v and %v have one fingerprint", s.Op, other.Op)
			}
		}
	}
}

func TestText(t *testing.T) {
	x, y := dag.Var("x"), dag.Var("y")
	third := dag.Const(big.NewRat(1, 3))
	for want, n := range map[string]*dag.Node{
		"x - 1":               dag.Sub(x, dag.Int(1)),
		"1 - 2*x":             dag.Sub(dag.Int(1), dag.Mul(dag.Int(2), x)),
		"-x/3/y^2":            dag.Mul(dag.Int(-1), third, x, dag.PowInt(y, -2)),
		"(1/x)^(1/3)":         dag.Pow(dag.PowInt(x, -1), third),
		"y + min(x, 2)":       dag.Add(y, dag.Min(x, dag.Int(2))),
		"(x > y)*(0 >= x)":    dag.Mul(dag.Step(dag.Sub(x, y), false), dag.Step(dag.Neg(x), true)),
		"sqrt(x)^3*pi":        dag.Mul(dag.Pow(dag.After(x, y), dag.Const(big.NewRat(3, 2))), dag.Pi()),
		"-1.25e-20":           dag.Mul(dag.Int(-125), dag.PowInt(dag.Int(10), -22)),
		"X(inf)":              dag.State("X", nil, dag.Inf()),
		"f[y; x]$2":           dag.Defer(nil, x, y).Printed("f[$1; $0]$2"),
		"deferred(Op(255)())": dag.Defer(nil, dagtest.ApplyUnknown()),
	} {
		if got := dag.Text(n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
