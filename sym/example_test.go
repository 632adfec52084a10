package sym_test

import (
	"fmt"

	"github.com/polyjump/polyjump/sym"
)

// The mean of a square-root process solves m' = kappa (theta - m).
func Example() {
	kappa, theta, v0, T := sym.Symbol("kappa"), sym.Symbol("theta"), sym.Symbol("v0"), sym.Symbol("T")
	decay := sym.Exp(kappa.Mul(T).Neg())
	mean := v0.Mul(decay).Add(theta.Mul(sym.Int(1).Sub(decay)))

	fmt.Println(mean)
	fmt.Println(mean.LaTeX())
	fmt.Println(mean.Diff("T").Equal(kappa.Mul(theta.Sub(mean))))
	// Output:
	// theta + (v0 - theta)*exp(-kappa*T)
	// \theta + \left(v_{0} - \theta\right) \mathrm{e}^{-\kappa T}
	// true
}

func ExampleCollect() {
	a, _ := sym.Parse("(rho*sigma*x)^2 + (sqrt(1 - rho^2)*sigma*x)^2 + kappa*(theta - x) + x")
	p, _ := sym.Collect(a, []string{"x"})
	fmt.Println(p.Format([]string{"x"}))
	// Output: kappa*theta + (1 - kappa)*x + sigma^2*x^2
}

func ExampleSplit() {
	a, _ := sym.Parse("z^2*exp(m + z) + z^2*exp(z) - 1")
	terms, _ := sym.Split(a, []string{"z"})
	for _, t := range terms {
		fmt.Println(t.Coef, t.Powers)
	}
	// Output:
	// 1 + exp(m) [{z 2} {exp(z) 1}]
	// -1 []
}

func ExampleExpr_ReIm() {
	a, w := sym.Symbol("a"), sym.Symbol("w")
	re, im := sym.Exp(a.Add(sym.I().Mul(w))).ReIm()
	fmt.Println(re)
	fmt.Println(im)
	// Output:
	// exp(a)*cos(w)
	// exp(a)*sin(w)
}

func ExampleExpr_Substitute() {
	a, _ := sym.Parse("sigma^2/(2*kappa)")
	fmt.Println(a.Substitute(map[string]sym.Expr{"sigma": sym.Sqrt(sym.Int(6))}))
	fmt.Println(a.Substitute(map[string]sym.Expr{"kappa": sym.Int(0)}).Err())
	// Output:
	// 3/kappa
	// division by zero
}
