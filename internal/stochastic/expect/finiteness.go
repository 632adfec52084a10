package expect

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/integrable"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// sharedJudge returns the judge of all the results of an expansion.
func sharedJudge(x *dag.Expander) *integrable.Judge {
	type key struct{}
	return dag.Shared(x, key{}, integrable.NewJudge)
}

const (
	notShownFinite = "the expectation could not be shown to be finite, and if it is not, this number means nothing"
	notShownToLast = "the expectation could not be shown to be finite: if the factors explode or the payoff has no mean, this number means nothing"
)

// judgeFiniteness settles whether the expectation behind an outcome, or behind the
// failure to find one, is finite. It returns the error that the user should see.
func judgeFiniteness(ctx context.Context, t term, o *outcome, failure error) error {
	doubt := notShownFinite
	if t.Expectation != nil && t.Model.General {
		doubt = notShownToLast
		o.Finite = false // a solver does not look beyond its own bounds
	}
	if failure == nil && o.Finite || sde.HasNoValue(failure) {
		return failure
	}
	if t.Expectation != nil {
		var err error
		o.Finite, err = t.judge.Decide(ctx, t.Expectation)
		if err != nil {
			return err
		}
	}
	switch {
	case o.Finite:
	case o.Warning == "":
		o.Warning = doubt
	default:
		o.Warning = doubt + "; " + o.Warning
	}
	return failure
}

// refuseEarly returns an error if a term is shown to have no mean. It comes before work that
// takes long, and longest where nothing converges.
func refuseEarly(ctx context.Context, t term) error {
	if t.Expectation == nil {
		return nil
	}
	_, err := t.judge.Decide(ctx, t.Expectation)
	return err
}

// ofTerm qualifies the verdict that a term has no mean, if the payoff has other terms.
func (c *choice) ofTerm(err error) error {
	if c.share == 1 || !sde.HasNoValue(err) {
		return err
	}
	return dag.Hint(fmt.Errorf("for one term of the payoff, %w", err),
		"if the other terms make up for it, use `method = mc`, which takes the payoff whole")
}
