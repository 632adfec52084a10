package montecarlo

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// A compiled program must agree with plain arithmetic on random expressions with
// shared parts, also when its results overwrite its inputs.
func TestProgram(t *testing.T) {
	type node struct {
		expr  *Expr
		value float64
	}
	operations := []func(x, y node) node{
		func(x, y node) node { return node{Add(x.expr, y.expr, x.expr), 2*x.value + y.value} },
		func(x, y node) node { return node{Sub(x.expr, Scale(0.7, y.expr)), x.value - 0.7*y.value} },
		func(x, y node) node { return node{Mul(x.expr, y.expr), x.value * y.value} },
		func(x, y node) node {
			return node{Div(x.expr, Exp(Sin(y.expr))), x.value / math.Exp(math.Sin(y.value))}
		},
		func(x, y node) node { return node{Max(x.expr, y.expr), max(x.value, y.value)} },
		func(x, y node) node { return node{Min(x.expr, Abs(y.expr)), min(x.value, math.Abs(y.value))} },
		func(x, y node) node {
			base, b := Add(Const(2), Cos(x.expr)), 2+math.Cos(x.value)
			return node{
				Add(Log(base), Sqrt(base), Pow(base, Const(-5)), Pow(base, Sin(y.expr))),
				math.Log(b) + math.Sqrt(b) + math.Pow(b, -5) + math.Pow(b, math.Sin(y.value)),
			}
		},
	}
	rapid.Check(t, func(t *rapid.T) {
		const n = 7
		state := vectors(2)
		fill(state[0], 0.3)
		fill(state[1], -1.1)
		nodes := []node{{State(0), 0.3}, {State(1), -1.1}, {Const(0.5), 0.5}, {Positive(State(1)), 0}, {NonNegative(Const(0)), 1}}
		pick := func() node { return nodes[rapid.IntRange(0, len(nodes)-1).Draw(t, "node")] }
		for range 8 {
			if next := rapid.SampledFrom(operations).Draw(t, "operation")(pick(), pick()); math.Abs(next.value) < 50 {
				nodes = append(nodes, next)
			}
		}
		want := []node{nodes[len(nodes)-1], pick()}
		new(machine).run(compile([]*Expr{want[0].expr, want[1].expr}), n, func(v variable) []float64 { return state[v.index] }, state)
		for i, w := range want {
			if got := state[i][:n]; !(max(slices.Max(got)-w.value, w.value-slices.Min(got)) < 1e-9) {
				t.Errorf("result %d is %v, want %v", i, got, w.value)
			}
		}
	})
}

// A vector of one entry never reaches the vector instructions.
func TestWideLoopsGiveTheSameBits(t *testing.T) {
	loops := map[string]func(dst, x, y []float64){
		"affine":       func(dst, x, _ []float64) { affine(dst, x, 0.1, 0.7) },
		"blend":        func(dst, x, y []float64) { blend(dst, x, y, 0.1, -0.3, 0.7) },
		"clamp":        func(dst, x, _ []float64) { clamp(dst, x, -0.5, 1) },
		"multiply":     multiply,
		"exponentiate": func(dst, x, _ []float64) { exponentiate(dst, x) },
	}
	var random stream
	x, y, got := make([]float64, 4003), make([]float64, 4003), make([]float64, 4003)
	random.normals(x)
	random.normals(y)
	affine(x[2000:], x[2000:], 150, 0)
	copy(x[3990:], []float64{709, -745, 1e300, math.Inf(-1), math.NaN()})
	for name, loop := range loops {
		loop(got, x, y)
		for i := range x {
			var want [1]float64
			loop(want[:], x[i:], y[i:])
			if got[i] != want[0] && !(math.IsNaN(got[i]) && math.IsNaN(want[0])) {
				t.Fatalf("%s at %v is %v in a vector, and %v alone", name, x[i], got[i], want[0])
			}
		}
	}
	var products [dotWidth]float64
	for i := range lanes {
		products[i%dotWidth] += float64(x[i] * y[i])
	}
	if got, want := dot(x[:lanes], y), dot(products[:], slices.Repeat([]float64{1}, dotWidth)); got != want || math.Abs(got-floats.Dot(x[:lanes], y[:lanes])) > 1e-12 {
		t.Errorf("a dot product is %v in vectors, and %v alone", got, want)
	}
	exponentiate(got, x)
	for i, x := range x {
		if want := math.Exp(x); math.Abs(got[i]-want) > 1e-15*want {
			t.Fatalf("exp(%v) = %v, want %v", x, got[i], want)
		}
	}
}
