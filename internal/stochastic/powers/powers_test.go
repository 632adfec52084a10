package powers_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

// randomProcess has two factors, and may have weights, a rotation, and jumps of both kinds.
func randomProcess(t *testing.T, rng *rand.Rand) *process.Process {
	names := exact.Names{}
	for _, name := range []string{"x", "y", "z"} {
		names[name] = bridge.Node(expr.Var(name))
	}
	for _, name := range []string{"k", "s"} {
		names[name] = bridge.Node(expr.Symbol(name, expr.Positive()))
	}
	pick := func(options ...string) expr.Expr {
		a, err := sym.Parse(options[rng.IntN(len(options))])
		if err != nil {
			t.Fatal(err)
		}
		return bridge.Expr(names.Node(a))
	}
	laws := []process.Law{
		process.Normal(pick("k"), pick("1")), process.Uniform(pick("-2", "0"), pick("1")),
		process.Discrete([]expr.Expr{pick("-1", "-3"), pick("s")}, []expr.Expr{pick("1/4"), pick("3/4")}),
	}
	for {
		p, err := process.New(t.Context(), process.Spec{
			Factors: []process.Factor{
				{Name: "x", Initial: pick("1"), Drift: pick("1 - k*x", "-k*x", "y - k*x", "y - x"), Noise: []expr.Expr{pick("0", "s", "s*x")}},
				{Name: "y", Initial: pick("1"), Drift: pick("x - y", "x^2 - k*y", "-s*y"), Noise: []expr.Expr{pick("0", "y", "x + y")}},
			},
			Jumps: []process.Jump{
				{Intensity: pick("0", "k"), Size: []expr.Expr{pick("z", "x*z", "x*(exp(z) - 1)", "1 - x"), pick("0", "x + y*z", "y/2")}, Compensated: rng.IntN(2) == 0},
				{Intensity: pick("0", "x", "x^2"), Size: []expr.Expr{pick("0", "z"), pick("0", "1", "x")}},
			},
			Marks: []process.Mark{{Name: "z", Law: laws[rng.IntN(len(laws))]}},
		})
		if err == nil {
			return p
		}
	}
}

func TestFormulasForAllExponentsAgreeWithTheMatrix(t *testing.T) {
	rng, compared, refused := rand.New(rand.NewPCG(5, 6)), 0, 0
	for range 40 {
		v := verify.Verifier{Process: randomProcess(t, rng)}
		a, b := rng.IntN(4), rng.IntN(3)
		weights := v.Process.Generator().Weights()
		g, err := v.Matrix(t.Context(), a*weights[0]+b*weights[1])
		if err != nil {
			t.Fatal(err)
		}
		monomial, row := sym.Symbol("x").PowInt(a).Mul(sym.Symbol("y").PowInt(b)), 0
		for !g.Basis(row).Equal(monomial) {
			row++
		}
		var want sym.Expr
		for e := range g.Entries() {
			if e.Row == row && e.Column == row {
				want = e.Formula
			}
		}
		alone := slices.ContainsFunc(g.Blocks(), func(rows []int) bool { return slices.Equal(rows, []int{row}) })
		at := fmt.Sprint(monomial, " with the weights ", weights)

		one, err := v.Formula(t.Context(), v.Eigenvalue(expr.Var("x").PowInt(a).Mul(expr.Var("y").PowInt(b))))
		if alone && (err != nil || !one.Expr.Equal(want)) || !alone && !errors.Is(err, verify.ErrNotTriangular) {
			t.Errorf("%s: got %v, %v; the diagonal has %v, and is a block: %v", at, one, err, want, alone)
		}
		all, err := v.Diagonal(t.Context())
		if errors.Is(err, verify.ErrNotTriangular) {
			refused++
			continue
		}
		if err != nil || !alone {
			t.Fatalf("%s: got %v, %v; it is a block: %v", at, all.Formula, err, alone)
		}
		if slices.ContainsFunc(all.Formula.Expr.Symbols(), exact.IsMoment) {
			continue
		}
		got := all.Formula.Expr.Substitute(map[string]sym.Expr{"n1": sym.Int(int64(a)), "n2": sym.Int(int64(b))})
		if got.Err() != nil && a == 0 && len(all.Formula.Assumptions) > 0 {
			continue // a uniform logarithm of the jumps divides by n1
		}
		compared++
		if !got.Equal(want) {
			t.Errorf("%s: %v gives %v, want %v", at, all.Formula, got, want)
		}
	}
	if compared < 15 || refused < 3 {
		t.Errorf("%d formulas were compared, and %d refused", compared, refused)
	}
}
