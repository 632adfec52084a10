package process

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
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
//     positive semidefinite, and stay so as far as they move with the time. If they
//     do only up to some date it is undecided, and expectations beyond are refused.
//   - state-space: the factors stay in their ranges.
//
// If ctx ends, what has not been decided by then is undecided.
func (p *Process) Conditions(ctx context.Context) []Condition {
	if p.model() == nil {
		return []Condition{{"polynomial", Fails, errUnmade.Error()}}
	}
	j := admit.NewJudge(ctx, p.model())
	covariance, space := j.Covariance(), j.StateSpace()
	return []Condition{
		p.polynomial(),
		{"covariance", Verdict(covariance.Verdict), covariance.Detail},
		{"state-space", Verdict(space.Verdict), space.Detail},
	}
}

func (p *Process) polynomial() Condition {
	if err := p.model().NotPolynomial; err != nil {
		return Condition{"polynomial", Fails, dag.Leaves(err)[0].Error()}
	}
	c := Condition{"polynomial", Holds, "the generator keeps the degree"}
	if prices := p.model().Prices(); prices != nil {
		c.Detail += " in log(" + strings.Join(prices, "), log(") + ")"
	}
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
