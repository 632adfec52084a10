package report

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/polyjump/polyjump/internal/command/figure"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/mathml"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/support/decimal"
)

type input struct {
	Name, Value, Range template.HTML
	Assigned           bool // the value is not the one in the source
}

// goal is the default accuracy.
func goal() dag.Goal {
	g, _ := eval.GoalFor(0)
	return g
}

func (b *builder) model() {
	for _, stmt := range b.unit.File.Stmts {
		if e, ok := b.typeset.Equation(stmt); ok {
			b.Equations = append(b.Equations, e)
		}
	}
	for _, in := range b.unit.Inputs {
		row := input{Name: mathml.Formula(in.Name), Range: b.typeset.Range(in.Written.Range), Assigned: in.Assigned}
		if r, err := b.program.Evaluate(b.ctx, dag.Param(in.Input), goal()); err == nil {
			row.Value = mathml.Formula(r.Decimal().Brief(eval.DefaultDigits))
		}
		if in.IsFactor {
			b.Factors = append(b.Factors, row)
		} else {
			b.Parameters = append(b.Parameters, row)
		}
	}
}

type verdict struct {
	Verdict string
	Name    string        // of a condition
	Claim   template.HTML // or the claim
	Reasons []string
}

func (b *builder) verdicts() {
	for _, c := range b.unit.Conditions(b.ctx) {
		b.Conditions = append(b.Conditions, verdict{Verdict: c.Verdict.String(), Name: c.Name, Reasons: strings.Split(c.Detail, "; ")})
	}
	b.Warnings = b.unit.Market.Warnings(b.ctx)
	for _, c := range b.unit.Claims {
		o, err := b.unit.Judge(b.ctx, c)
		v := verdict{Verdict: o.Verdict.String(), Name: c.Text, Reasons: compile.Reasons(o)}
		if err != nil {
			v.Reasons = []string{b.failure(err, c.At)}
		}
		if c.Written != nil {
			v.Name, v.Claim = "", b.typeset.Claim(c.Written)
		}
		b.Claims = append(b.Claims, v)
	}
}

type result struct {
	Name, Method, Failure string
	Formula               template.HTML // stands in for a value that needs more parameters
	Definition            template.HTML
	Value, Error          template.HTML
	Warnings              []string
}

type option struct {
	Name, Method      string
	Variable, Measure template.HTML
	Moments           int
	Account           []string
	Figure            template.HTML
}

// maxOptions is how many options get pictures.
const maxOptions = 40

func (b *builder) results() {
	drawn := map[*dag.Node]bool{}
	for _, s := range b.unit.Shows {
		row, at := result{Name: s.Name, Definition: b.typeset.Result(s.Written, s.Entry, s.Turn)}, b.program.Point(b.ctx)
		r, err := at.Evaluate(b.ctx, s.Node, goal())
		if err == nil {
			row.Value, row.Error = number(r.Decimal())
			row.Method, row.Warnings = r.Method(), r.Warnings()
			if row.Method != eval.Exact && s.Options.Moments > 0 {
				row.Method += fmt.Sprintf(", %d moments", s.Options.Moments)
			}
			b.options(at, s, drawn)
		} else if !dag.IsMissing(err) || !b.closedForm(&row, s) {
			row.Failure = b.failure(err, s.At)
		}
		b.Results = append(b.Results, row)
	}
}

// closedForm gives a row its formula, and reports whether there is one.
func (b *builder) closedForm(row *result, s compile.Show) bool {
	f, err := b.unit.Verifier().Formula(b.ctx, bridge.Expr(s.Node))
	if err != nil {
		return false
	}
	row.Formula = mathml.Formula(f.Expr.String())
	for _, a := range append(b.unit.Sizes(b.ctx), f.Assumptions...) {
		row.Warnings = append(row.Warnings, "assuming "+a.String())
	}
	return true
}

func number(n decimal.Number) (value, err template.HTML) {
	v, e := n.Text(eval.DefaultDigits)
	return mathml.Formula(v), mathml.Formula(e)
}

// options adds the expectations behind a result, unless an earlier result has them.
func (b *builder) options(at *eval.Point, s compile.Show, drawn map[*dag.Node]bool) {
	root, err := at.Expanded(b.ctx, s.Node)
	if err != nil {
		return
	}
	for native, estimate := range at.Estimates(root) {
		y, _ := expect.Underlying(native, estimate)
		if y == nil || drawn[native] || len(b.Options) == maxOptions {
			continue
		}
		drawn[native] = true
		o := option{Name: s.Name, Method: estimate.Method}
		if estimate.Account != nil {
			o.Account = estimate.Account.Lines()
		}
		if estimate.Moments > 0 {
			b.drawMoments(&o, at, native, estimate)
		} else if boundary := expect.BoundaryOf(native, estimate); boundary != nil {
			o.Figure = b.svg(figure.Boundary(boundary))
		} else if outline, _ := expect.OutlineOf(b.ctx, at, native); outline != nil { // a failure costs only the picture
			o.Variable = mathml.Formula(outline.Variable)
			o.Figure = b.svg(figure.Density(outline.X, outline.Density))
		}
		if o.Figure != "" || o.Account != nil {
			b.Options = append(b.Options, o)
		}
	}
}

// drawMoments gives an option the pictures of an estimate from moments.
func (b *builder) drawMoments(o *option, at *eval.Point, native *dag.Node, estimate dag.Estimate) {
	e, err := expect.Explain(b.ctx, at, native, estimate)
	if e == nil || err != nil {
		return
	}
	variable, measure, _ := expect.DescribeUnderlying(b.ctx, at, native, estimate) // its constants have just been evaluated
	o.Method = e.Method.String()
	o.Moments = e.Moments
	o.Variable = mathml.Formula(variable)
	o.Figure = b.svg(figure.Option(e))
	if measure != "" {
		o.Measure = mathml.Formula(measure)
	}
}
