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
	// Needs are inequalities in the symbols alone, such as Feller's. If the state space
	// is said to hold, it does so where they all do, and fails elsewhere.
	Needs []sign.Condition

	unproved bool // some inequality that depends on the values was not proved
}

type surveyKey struct{}

// WithSurvey returns a context whose judges take part in a survey, one at a time.
func WithSurvey(ctx context.Context, s *Survey) context.Context {
	return context.WithValue(ctx, surveyKey{}, s)
}

// survey returns the survey that the judge takes part in, or nil.
func (j *Judge) survey() *Survey {
	s, _ := j.ctx.Value(surveyKey{}).(*Survey)
	return s
}

// hasOtherSymbols reports whether a has symbols besides the survey's.
func (s *Survey) hasOtherSymbols(a sym.Expr) bool {
	return slices.ContainsFunc(a.Symbols(), func(name string) bool { return !slices.Contains(s.Symbols, name) })
}

// surveyOf returns the judge's survey if a depends on its symbols, or else nil.
func (j *Judge) surveyOf(a sym.Expr) *Survey {
	s := j.survey()
	if s == nil || !slices.ContainsFunc(s.Symbols, a.Has) {
		return nil
	}
	return s
}

// setAside reports whether a condition at a declared edge has become one of a survey's
// needs. That takes one which the values alone decide, on a face whose states are real
// for all of them: any such state is then a counterexample where the condition is false.
func (j *Judge) setAside(c sign.Condition, on face) bool {
	if j.survey() == nil || j.model.Direct != nil || on.given != nil {
		return false
	}
	c.Expr = j.Bind(c.Expr)
	s := j.surveyOf(c.Expr)
	if s == nil || s.hasOtherSymbols(c.Expr) || j.provesOn(c, j.box) {
		return false
	}
	for _, a := range j.radicands() {
		if !j.provesOn(nonNegative(j.Bind(on.restrict(a))), j.box) {
			return false
		}
	}
	s.Needs = append(s.Needs, c)
	return true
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
	if s.hasOtherSymbols(c.Expr) {
		state, _ = sign.Counterexample(j.ctx, c, box, given, j.start)
		maps.DeleteFunc(state, func(name string, _ sym.Expr) bool { return slices.Contains(s.Symbols, name) })
	}
	s.Mixed = !j.provesOn(sign.Condition{Expr: c.Expr.Substitute(state), Relation: sign.Unknown &^ c.Relation}, box)
}

// noteUnsigned tells a survey of a bound expression whose sign was not found.
func (j *Judge) noteUnsigned(a sym.Expr) {
	if s := j.surveyOf(a); s != nil {
		s.Mixed = true
		s.unproved = true
	}
}

// surveyed returns the finding on the state space, but undecided if it holds only for
// want of a proof that a survey needs. Unless it holds, the needs do not settle it, and
// count as unproved like any other inequality.
func (j *Judge) surveyed(f Finding) Finding {
	s := j.survey()
	if s == nil || f.Verdict == Holds && !s.unproved {
		return f
	}
	for _, c := range s.Needs {
		j.noteUnproved(c, j.box, nil)
	}
	s.Needs = nil
	if f.Verdict == Holds {
		return Finding{Undecided, "it depends on the values"}
	}
	return f
}
