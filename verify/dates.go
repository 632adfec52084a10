package verify

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// existence is what a scope assumes so that the model exists at the dates it has used.
type existence struct {
	judged      int // of the dates used
	assumptions []Assumption
	checks      []*dag.Node // that fail at a point where an assumption does
}

// judgeDates judges the model up to each date that has been used since the last call.
// What fails for all values is an error, and what is not proved is assumed.
func (s *scope) judgeDates(ctx context.Context) error {
	m := s.model()
	if m == nil || m.Timed == nil {
		return nil
	}
	values := admit.Values{Model: m, Box: s.box, Bind: func(a sym.Expr) sym.Expr {
		return admit.BindInputs(m, a, func(input *dag.Node) (sym.Expr, error) { return s.form(ctx, input) })
	}}
	for s.exists.judged < len(admit.DatesUsed(s.expander, m)) {
		date := admit.DatesUsed(s.expander, m)[s.exists.judged]
		s.exists.judged++
		var end sign.End
		until := sym.Symbol("inf")
		if date.Op != dag.OpInf {
			var err error
			until, err = s.forms.Scalar(ctx, date)
			if err != nil {
				return err
			}
			end = sign.Closed(until)
		}
		assumed := len(s.exists.assumptions)
		for _, r := range m.Timed {
			verdict, err := values.Lasts(ctx, r, end)
			if err != nil {
				return err
			}
			if verdict != admit.Holds {
				s.assumeLasts(ctx, values, r, until)
			}
		}
		if len(s.exists.assumptions) > assumed {
			s.exists.checks = append(s.exists.checks, m.Until(date))
		}
	}
	return nil
}

// assumeLasts assumes a requirement up to a date.
func (s *scope) assumeLasts(ctx context.Context, values admit.Values, r model.Requirement, until sym.Expr) {
	polynomials := admit.Polynomials(values.Model, r)
	if polynomials == nil {
		polynomials = []sym.Expr{sym.Symbol("the least eigenvalue of the covariations")}
	}
	for _, g := range polynomials {
		a := assumptionsOf([]sign.Condition{{Expr: values.Bind(admit.Written(ctx, values.Model, g)), Relation: sign.NonNegative}})[0]
		a.Until = until
		if !slices.ContainsFunc(s.exists.assumptions, func(b Assumption) bool { return a.String() == b.String() }) {
			s.exists.assumptions = append(s.exists.assumptions, a)
		}
	}
}
