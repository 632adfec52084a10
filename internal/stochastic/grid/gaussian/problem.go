package gaussian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// newProblem writes a payoff in as few standard normal variables as may be.
func newProblem(l *law, payoff sde.Function) (quadrature.Problem, error) {
	r := reduce(l, payoff)
	basis, cancellation := r.span(limit.QuadratureVariables)
	if len(basis) > limit.QuadratureVariables {
		return quadrature.Problem{}, sde.Unsuited(fmt.Sprintf("the payoff depends on more normal variables than the limit of %d", limit.QuadratureVariables))
	}
	if len(basis) > 1 {
		basis = r.turn(basis)
	}
	// A variance has an error in proportion to the square of the gross deviation, and a
	// mean to the gross mean. Quadrature allows for what cancels in the payoff only once.
	for _, s := range payoff.Steps {
		if s.Op == dag.OpState {
			f := l.forms[s.Date][s.K]
			if size := math.Abs(f.mean) + f.sd(); size > 0 {
				cancellation = max(cancellation, f.grossMean/size)
			}
		}
	}
	return quadrature.Problem{
		Payoff:   r.program(basis),
		Laws:     slices.Repeat([]*quadrature.Law{quadrature.Normal()}, max(1, len(basis))),
		Accuracy: min(l.accuracy*cancellation, math.Sqrt(l.accuracy)),
	}, nil
}

// program returns the payoff in the coordinates of a basis. Each factor is replaced by its
// projection on the span, which leaves the needed forms as they are.
func (r *reduction) program(basis [][]float64) sde.Function {
	var b sde.Builder
	coordinates := make([]int, len(basis))
	for k := range basis {
		coordinates[k] = b.Variable(k)
	}
	return b.Rewrite(r.payoff, func(i int, s sde.Step) (int, bool) {
		v := r.values[i]
		switch {
		case v.constant():
			return b.Constant(v.mean), true
		case s.Op != dag.OpState:
			return 0, false
		}
		terms := []int{b.Constant(v.mean)}
		for k, unit := range basis {
			load := floats.Dot(v.load, unit[:len(v.load)])
			terms = append(terms, b.Apply(dag.OpMul, b.Constant(load), coordinates[k]))
		}
		sum := b.Apply(dag.OpAdd, terms...)
		if v.kind == exponential {
			return b.Apply(dag.OpMul, b.Constant(v.scale), b.Apply(dag.OpExp, sum)), true
		}
		return sum, true
	})
}

// turn returns another basis of the same span. Its last vector is, of many tried, the one
// whose least angle with the kinks of the payoff is largest.
func (r *reduction) turn(basis [][]float64) [][]float64 {
	n := len(basis)
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() []float64 {
		v := make([]float64, n)
		for k := range v {
			v[k] = random.NormFloat64()
		}
		return extend(nil, v)[0]
	}
	normals := kinkNormals(r.program(basis), n)
	var best []float64
	bestAngle := -1.0
	for range 20 << n {
		v, angle := draw(), 1.0
		for _, normal := range normals {
			angle = min(angle, math.Abs(floats.Dot(v, normal)))
		}
		if angle > bestAngle {
			best, bestAngle = v, angle
		}
	}

	rotation := [][]float64{best}
	for len(rotation) < n {
		rotation = extend(rotation, draw())
	}
	turned := make([][]float64, n)
	for i, row := range rotation {
		turned[n-1-i] = make([]float64, r.noises)
		for k, c := range row {
			floats.AddScaled(turned[n-1-i], c, basis[k])
		}
	}
	return turned
}

// kinkNormals returns the unit gradients, near the mean, of what the payoff's functions
// are applied to; for a maximum, of the difference of its operands.
func kinkNormals(f sde.Function, n int) (normals [][]float64) {
	values := make([][]float64, n+1) // after a small move in each variable, and without one
	for k := range values {
		z := make([]float64, n+1)
		for j := range z {
			z[j] = 0.01 * math.Sin(float64(1+j))
		}
		z[k] += 1e-5
		values[k] = make([]float64, len(f.Steps))
		f.Evaluate([][]float64{z}, values[k])
	}
	for _, s := range f.Steps {
		if len(s.Args) == 0 || s.Op == dag.OpAdd || s.Op == dag.OpMul || s.Op == dag.OpExp {
			continue
		}
		gradient := make([]float64, n)
		for k := range gradient {
			gradient[k] = values[k][s.Args[0]] - values[n][s.Args[0]]
			if s.Op == dag.OpMax {
				gradient[k] -= values[k][s.Args[1]] - values[n][s.Args[1]]
			}
		}
		if unit := extend(nil, gradient)[0]; !floats.HasNaN(unit) {
			normals = append(normals, unit)
		}
	}
	return normals
}
