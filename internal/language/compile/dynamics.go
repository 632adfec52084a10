package compile

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
)

// buildModel translates every statement but the results and claims, and builds
// the process and the market if there are no errors.
func (t *translator) buildModel() {
	spec := t.declarations()
	moved := map[*entity]syntax.Span{}
	paired := map[[2]*entity]syntax.Span{}
	for _, stmt := range t.File.Stmts {
		switch s := stmt.(type) {
		case *syntax.Dynamics:
			t.dynamics(s, &spec, moved)
		case *syntax.Correlation:
			rho := t.constant(s.Value, "a correlation")
			if p, ok := t.pair(s.A, s.B, kindBrownian, rho, s.Span, paired); ok && len(spec.Factors) > 0 {
				spec.Correlations = append(spec.Correlations, p)
			}
		case *syntax.Covariation:
			if p, ok := t.pair(s.A, s.B, kindFactor, t.rate(s.Value), s.Span, paired); ok {
				spec.Covariations = append(spec.Covariations, p)
			}
		case *syntax.Broken:
			for _, name := range s.Names {
				moved[t.names[name.Text]] = s.Span
			}
		}
	}
	for _, e := range t.byKind[kindFactor] {
		if _, ok := moved[e]; !ok {
			t.errorf(e.name.Span, fmt.Sprintf("add a line d%s = ... dt; for a constant, write d%[1]s = 0 or declare a param", e.name.Text),
				"the factor %s has no dynamics", e.name.Text)
		}
	}
	market := t.marketSpec()
	if !t.fatal && t.ctx.Err() == nil {
		t.build(spec, market)
	}
	for i, in := range t.Inputs {
		t.Inputs[i].InModel = in.IsFactor || t.names[in.Name].inModel
	}
	t.inResults = true
}

func (t *translator) build(spec process.Spec, market pricing.Spec) {
	p, err := t.newProcess(spec)
	if err == nil {
		t.Market, err = pricing.New(t.ctx, p, market)
	}
	if err != nil {
		t.fatal = true
		t.problems = append(t.problems, t.Diagnose(err, syntax.Nowhere)...)
		return
	}
	t.Process = p
}

// declarations returns the specification without its dynamics, and lists the inputs.
func (t *translator) declarations() (spec process.Spec) {
	for _, e := range slices.Concat(t.byKind[kindParam], t.byKind[kindFactor]) {
		n := t.input(e, e.name.Span)
		t.Inputs = append(t.Inputs, Input{Name: e.name.Text, IsFactor: e.kind == kindFactor, Input: e.input, Written: variable(e), Assigned: e.set != nil})
		if e.kind == kindFactor {
			noise := make([]expr.Expr, len(t.byKind[kindBrownian]))
			spec.Factors = append(spec.Factors, process.Factor{Name: e.name.Text, Initial: bridge.Expr(n), Noise: noise})
		}
	}
	for _, e := range t.byKind[kindMark] {
		m, _ := t.mark(e)
		spec.Marks = append(spec.Marks, m)
	}
	for _, e := range t.byKind[kindPoisson] {
		spec.Jumps = append(spec.Jumps, t.jump(e, len(spec.Factors)))
	}
	return spec
}

func (t *translator) dynamics(s *syntax.Dynamics, spec *process.Spec, moved map[*entity]syntax.Span) {
	terms := t.differentials(s.Value)
	e := t.lookup(s.Of, kindFactor)
	if e == nil {
		return
	}
	if first, twice := moved[e]; twice {
		t.errorf(s.Of.Span, "put all its terms in one equation", "the dynamics of %s are given twice, first on line %d", e.name.Text, t.line(first))
		return
	}
	moved[e] = s.Span
	f := &spec.Factors[e.index]
	f.Drift = bridge.Expr(t.label(dag.Int(0), s.Value.Pos()))
	for _, d := range terms {
		switch coef := bridge.Expr(t.label(d.coef, d.at)); {
		case d.of == nil:
			f.Drift = coef
		case d.of.kind == kindBrownian:
			f.Noise[d.of.index] = coef
		default:
			spec.Jumps[d.of.index].Size[e.index] = coef
		}
	}
}

// differentials translates the right side of an equation.
func (t *translator) differentials(x syntax.Expr) []differential {
	f := t.settleLevy(t.form(x, &env{}), x.Pos())
	switch {
	case f.failed():
		t.fatal = true
	case f.plain.Op == dag.OpInvalid:
		t.problems = append(t.problems, t.Diagnose(dag.At(f.plain.Label, f.plain.Err), x.Pos())...)
		t.fatal = true
	case !f.plain.IsZero():
		t.errorf(f.at, "a drift ends in dt, as in (a - X) dt", "this term has no differential")
	}
	return f.terms
}

// rate translates the right side of d[X, Y], and returns the coefficient of dt.
func (t *translator) rate(x syntax.Expr) *dag.Node {
	rate := dag.Int(0)
	for _, d := range t.differentials(x) {
		rate = d.coef
		if d.of != nil {
			return t.errorf(d.at, "", "a covariation is a multiple of dt, not of d%s", d.of.name.Text)
		}
	}
	return rate
}

// pair returns an entry of the correlations or covariations, unless it is at fault.
func (t *translator) pair(a, b *syntax.Name, k kind, value *dag.Node, at syntax.Span, seen map[[2]*entity]syntax.Span) (process.Pair, bool) {
	x, y := t.lookup(a, k), t.lookup(b, k)
	first, twice := seen[[2]*entity{x, y}]
	switch {
	case x == nil || y == nil:
	case x == y && k == kindBrownian:
		t.errorf(at, "", "the correlation of %s with itself is 1", a.Text)
	case twice:
		t.errorf(at, "the matrix is symmetric: give each pair once", "the pair %s, %s is given twice, first on line %d", a.Text, b.Text, t.line(first))
	default:
		seen[[2]*entity{x, y}], seen[[2]*entity{y, x}] = at, at
		return process.Pair{I: x.index, J: y.index, Value: bridge.Expr(t.label(value, at))}, true
	}
	return process.Pair{}, false
}
