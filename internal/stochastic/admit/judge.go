package admit

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A Verdict is the outcome of a condition. A worse one is larger.
type Verdict int

// The verdicts.
const (
	Holds Verdict = iota
	Undecided
	Fails
)

// A Finding is a verdict with its reasons.
type Finding struct {
	Verdict Verdict
	Detail  string
}

// Combine returns the worst verdict of the findings, with the reasons for it.
func Combine(findings ...Finding) Finding {
	var out Finding
	var details []string
	for _, f := range findings {
		out.Verdict = max(out.Verdict, f.Verdict)
	}
	for _, f := range findings {
		if f.Verdict == out.Verdict && f.Detail != "" && !slices.Contains(details, f.Detail) {
			details = append(details, f.Detail)
		}
	}
	out.Detail = strings.Join(details, "; ")
	return out
}

// clock is the symbol of the time.
const clock = dag.TimeName

// A Judge decides signs on a model's state space.
type Judge struct {
	ctx    context.Context
	model  *model.Model
	forms  *exact.Evaluator // with every input replaced by its value
	values sign.Point       // of the inputs that have one
	clocks sign.Point       // the hidden factors as functions of t
	start  sign.Point       // the initial state
	box    sign.Box         // of the factors, the time and the inputs without a value
	open   []string         // the inputs without a value
}

// NewJudge returns a judge for a model, and for any further parameters in names.
func NewJudge(ctx context.Context, m *model.Model, more ...exact.Names) *Judge {
	j := &Judge{ctx: ctx, model: m, values: sign.Point{}, clocks: sign.Point{}, start: sign.Point{}, box: sign.Box{}}
	j.forms = &exact.Evaluator{Unchecked: true, Input: func(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error) {
		if value == nil {
			return sym.Symbol(in.Name), nil
		}
		return j.forms.Scalar(ctx, value)
	}}
	for _, names := range append(more, m.Names) {
		for name, n := range names {
			if n.Op != dag.OpParam {
				continue
			}
			if v, err := j.forms.Scalar(ctx, n); err == nil && n.Input.Value != nil {
				j.values[name] = v
			} else {
				j.box[name], j.open = j.interval(n.Input.Range), append(j.open, name)
			}
		}
	}
	j.box[clock] = sign.Interval{Lo: sign.Closed(sym.Expr{})}
	for _, f := range m.Factors {
		if f.Clock != nil {
			j.clocks[f.Name], _ = exact.Opaque().Scalar(ctx, f.Clock) // it came from a normal form
			continue
		}
		j.box[f.Name] = j.interval(f.Initial.Range)
		if v, ok := j.values[f.Initial.Name]; ok && len(v.Symbols()) == 0 {
			j.start[f.Name] = v
		}
	}
	return j
}

// interval returns a range at the parameters' values. An end that has no normal
// form is left infinite, which makes proofs harder and never wrong.
func (j *Judge) interval(r dag.Interval) sign.Interval {
	end := func(e dag.End) sign.End {
		if e.At == nil {
			return sign.End{}
		}
		at, err := j.forms.Scalar(j.ctx, e.At)
		return sign.End{At: at, Finite: err == nil, Closed: e.Closed}
	}
	return sign.Interval{Lo: end(r.Lower), Hi: end(r.Upper)}
}

// Bind returns a with the parameters' values, and with the hidden factors as
// functions of t.
func (j *Judge) Bind(a sym.Expr) sym.Expr { return a.Substitute(j.clocks).Substitute(j.values) }

// maxUnreal bounds the counterexamples that may be passed over as no real states.
const maxUnreal = 32

// decide judges a condition in the real states of a face, with extra ranges for
// further symbols. A failure comes with a point.
func (j *Judge) decide(c sign.Condition, extra sign.Box, on face) (Verdict, sign.Point) {
	box := j.box
	if extra != nil {
		box = maps.Clone(box)
		maps.Copy(box, extra)
	}
	c.Expr = j.Bind(c.Expr)
	if c.Expr.Err() != nil {
		return Undecided, nil
	}
	if j.provePeriodic(c, box) || sign.Prove(j.ctx, c, box, nil) {
		return Holds, nil
	}
	var given []sign.Condition
	for _, g := range append(j.realStates(), on.given...) {
		if g.Expr = j.Bind(on.restrict(g.Expr)); g.Expr.Err() == nil {
			given = append(given, g)
		}
	}
	if len(given) > 0 && sign.Prove(j.ctx, c, box, given) {
		return Holds, nil
	}
	if slices.ContainsFunc(c.Expr.Symbols(), func(s string) bool { return slices.Contains(j.open, s) || strings.HasPrefix(s, "E[") }) {
		return Undecided, nil
	}
	tried := 0
	for at := range sign.Counterexamples(j.ctx, c, box, given, j.suspect(c)) {
		if j.isReal(at, on) {
			maps.DeleteFunc(at, func(name string, _ sym.Expr) bool { return !c.Expr.Has(name) })
			return Fails, at
		}
		if tried++; tried == maxUnreal {
			break
		}
	}
	return Undecided, nil
}

// where words a point as " at X = 1, Y = 2", or not at all if it is empty.
func where(at sign.Point) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(at)) {
		parts = append(parts, name+" = "+at[name].String())
	}
	if parts == nil {
		return ""
	}
	return " at " + strings.Join(parts, ", ")
}

// needs words the inequality that a condition puts on the parameters.
func (j *Judge) needs(c sign.Condition) string {
	c.Expr = c.Expr.Substitute(j.clocks)
	if len(c.Expr.Symbols()) == 0 {
		return ""
	}
	return " (this needs " + c.String() + ")"
}

// Sign judges whether a, which the reasons call what, has a sign on the whole
// state space and at all times.
func (j *Judge) Sign(a sym.Expr, relation sign.Set, what string) Finding {
	c := sign.Condition{Expr: a, Relation: relation}
	want := map[sign.Set]string{sign.Positive: "positive", sign.NonNegative: "non-negative"}[relation]
	switch verdict, at := j.decide(c, nil, j.interior()); verdict {
	case Holds:
		return Finding{Holds, what + " is " + want + " on the state space"}
	case Fails:
		detail := what + map[sign.Set]string{sign.Positive: " is not positive", sign.NonNegative: " is negative"}[relation] + where(at) + j.needs(c)
		if names := slices.DeleteFunc(slices.Sorted(maps.Keys(at)), func(name string) bool { return !j.unbounded(name) }); len(names) > 0 {
			detail += "; no range is declared for " + strings.Join(names, ", ")
		}
		return Finding{Fails, detail}
	}
	return Finding{Undecided, "it is open whether " + what + " is " + want + " on the state space" + j.needs(c)}
}
