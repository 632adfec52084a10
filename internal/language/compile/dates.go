package compile

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
	"github.com/polyjump/polyjump/process"
)

// judgeOverDates judges an undecided covariance again, up to the last date that the
// file's results and claims use.
func (u *Unit) judgeOverDates(ctx context.Context, conditions []process.Condition) {
	i := slices.IndexFunc(conditions, func(c process.Condition) bool { return c.Name == "covariance" })
	if u.Model().Timed == nil || conditions[i].Verdict != process.Undecided {
		return
	}
	var results []*dag.Node
	for _, s := range u.Shows {
		results = append(results, s.Node)
	}
	for _, c := range u.Claims {
		for _, side := range c.Sides {
			results = append(results, side.Node)
		}
	}
	results = slices.DeleteFunc(results, func(n *dag.Node) bool { return n == nil })
	f := admit.NewJudge(ctx, u.Model()).Covariance(results...)
	conditions[i].Verdict, conditions[i].Detail = process.Verdict(f.Verdict), f.Detail
}
