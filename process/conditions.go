package process

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// A Verdict says whether a [Condition] is met.
type Verdict int

// The verdicts. Holds and Fails rest on a proof and on a counterexample.
const (
	Holds     = Verdict(admit.Holds)
	Undecided = Verdict(admit.Undecided)
	Fails     = Verdict(admit.Fails)
)

// String returns "holds", "undecided" or "fails".
func (v Verdict) String() string {
	switch v {
	case Holds:
		return "holds"
	case Fails:
		return "fails"
	}
	return "undecided"
}

// A Condition is something that a model needs in order to make sense, judged at
// its parameters' own values.
type Condition struct {
	Name    string
	Verdict Verdict
	Detail  string // why, and what it asks of the parameters
}

// Conditions judges three conditions:
//
//   - polynomial: the generator keeps a weighted degree.
//   - covariance: the correlations, and the covariations at the initial state, are
//     positive semidefinite.
//   - state-space: the factors stay in their ranges.
//
// If ctx ends, what has not been decided by then is undecided.
func (p *Process) Conditions(ctx context.Context) []Condition {
	if p.model() == nil {
		return []Condition{{"polynomial", Fails, errUnmade.Error()}}
	}
	j := admit.NewJudge(ctx, p.model())
	space := j.StateSpace()
	return []Condition{p.polynomial(), p.covariance(ctx, j), {"state-space", Verdict(space.Verdict), space.Detail}}
}

func (p *Process) polynomial() Condition {
	c := Condition{"polynomial", Holds, "the generator keeps the degree"}
	g := p.Generator()
	if weights := g.Weights(); slices.ContainsFunc(weights, func(w int) bool { return w > 1 }) {
		var parts []string
		for i, name := range g.Factors() {
			parts = append(parts, fmt.Sprintf("%s: %d", name, weights[i]))
		}
		c.Detail += " with the weights " + strings.Join(parts, ", ")
	}
	return c
}

func (p *Process) covariance(ctx context.Context, j *admit.Judge) Condition {
	c, check := Condition{Name: "covariance"}, p.model().Semidefinite
	_, err := new(eval.Program).Evaluate(ctx, check, dag.Goal{})
	switch missing := dag.Missing(check); {
	case err != nil && ctx.Err() == nil && !errors.Is(err, model.ErrTooLarge):
		c.Verdict, c.Detail = Fails, err.Error()
	case err != nil:
		c.Verdict, c.Detail = Undecided, err.Error()
	case missing != nil && !j.Semidefinite():
		c.Verdict, c.Detail = Undecided, "it depends on "+missing.Name+", which has no value"
	default:
		c.Detail = "the correlations, and the covariations at the initial state, are positive semidefinite"
	}
	return c
}
