package spline_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/pricing/internal/spline"
)

func ExampleSmoothest() {
	c := spline.Smoothest([]*dag.Node{dag.Int(1), dag.Int(3)}, big.NewRat(1, 1))
	fmt.Println(c.Derivative(0, 1, dag.Int(2)).Rat)
	// Output: 4/1
}

func seasons(weights []int64, futures ...int64) (integrals []*big.Rat, nodes []*dag.Node, width *big.Rat) {
	for _, f := range futures {
		for _, w := range weights {
			integrals = append(integrals, big.NewRat(f*w, 100))
			nodes = append(nodes, dag.Const(big.NewRat(f*w, 100)))
		}
	}
	return integrals, nodes, big.NewRat(1, int64(len(weights)))
}

func derivative(c spline.Curve, k int, at *big.Rat) *big.Rat {
	position, _ := new(big.Rat).Quo(at, c.Width).Float64()
	return c.Derivative(k, min(int(position), len(c.Pieces)-1), dag.Const(at)).Rat
}

// The minimiser is also a combination of the constraints' reproducing kernels.
func TestSmoothestAgainstKernelMethod(t *testing.T) {
	kernel := func(s, t float64) float64 {
		m, d := min(s, t), math.Abs(s-t)
		return s*t + s*s*t*t/4 + (math.Pow(m, 5)/5+d*math.Pow(m, 4)/2+d*d*math.Pow(m, 3)/3)/4
	}
	integrals, nodes, width := seasons([]int64{20, 70, 10}, 120, 110)
	n := len(integrals)
	gram, totals, total := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), 0.0
	for i, r := range integrals {
		x, _ := r.Float64()
		total += x
		totals.SetVec(i, total)
		for j := range n {
			gram.Set(i, j, kernel(float64(i+1)/3, float64(j+1)/3))
		}
	}
	var lambda mat.VecDense
	if err := lambda.SolveVec(gram, totals); err != nil {
		t.Fatal(err)
	}
	c := spline.Smoothest(nodes, width)
	for k := range int64(20) {
		want := 0.0
		for j := range n {
			want += lambda.AtVec(j) * kernel(float64(k)/10, float64(j+1)/3)
		}
		if got, _ := derivative(c, 0, big.NewRat(k, 10)).Float64(); math.Abs(got-want) > 1e-7 {
			t.Errorf("F(%d/10) = %v, want %v", k, got, want)
		}
	}
}

func TestFlooredKeepsFloorAndIntegrals(t *testing.T) {
	for _, tc := range []struct {
		weights []int64
		floor   int64
	}{
		{[]int64{2, 90, 3, 5}, 0},
		{[]int64{2, 90, 3, 5}, 5},
		{[]int64{0, 100}, 0},
		{[]int64{1, 0, 0, 20, 55, 9, 4, 0, 3, 1, 6, 1}, 0},
	} {
		integrals, nodes, width := seasons(tc.weights, 120, 110, 100)
		floor := big.NewRat(tc.floor, 1)
		if spline.Smoothest(nodes, width).StaysAbove(floor) {
			t.Fatalf("%v: the floor does not bind", tc.weights)
		}
		c, err := spline.Floored(integrals, width, floor)
		if err != nil {
			t.Fatalf("%v: %v", tc.weights, err)
		}
		total := new(big.Rat)
		for i, r := range integrals {
			if got := derivative(c, 0, big.NewRat(int64(i+1), int64(len(tc.weights)))); got.Cmp(total.Add(total, r)) != 0 {
				t.Errorf("%v: bucket %d ends at %v, want %v", tc.weights, i, got, total)
			}
		}
		for k := range int64(301) {
			if f := derivative(c, 1, big.NewRat(k, 100)); f.Cmp(floor) < 0 {
				t.Errorf("%v: f(%d/100) = %s", tc.weights, k, f.FloatString(20))
			}
		}
	}
}

// A floor that does not bind must give the curve without one, which lies in the
// space that the quadratic program searches.
func TestFlooredFindsTheMinimum(t *testing.T) {
	integrals, nodes, width := seasons([]int64{20, 35, 25, 20}, 120, 110)
	got, err := spline.Floored(integrals, width, big.NewRat(1, 1))
	if err != nil {
		t.Fatal(err)
	}
	want := spline.Smoothest(nodes, width)
	for k := range int64(41) {
		at := big.NewRat(k, 20)
		if gap, _ := new(big.Rat).Sub(derivative(got, 1, at), derivative(want, 1, at)).Float64(); math.Abs(gap) > 1e-4 {
			t.Errorf("f(%v) is off by %g", at, gap)
		}
	}
}
