package expr_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
)

// The process dX = kappa*(theta - X) dt + diag(X)*Sigma dB, and its stationary mean.
func ExampleMatrix() {
	kappa := expr.ParamMatrix("kappa", [][]float64{{0.8}, {-0.3, 0.4}}, expr.Interval{})
	sigma := expr.ParamMatrix("Sigma", [][]float64{{0.2}, {0.1, 0.3}}, expr.Interval{})
	theta := expr.ParamVector("theta", []float64{1, 2}, expr.Positive())
	x := expr.Vars("X", 2)
	drift, noise := kappa.MulVec(theta.Sub(x)), x.Diag().Mul(sigma)

	var spec process.Spec
	for i := range x {
		spec.Factors = append(spec.Factors, process.Factor{Name: x[i].String(), Initial: expr.Num(1), Drift: drift[i], Noise: noise[i]})
	}
	ctx := context.Background()
	p, err := process.New(ctx, spec)
	if err != nil {
		log.Fatal(err)
	}
	mean, err := p.E(p.At(expr.Sum(x...), expr.Inf())).Eval(ctx)
	fmt.Println(drift[0])
	fmt.Println(mean, err)
	// Output:
	// kappa[1,1]*(theta[1] - X[1])
	// 3.000000000 <nil>
}

func TestMatrixShapes(t *testing.T) {
	v := expr.Vars("v", 2)
	a := expr.ParamMatrix("a", [][]float64{{1, 2, 3}, {4, 5, 6}}, expr.Interval{})
	if got := a.T().MulVec(v.Add(v).Scale(expr.Pi()))[2].String(); got != "a[1,3]*pi*(v[1] + v[1]) + a[2,3]*pi*(v[2] + v[2])" {
		t.Errorf("got %s", got)
	}
	for _, x := range []expr.Expr{a.MulVec(v)[1], a.Mul(a)[0][0], v.Sub(a[0])[2], expr.Matrix{v, a[0]}.T()[0][0]} {
		if !strings.Contains(x.String(), "the shapes do not fit") {
			t.Errorf("got %v, want a fault", x)
		}
	}
}
