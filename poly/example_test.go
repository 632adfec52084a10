package poly_test

import (
	"fmt"

	"github.com/polyjump/polyjump/poly"
)

func Example() {
	r, names := poly.Float64{}, []string{"x", "y"}
	x, y := poly.Var(r, 2, 0), poly.Var(r, 2, 1)
	p := x.Sub(y).Mul(x.Add(poly.Const(r, 2, 0.5)))
	value, _ := p.Eval([]float64{2, 1})

	fmt.Println(p.Format(names))
	fmt.Println(p.Diff(0).Format(names))
	fmt.Println(value)
	// Output:
	// 0.5*x - 0.5*y + x^2 - x*y
	// 0.5 + 2*x - y
	// 2.5
}

func ExampleParse() {
	names := []string{"x", "y"}
	p, _ := poly.Parse(poly.Rational{}, names, "(x - 0.1)^2*y")
	for m, c := range p.Terms() {
		fmt.Println(m.Format(names), c)
	}
	// Output:
	// y 1/100
	// x*y -1/5
	// x^2*y 1/1
}
