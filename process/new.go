package process

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// New returns the process of a specification, or every reason why it is not a
// polynomial jump-diffusion. That holds for all values of the parameters or for
// none. What depends on their values, such as a correlation matrix being
// positive semidefinite, is checked whenever an expectation is evaluated.
func New(ctx context.Context, s Spec) (*Process, error) {
	b := &builder{ctx: ctx, spec: s.clone(), forms: exact.Opaque(), Model: &model.Model{Names: exact.Names{}}}
	for _, step := range []func(){b.declare, b.read, b.generate} {
		step()
		if b.errs != nil {
			return nil, errors.Join(b.errs...)
		}
	}
	b.gatherChecks()
	b.gatherTimed()
	b.Extend = b.extend
	p := Process(expect.New(b.Model))
	return &p, nil
}

// extend implements [model.Model.Extend].
func (b *builder) extend(ctx context.Context, extra []model.Integrator) (*model.Model, error) {
	s := b.spec
	s.Factors = slices.Clone(s.Factors)
	for i := range s.Factors {
		s.Factors[i].Initial = bridge.Expr(dag.Param(b.Factors[i].Initial))
	}
	for _, f := range extra {
		s.Factors = append(s.Factors, Factor{Name: f.Name, Initial: bridge.Expr(f.Initial), Drift: bridge.Expr(f.Drift)})
	}
	p, err := New(ctx, s)
	if err != nil {
		return nil, err
	}
	return p.model(), nil
}

// A builder turns a specification into a model.
type builder struct {
	*model.Model
	ctx     context.Context
	spec    Spec
	forms   *exact.Evaluator
	motions int         // the number of Brownian motions
	written []*dag.Node // every coefficient, as given
	errs    []error
}

func (b *builder) fail(at expr.Expr, err error) {
	if err != nil {
		b.errs = append(b.errs, dag.At(bridge.Node(at).Label, err))
	}
}

// declare checks names and positions, and creates the factors and marks.
func (b *builder) declare() {
	taken := map[string]bool{"": true, dag.TimeName: true}
	claim := func(name string) {
		if taken[name] {
			b.errs = append(b.errs, fmt.Errorf("%q cannot name a factor or a mark: it is reserved or taken", name))
		}
		taken[name] = true
	}
	for _, f := range b.spec.Factors {
		claim(f.Name)
		b.Factors = append(b.Factors, model.Factor{Name: f.Name, Initial: initialValue(f)})
		b.fail(f.Initial, b.Names.Learn(dag.Var(f.Name), dag.Param(b.Factors[len(b.Factors)-1].Initial)))
		b.motions = max(b.motions, len(f.Noise))
	}
	for _, m := range b.spec.Marks {
		claim(m.Name)
	}
	d := len(b.Factors)
	for _, p := range b.spec.Correlations {
		if min(p.I, p.J) < 0 || max(p.I, p.J) >= b.motions || p.I == p.J {
			b.fail(p.Value, fmt.Errorf("a correlation needs two of the %d Brownian motions, not %d and %d", b.motions, p.I, p.J))
		}
	}
	for _, p := range b.spec.Covariations {
		if min(p.I, p.J) < 0 || max(p.I, p.J) >= d {
			b.fail(p.Value, fmt.Errorf("a covariation needs two of the %d factors, not %d and %d", d, p.I, p.J))
		}
	}
	for _, j := range b.spec.Jumps {
		if len(j.Size) > d {
			b.fail(j.Intensity, fmt.Errorf("a jump has %d sizes for %d factors", len(j.Size), d))
		}
	}
	var err error
	b.Marks, err = markSet(b.ctx, b.spec.Marks, b.Names)
	b.fail(expr.Expr{}, err)
}

// initialValue returns the input that holds a factor's initial value. The model
// language declares it in advance, since its dynamics may mention X(0).
func initialValue(f Factor) *dag.Input {
	n, name := bridge.Node(f.Initial), model.InitialName(f.Name)
	if n.Op == dag.OpParam && n.Name == name && n.Input.Tied {
		return n.Input
	}
	return &dag.Input{Name: name, Value: n, Tied: true, Range: dag.Bounds(f.Range).Interval(), Label: n.Label}
}

// A scope says which variables a coefficient may hold.
type scope int

const (
	parametersOnly scope = iota
	withState
	withMarks
)

