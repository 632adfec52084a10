package generator_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/expm"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// The moment formula is E[p(X_T)] = p' exp(T G_n) H_n(x). Here x reverts to 0 and
// jumps by 1 at the rate lambda. Its square is the drift of y, so y has the weight 2.
// Errors are left unchecked for brevity.
func Example_momentFormula() {
	ctx := context.Background()
	x, kappa, lambda := sym.Symbol("x"), sym.Symbol("kappa"), sym.Symbol("lambda")
	g, _ := generator.New(generator.Spec{
		Factors: []string{"x", "y"},
		Drift:   []sym.Expr{kappa.Mul(x).Neg(), x.Mul(x)},
		Jumps:   []generator.Jump{{Intensity: lambda, Size: []sym.Expr{sym.Int(1), sym.Int(0)}}},
	})
	const n, T = 2, 1.5

	b, _ := g.Basis(n)
	p, _ := poly.Parse(poly.Float64{}, g.Factors(), "x^2 + 2*y")
	c, _ := basis.CoordinatesWeighted(b, p)
	h, _ := basis.EvalWeighted(b, poly.Float64{}, []float64{3, 0})

	formulas, _ := g.Matrix(ctx, n)
	G, _ := formulas.Dense(ctx, generator.Values{"kappa": 1, "lambda": 2})
	expTG, _, _ := expm.Dense(ctx, T, G)

	fmt.Println(mat.Formatted(G))
	fmt.Printf("%.8f\n", mat.Inner(mat.NewVecDense(b.Len(), c), expTG, mat.NewVecDense(b.Len(), h)))
	// Output:
	// ⎡ 0   0   0   0⎤
	// ⎢ 2  -1   0   0⎥
	// ⎢ 0   0   0   1⎥
	// ⎣ 2   4   0  -2⎦
	// 27.10747936
}
