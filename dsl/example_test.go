package dsl_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
)

func Example() {
	ctx := context.Background()
	m, err := dsl.Load(ctx, "walk.pj", []byte(`
param sigma = 1 in (0, inf)
factor X = 0
brownian W
dX = sigma dW
show spread = sd(X(4))
claim var(X(4)) == 4*sigma^2
`))
	if err != nil {
		panic(err)
	}
	sigma, _ := m.Param("sigma")
	spread, _ := m.Result("spread")
	var ev expr.Evaluator
	for _, v := range []float64{0.25, -1} {
		if err := ev.Set(sigma, v); err != nil {
			panic(err)
		}
		r, err := ev.Eval(ctx, spread)
		if value, _ := r.Float64(); err == nil {
			fmt.Printf("%.6f\n", value)
		} else {
			fmt.Println(m.Locate(err))
		}
	}
	claims, err := m.Claims(ctx)
	fmt.Println(claims[0].Verdict, err)
	// Output:
	// 0.500000
	// walk.pj:2:7: sigma = -1 is outside its range (0, inf)
	//   2 | param sigma = 1 in (0, inf)
	//     |       ^~~~~~~~~~~~~~~~~~~~~
	// proved <nil>
}

func ExampleError() {
	_, err := dsl.Load(context.Background(), "typo.pj", []byte("param kappa = 1\nshow half = kapa/2\n"))
	fmt.Printf("%+v\n", err.(*dsl.Error).Problems)
	// Output: [{Line:2 Column:13 Message:kapa is not declared Hint:did you mean kappa?}]
}