// form returns the normal form of a coefficient.
func (b *builder) form(x expr.Expr, what string, allowed scope) sym.Expr {
	n := bridge.Node(x)
	if n.Op == dag.OpConst {
		return sym.Rat(n.Rat)
	}
	b.written = append(b.written, n)
	var err error
	dag.Walk(func(v *dag.Node) bool {
		if v.Op != dag.OpVar || err != nil {
			return v.Has(dag.Unbound)
		}
		isState := v.Name == dag.TimeName || b.Index(v.Name) >= 0
		switch isMark := slices.ContainsFunc(b.spec.Marks, func(m Mark) bool { return m.Name == v.Name }); {
		case !isState && !isMark:
			err = dag.At(v.Label, fmt.Errorf("%s is neither a factor nor a mark", v.Name))
		case allowed == parametersOnly:
			err = dag.At(v.Label, fmt.Errorf("%s may depend on parameters only, not on %s", what, v.Name))
		case isMark && allowed != withMarks:
			err = dag.At(v.Label, dag.Hint(fmt.Errorf("the mark %s stands in %s, but it has a value only at a jump", v.Name, what),
				fmt.Sprintf("its mean is E[%s]", v.Name)))
		}
		return false
	}, n)
	var a sym.Expr
	if err == nil {
		n = b.hideTime(n)
		err = b.Names.Learn(n)
	}
	if err == nil {
		a, err = b.forms.Scalar(b.ctx, n)
	}
	b.fail(x, err)
	return a
}

// read takes the normal forms of all coefficients, which adds the hidden factors.
func (b *builder) read() {
	for i, f := range b.spec.Factors {
		drift, noise := b.form(f.Drift, "a drift", withState), make([]sym.Expr, b.motions)
		for k, loading := range f.Noise {
			noise[k] = b.form(loading, "a diffusion term", withState)
		}
		b.Factors[i].Drift = drift
		b.Factors[i].Noise = noise
	}
	for _, j := range b.spec.Jumps {
		jump := model.Jump{Intensity: b.form(j.Intensity, "an intensity", withState)}
		for _, size := range j.Size {
			jump.Size = append(jump.Size, b.form(size, "a jump size", withMarks))
		}
		b.Jumps = append(b.Jumps, jump)
	}
	direct := make([]sym.Expr, len(b.spec.Covariations))
	for k, p := range b.spec.Covariations {
		direct[k] = b.form(p.Value, "a covariation", withState)
	}
	b.Correlation = square(b.motions)
	for k := range b.motions {
		b.Correlation[k][k] = sym.Int(1)
	}
	for _, p := range b.spec.Correlations {
		rho := b.form(p.Value, "a correlation", parametersOnly)
		b.Correlation[p.I][p.J], b.Correlation[p.J][p.I] = rho, rho
	}

	d := len(b.Factors)
	for k := range b.Jumps {
		b.Jumps[k].Size = append(b.Jumps[k].Size, make([]sym.Expr, d-len(b.Jumps[k].Size))...)
	}
	if len(direct) > 0 {
		b.Direct = square(d)
	}
	for k, p := range b.spec.Covariations {
		sum := b.Direct[p.I][p.J].Add(direct[k])
		b.Direct[p.I][p.J], b.Direct[p.J][p.I] = sum, sum
	}
}

func square(n int) [][]sym.Expr {
	return slices.Collect(slices.Chunk(make([]sym.Expr, n*n), max(n, 1)))
}

// generate builds the generator, and with it checks the degrees.
func (b *builder) generate() {
	moments := &jumpMoments{marks: b.Marks, checks: map[string][]*dag.Node{}}
	b.Finite = moments.finite
	spec := generator.Spec{Evaluate: b.Model.Evaluate}
	var sizes [][]sym.Expr
	for k, j := range b.Jumps {
		if b.spec.Jumps[k].Compensated {
			b.compensate(k)
		}
		sizes = append(sizes, j.Size)
		spec.Jumps = append(spec.Jumps, generator.Jump{Intensity: j.Intensity, Size: j.Size, Moment: moments.of(j.Size)})
	}
	for _, f := range b.Factors {
		spec.Factors = append(spec.Factors, f.Name)
		spec.Drift = append(spec.Drift, f.Drift)
	}
	b.Covariation = b.covariation(spec.Factors)
	if b.errs != nil {
		return
	}
	spec.Covariation = b.Covariation
	g, err := generator.New(spec)
	if err == nil {
		b.Generator = g
		b.Operator = closure.Operator{Weights: g.Weights(), Jumps: sizes, Moment: g.LocalMoment}
		return
	}
	for _, err := range dag.Leaves(err) {
		b.fail(b.blame(err), err)
	}
}

// blame returns the coefficient of the specification that an error is about.
func (b *builder) blame(err error) expr.Expr {
	e, ok := errors.AsType[*generator.Error](err)
	if !ok || e.Part != generator.Intensity && e.I >= len(b.spec.Factors) {
		return expr.Expr{}
	}
	switch e.Part {
	case generator.Drift:
		return b.spec.Factors[e.I].Drift
	case generator.Intensity:
		return b.spec.Jumps[e.J].Intensity
	case generator.JumpSize:
		return b.spec.Jumps[e.J].Size[e.I]
	}
	for _, p := range b.spec.Covariations {
		if min(p.I, p.J) == e.I && max(p.I, p.J) == e.J {
			return p.Value
		}
	}
	for k, loading := range b.spec.Factors[e.I].Noise {
		if !b.Factors[e.I].Noise[k].IsZero() {
			return loading
		}
	}
	return expr.Expr{}
}
