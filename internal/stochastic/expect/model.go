package expect

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/sym"
)

// A ModelTemplate turns a model into the plain numbers that simulation needs, at
// any values of its inputs.
type ModelTemplate struct {
	model *model.Model
	valid *dag.Node
	// numbers holds every coefficient, and sizes the jump sizes, in the order in
	// which [ModelTemplate.Bind] takes them.
	numbers   *template
	sizes     *template
	sizeSteps []int
	shapes    [][][]int // the monomials of each polynomial
}

// NewModelTemplate returns the template of a model whose marks all have laws.
func NewModelTemplate(m *model.Model) (*ModelTemplate, error) {
	t := &ModelTemplate{model: m, valid: m.Valid(dag.Int(0)), numbers: &template{}}
	number := func(n *dag.Node) { t.numbers.constants = append(t.numbers.constants, n) }
	factors := m.Generator.Factors()
	polynomial := func(a sym.Expr) {
		p, _ := sym.Collect(a, factors) // the generator has accepted it
		var shape [][]int
		for power, c := range p.Terms() {
			var product []int
			for i, e := range power {
				product = append(product, slices.Repeat([]int{i}, e)...)
			}
			shape = append(shape, product)
			number(m.Names.Node(c))
		}
		t.shapes = append(t.shapes, shape)
	}
	for i, f := range m.Factors {
		number(dag.Param(f.Initial))
		for _, end := range []dag.End{f.Initial.Range.Lower, f.Initial.Range.Upper} {
			if end.At != nil {
				number(end.At)
			}
		}
		polynomial(f.Drift)
		for _, c := range m.Covariation[i][:i+1] {
			polynomial(c)
		}
	}
	var sizes []*dag.Node
	for _, j := range m.Jumps {
		polynomial(j.Intensity)
		for _, size := range j.Size {
			sizes = append(sizes, m.Names.Node(size))
		}
	}
	for _, z := range m.Marks.Marks {
		if z.Law.Family() == nil {
			return nil, fmt.Errorf("simulation needs a law for the mark %s", z.Name)
		}
		for _, arg := range z.Law.Args() {
			number(arg)
		}
	}
	t.sizes, t.sizeSteps = newTemplate(sizes...)
	return t, nil
}

// Bind returns the model at a point.
func (t *ModelTemplate) Bind(ctx context.Context, at dag.Point) (*montecarlo.Model, error) {
	if _, err := at.Enclose(ctx, t.valid, dag.Goal{}); err != nil {
		return nil, err
	}
	numbers, err := t.numbers.bind(ctx, at)
	if err != nil {
		return nil, err
	}
	constants, err := t.sizes.bind(ctx, at)
	if err != nil {
		return nil, err
	}
	take := func(n int) []float64 {
		taken := numbers[:n]
		numbers = numbers[n:]
		return taken
	}
	shapes := t.shapes
	polynomial := func() (p montecarlo.Poly) {
		for _, product := range shapes[0] {
			p = append(p, montecarlo.Term{Coef: take(1)[0], Factors: product})
		}
		shapes = shapes[1:]
		return p
	}
	bound := func(end dag.End) montecarlo.Bound {
		switch {
		case end.At == nil:
			return montecarlo.Bound{}
		case end.Closed:
			return montecarlo.Closed(take(1)[0])
		}
		return montecarlo.Open(take(1)[0])
	}
	out := &montecarlo.Model{}
	for i, f := range t.model.Factors {
		r := f.Initial.Range
		out.Factors = append(out.Factors, montecarlo.Factor{Name: f.Name, Initial: take(1)[0], Lower: bound(r.Lower), Upper: bound(r.Upper), Drift: polynomial()})
		row := make([]montecarlo.Poly, i+1)
		for j := range row {
			row[j] = polynomial()
		}
		out.Covariation = append(out.Covariation, row)
	}
	sizes, err := instantiate(t.sizes, constants, pathAlgebra(t.variable))
	if err != nil {
		return nil, err
	}
	for k, j := range t.model.Jumps {
		jump := montecarlo.Jump{Intensity: polynomial(), Sizes: make([]*montecarlo.Expr, len(j.Size))}
		for i, size := range j.Size {
			if !size.IsZero() {
				jump.Sizes[i] = sizes[t.sizeSteps[k*len(j.Size)+i]]
			}
		}
		out.Jumps = append(out.Jumps, jump)
	}
	for _, z := range t.model.Marks.Marks {
		d, err := mark.NewDistribution(z.Law.Family(), take(len(z.Args)))
		if err != nil {
			return nil, fmt.Errorf("the law of %s: %w", z.Name, err)
		}
		out.Marks = append(out.Marks, d)
	}
	return out, nil
}

// variable returns leaf i of the jump sizes: a factor or a mark.
func (t *ModelTemplate) variable(i int) *montecarlo.Expr {
	name := t.sizes.leaves[i].Name
	if k := t.model.Index(name); k >= 0 {
		return montecarlo.State(k)
	}
	return montecarlo.Mark(slices.IndexFunc(t.model.Marks.Marks, func(z mark.Mark) bool { return z.Name == name }))
}

// A pathAlgebra builds functions of paths, given their leaves.
type pathAlgebra func(leaf int) *montecarlo.Expr

func (pathAlgebra) constant(c float64) *montecarlo.Expr { return montecarlo.Const(c) }

func (f pathAlgebra) leaf(i int) *montecarlo.Expr { return f(i) }

func (pathAlgebra) unary(op dag.Op, k int, a *montecarlo.Expr) (*montecarlo.Expr, error) {
	switch op {
	case dag.OpPowInt:
		return montecarlo.Pow(a, montecarlo.Const(float64(k))), nil
	case dag.OpExp:
		return montecarlo.Exp(a), nil
	case dag.OpLog:
		return montecarlo.Log(a), nil
	case dag.OpSqrt:
		return montecarlo.Sqrt(a), nil
	case dag.OpSin:
		return montecarlo.Sin(a), nil
	case dag.OpCos:
		return montecarlo.Cos(a), nil
	case dag.OpAbs:
		return montecarlo.Abs(a), nil
	case dag.OpStep:
		if k == 1 {
			return montecarlo.NonNegative(a), nil
		}
		return montecarlo.Positive(a), nil
	}
	return nil, op.Unsupported("a simulation")
}

func (pathAlgebra) binary(op dag.Op, a, b *montecarlo.Expr) (*montecarlo.Expr, error) {
	switch op {
	case dag.OpAdd:
		return montecarlo.Add(a, b), nil
	case dag.OpMul:
		return montecarlo.Mul(a, b), nil
	case dag.OpMax:
		return montecarlo.Max(a, b), nil
	case dag.OpPow:
		return montecarlo.Pow(a, b), nil
	}
	return nil, op.Unsupported("a simulation")
}
