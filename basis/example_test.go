package basis_test

import (
	"fmt"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/poly"
)

func Example() {
	b, _ := basis.New(2, 2)
	names := []string{"x", "y"}
	p, _ := poly.Parse(poly.Float64{}, names, "(1 + x)*(x - y)")
	c, _ := basis.Coordinates(b, p)
	h, _ := basis.Eval(b, poly.Float64{}, []float64{2, 3})
	for i, m := range b.All() {
		fmt.Println(i, m.Format(names), c[i], h[i])
	}
	// Output:
	// 0 1 0 1
	// 1 x 1 2
	// 2 y -1 3
	// 3 x^2 1 4
	// 4 x*y -1 6
	// 5 y^2 0 9
}

func ExampleBasis_Unrank() {
	b, _ := basis.New(12, 12)
	m, _ := b.Unrank(b.Len() - 2)
	fmt.Println(b.Len(), m.Format(nil))
	// Output: 2704156 x11*x12^11
}

func ExampleWeighted() {
	b, _ := basis.NewWeighted([]int{1, 2}, 3)
	h, _ := basis.EvalWeighted(b, poly.Float64{}, []float64{2, 3})
	for i, m := range b.All() {
		fmt.Println(i, m.Format([]string{"x", "y"}), h[i])
	}
	// Output:
	// 0 1 1
	// 1 x 2
	// 2 y 3
	// 3 x^2 4
	// 4 x*y 6
	// 5 x^3 8
}
