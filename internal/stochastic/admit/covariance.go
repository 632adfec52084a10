package admit

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// Covariance judges whether the correlations and covariations are semidefinite: at the
// initial state, and as far as they move with the time, up to the last date that some
// results use.
//
// Without such a date it judges all dates. A fault then leaves the verdict undecided,
// since the model serves for earlier ones.
func (j *Judge) Covariance(results ...*dag.Node) Finding {
	today := j.CovarianceToday()
	timed := slices.DeleteFunc(slices.Clone(j.model.Timed), func(r model.Requirement) bool {
		return r.Kind == model.Intensity || r.Kind == model.JumpMargin
	})
	if today.Verdict != Holds || len(timed) == 0 {
		return today
	}
	date, used := j.lastDate(results)
	span := "at all dates"
	if date.Finite {
		span = "up to t = " + formatTime(date.At)
	}
	out := Finding{Holds, today.Detail + ", and so are those that move with the time, " + span}
	for _, r := range timed {
		verdict, err := j.lasts(r, date)
		switch {
		case verdict == Fails && used:
			return Finding{Fails, err.Error()}
		case verdict == Fails:
			return Finding{Undecided, "it depends on the dates that are used: " + err.Error()}
		case verdict == Undecided:
			out = Finding{Undecided, "it is open whether the covariations, which move with the time, are positive semidefinite " + span}
		}
	}
	return out
}

// lasts judges a requirement up to a date. The ranges of the random factors may prove
// what their values today cannot.
func (j *Judge) lasts(r model.Requirement, date sign.End) (Verdict, error) {
	verdict, err := j.parameters().Lasts(j.ctx, r, date)
	polynomials := Polynomials(j.model, r)
	if verdict != Undecided || polynomials == nil {
		return verdict, err
	}
	for _, g := range polynomials {
		// A deterministic factor goes its way whatever range it has.
		follows := slices.ContainsFunc(j.model.Factors, func(f model.Factor) bool { return f.Deterministic && f.Clock == nil && g.Has(f.Name) })
		if follows || !j.model.IsRandom(g) && !hasParameters(j.Bind(g)) || !j.provesOn(nonNegative(j.Bind(g)), j.boxWith(upTo(date))) {
			return Undecided, nil
		}
	}
	return Holds, nil
}

// CovarianceToday is [Judge.Covariance] at the initial state alone.
func (j *Judge) CovarianceToday() Finding {
	check := j.model.Semidefinite
	_, err := new(eval.Program).Evaluate(j.ctx, check, dag.Goal{})
	missing := dag.Missing(check)
	switch {
	case err != nil && j.ctx.Err() == nil && !errors.Is(err, model.ErrTooLarge):
		return Finding{Fails, err.Error()}
	case err != nil:
		return Finding{Undecided, err.Error()}
	case missing != nil && !j.provesSemidefinite():
		return Finding{Undecided, "it depends on " + missing.Name + ", which has no value"}
	}
	return Finding{Holds, "the correlations, and the covariations at the initial state, are positive semidefinite"}
}

// provesSemidefinite reports whether it can prove that the correlations, and the
// covariations at the initial state, are positive semidefinite for all values in
// range of the inputs that have none.
func (j *Judge) provesSemidefinite() bool {
	all := j.radicands()
	matrices := [][][]sym.Expr{j.model.Correlation}
	if j.model.Direct != nil {
		matrices = append(matrices, j.model.Covariation)
	}
	for _, a := range matrices {
		for _, block := range Blocks(a) {
			if len(block) > maxMinor {
				return false
			}
			all = append(all, principalMinors(a, block)...)
		}
	}
	return !slices.ContainsFunc(all, func(a sym.Expr) bool { return !j.proves(j.today(a), sign.NonNegative) })
}

// lastDate returns the last date that some results use at the parameters' own values,
// and whether they use any that is known. If not, the date is infinite.
func (j *Judge) lastDate(results []*dag.Node) (last sign.End, used bool) {
	find := dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		for _, n := range results {
			_, _ = x.Expand(n) // a result that fails has still used its dates
		}
		for _, date := range DatesUsed(x, j.model) {
			if date.Op == dag.OpInf {
				last = sign.End{}
				used = true
				break
			}
			at, err := j.forms.Scalar(j.ctx, date)
			if err == nil && len(at.Symbols()) == 0 && (!used || isNegative(last.At.Sub(at))) {
				last = sign.Closed(at)
				used = true
			}
		}
		return dag.Int(0), nil
	})
	_, _ = new(eval.Program).Evaluate(j.ctx, find, dag.Goal{}) // only the end of the context fails it
	return last, used
}
