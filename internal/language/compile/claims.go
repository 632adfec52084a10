package compile

import (
	"context"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

// Judge returns the outcome of a claim. That of a chain is its weakest link's.
func (u *Unit) Judge(ctx context.Context, c Claim) (worst verify.Outcome, err error) {
	if c.Broken {
		return worst, ErrReported
	}
	weakness := map[verify.Verdict]int{verify.Proved: 1, verify.Holds: 2, verify.Undecided: 3, verify.Refuted: 4}
	v := u.Verifier()
	for i, r := range c.Relations {
		var o verify.Outcome
		if a, b := c.Sides[i], c.Sides[i+1]; a.Node == nil {
			o, err = v.CompareSets(ctx, a.Set, r, b.Set)
		} else {
			o, err = v.Compare(ctx, bridge.Expr(a.Node), r, bridge.Expr(b.Node))
		}
		switch {
		case err != nil:
			return o, err
		case i == 0 || weakness[o.Verdict] > weakness[worst.Verdict]:
			worst = o
		case o.Verdict == verify.Proved && worst.Verdict == verify.Proved:
			worst.Assumptions = append(worst.Assumptions, o.Assumptions...)
		}
	}
	return worst, nil
}

// Reasons returns what an outcome rests on, a line each.
func Reasons(o verify.Outcome) (lines []string) {
	var point, assumed []string
	for _, b := range o.Counterexample {
		point = append(point, b.String())
	}
	for _, a := range o.Assumptions {
		assumed = append(assumed, a.String())
	}
	if point != nil {
		lines = append(lines, "counterexample: "+strings.Join(point, ", "))
	}
	if o.Detail != "" {
		lines = append(lines, o.Detail)
	}
	if assumed != nil {
		lines = append(lines, "assuming "+strings.Join(assumed, ", "))
	}
	return lines
}

// Failing returns the conditions that fail, among those that results are computed
// in spite of.
func (u *Unit) Failing(ctx context.Context) []process.Condition {
	return slices.DeleteFunc(u.Premises(ctx), func(c process.Condition) bool { return c.Verdict != process.Fails })
}

// Premises judges the conditions that no evaluation enforces.
func (u *Unit) Premises(ctx context.Context) []process.Condition {
	return append(u.processPremises(ctx), u.Market.Conditions(ctx)...)
}

// Conditions judges every condition that applies to the model.
func (u *Unit) Conditions(ctx context.Context) []process.Condition {
	conditions := append(u.Process.Conditions(ctx), u.Market.Conditions(ctx)...)
	u.judgeOverDates(ctx, conditions)
	if c, applies := u.Market.FiniteStock(ctx); applies {
		conditions = append(conditions, c)
	}
	return conditions
}
