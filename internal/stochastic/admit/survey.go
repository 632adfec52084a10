package admit

import (
	"context"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A Survey judges a model for many values of its inputs at once. Those values are
// symbols: inputs with a range and no value.
//
// A judge passes over what it cannot show, such as an undeclared edge that is crossed
// for some of the values. In a survey it keeps note of that, so that the state space
// holds only if it does for every one of them.
type Survey struct {
	Symbols []string
	// Mixed says that the answer to some question of a judge may differ between the values.
	Mixed bool

	unproved bool // some inequality that depends on the values was not proved
}

type surveyKey struct{}

// WithSurvey returns a context whose judges take part in a survey, one at a time.
func WithSurvey(ctx context.Context, s *Survey) context.Context {
	return context.WithValue(ctx, surveyKey{}, s)
}

// surveyOf returns the judge's survey if a depends on its symbols, or else nil.
func (j *Judge) surveyOf(a sym.Expr) *Survey {
	s, _ := j.ctx.Value(surveyKey{}).(*Survey)
	if s == nil || !slices.ContainsFunc(s.Symbols, a.Has) {
		return nil
	}
	return s
}

// noteUnproved tells a survey of a bound condition that was not proved. It is false for
// all the values if one state makes it so.
func (j *Judge) noteUnproved(c sign.Condition, box sign.Box, given []sign.Condition) {
	s := j.surveyOf(c.Expr)
	if s == nil || s.Mixed {
		return
	}
	s.unproved = true
	var state sign.Point
	if slices.ContainsFunc(c.Expr.Symbols(), func(name string) bool { return !slices.Contains(s.Symbols, name) }) {
		state, _ = sign.Counterexample(j.ctx, c, box, given, j.start)
		maps.DeleteFunc(state, func(name string, _ sym.Expr) bool { return slices.Contains(s.Symbols, name) })
	}
	s.Mixed = !j.provesOn(sign.Condition{Expr: c.Expr.Substitute(state), Relation: sign.Unknown &^ c.Relation}, box)
}

// noteUnsigned tells a survey of a bound expression whose sign was not found.
func (j *Judge) noteUnsigned(a sym.Expr) {
	if s := j.surveyOf(a); s != nil {
		s.Mixed, s.unproved = true, true
	}
}

// surveyed returns a finding, but undecided if it holds only for want of a proof that
// a survey needs.
func (j *Judge) surveyed(f Finding) Finding {
	if s, _ := j.ctx.Value(surveyKey{}).(*Survey); s != nil && s.unproved && f.Verdict == Holds {
		return Finding{Undecided, "it depends on the values"}
	}
	return f
}
