package expect

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// An integral is the [method] that gets E[F(g)] from the moments of g.
type integral struct {
	options    density.Options
	moments    *moments
	f          *template // F is its last step
	valueRange *valueRange
	onlyJumps  bool
	workspace  density.Workspace
}

func (o Operator) integral(x *dag.Expander, p payoff) (*dag.Node, error) {
	if x.Symbolic {
		return call(&integral{}, p.g), nil // only to be refused
	}
	// Ordering the dates here ties what that assumes to this expectation.
	if _, err := moment.NewTimeline(x, o.model, []*dag.Node{p.g, p.weight}); err != nil {
		return nil, err
	}
	m := &integral{
		options: density.Options{
			Method:  [...]density.Method{Auto: density.Auto, MaxEnt: density.MaxEnt, Fourier: density.Fourier}[o.options.Method],
			Moments: o.options.Moments, Width: o.options.Width, Tolerance: o.options.Tolerance,
		},
		moments:    sharedMoments(x, o.model, p.g, p.weight),
		valueRange: newValueRange(p.g),
		onlyJumps:  o.onlyJumps(x, p.g),
	}
	m.f, _ = newTemplate(p.f)
	return call(m, append([]*dag.Node{p.g, p.weight}, m.f.constants...)...), nil
}

// onlyJumps reports whether the model has jumps, and no diffusion reaches g through
// the drifts.
func (o Operator) onlyJumps(x *dag.Expander, g *dag.Node) bool {
	m := o.model
	if len(m.Jumps) == 0 {
		return false
	}
	var reached []int
	reach := func(name string) {
		if i := m.Index(name); i >= 0 && !slices.Contains(reached, i) {
			reached = append(reached, i)
		}
	}
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpState {
			reach(n.Name)
		}
		return n.Has(dag.Random)
	}, g)
	for k := 0; k < len(reached); k++ {
		i := reached[k]
		if !m.Vanishes(x, m.Covariation[i][i]) {
			return false
		}
		for _, name := range m.Factors[i].Drift.Symbols() {
			reach(name)
		}
	}
	return true
}

func (m *integral) noise() float64 { return 1e-13 }

func (m *integral) defined(ctx context.Context, at dag.Point) bool {
	t, err := m.term(ctx, weighted{1, at})
	if err == nil {
		_, err = t.Variable.Moments.Moments(ctx, 4, 0)
	}
	return err == nil
}

func (m *integral) term(ctx context.Context, t weighted) (density.Term, error) {
	constants, err := m.f.bind(ctx, t.at)
	if err != nil {
		return density.Term{}, err
	}
	f, err := instantiate(m.f, constants, payoffAlgebra{})
	if err != nil {
		return density.Term{}, err
	}
	lower, upper, err := m.valueRange.at(ctx, t.at)
	v := density.Variable{Moments: &source{moments: m.moments, at: t.at, required: m.options.Moments}, Lower: lower, Upper: upper, Jumpy: m.onlyJumps}
	return density.Term{Weight: t.weight, Variable: v, Payoff: f[len(f)-1]}, err
}

func (m *integral) sum(ctx context.Context, points []weighted, like *dag.Estimate) (dag.Estimate, error) {
	if m.moments == nil {
		return dag.Estimate{}, errors.New("an option price has no value while parameters are symbols")
	}
	terms := make([]density.Term, len(points))
	for i, t := range points {
		var err error
		terms[i], err = m.term(ctx, t)
		if err != nil {
			return dag.Estimate{}, err
		}
	}
	options := m.options
	if like != nil && like.Moments > 1 {
		options.Moments = like.Moments
	} else if options.Moments > 0 && !points[0].at.OneOfMany() {
		options.Check = min(max(8, options.Moments+4), density.MaxMoments)
	}
	r, err := m.workspace.Combine(ctx, terms, options)
	if errors.Is(err, density.ErrDomain) || errors.Is(err, density.ErrUndetermined) {
		err = dag.Hint(err, "declare the factors' ranges if they are narrower, or simulate: add `with method = mc`")
	}
	if errors.Is(err, density.ErrInfiniteMoment) {
		err = dag.Hint(err, "a density needs a finite variance; simulate instead: add `with method = mc`")
	}
	e := dag.Estimate{Value: r.Value, Error: r.Error, Method: r.Method.String(), Moments: r.Moments}
	if r.Wide {
		e.Warning = "moments say little about this payoff, so its error is wide; `with method = mc` may do better"
	}
	return e, err
}

// payoffAlgebra builds the payoffs of package density.
type payoffAlgebra struct{}

func (payoffAlgebra) constant(c float64) density.Payoff { return density.Const(c) }

func (payoffAlgebra) leaf(int) density.Payoff { return density.G() }

func (payoffAlgebra) unary(op dag.Op, k int, a density.Payoff) (density.Payoff, error) {
	switch op {
	case dag.OpPowInt:
		return density.Pow(a, density.Const(float64(k))), nil
	case dag.OpExp:
		return density.Exp(a), nil
	case dag.OpLog:
		return density.Log(a), nil
	case dag.OpSqrt:
		return density.Sqrt(a), nil
	case dag.OpAbs:
		return density.Abs(a), nil
	case dag.OpStep:
		if k == 1 {
			return density.LessEq(density.Const(0), a), nil
		}
		return density.Less(density.Const(0), a), nil
	}
	return density.Payoff{}, op.Unsupported("a payoff for a density")
}

func (payoffAlgebra) binary(op dag.Op, a, b density.Payoff) (density.Payoff, error) {
	switch op {
	case dag.OpAdd:
		return density.Add(a, b), nil
	case dag.OpMul:
		return density.Mul(a, b), nil
	case dag.OpMax:
		return density.Max(a, b), nil
	case dag.OpPow:
		return density.Pow(a, b), nil
	}
	return density.Payoff{}, op.Unsupported("a payoff for a density")
}
