package dsl

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// An Explanation is what a result was compiled to. Its texts are for people to read.
type Explanation struct {
	Steps   []Step `json:"steps"`
	Omitted int    `json:"omitted,omitempty"` // further steps, none of them larger
	// Precision is the bits of the numbers in which the result was put together.
	Precision int `json:"precision"`
}

// A Step is one expectation in a result.
type Step struct {
	What   string `json:"what"` // in words, with the polynomial
	Method string `json:"method"`
	// Moments and their Precision in bits are given for a density.
	Moments   int   `json:"moments,omitempty"`
	Precision int   `json:"precision,omitempty"`
	Legs      []Leg `json:"legs,omitempty"`
	// Why says how the method went about it, and why no other was taken, a line each.
	Why []string `json:"why,omitempty"`
}

// A Leg is a stretch between two dates, with the subspace used on it.
type Leg struct {
	From      string `json:"from"`
	To        string `json:"to"`
	Monomials int    `json:"monomials"`
	Entries   int    `json:"entries"`
}

// How many exact steps are worth reading, and how many of a step's first legs.
const (
	explainedSteps = 6
	explainedLegs  = 24
)

// explain describes a result that has been evaluated at a point.
func explain(ctx context.Context, at *eval.Point, n *dag.Node, r eval.Result) (*Explanation, error) {
	root, err := at.Expanded(ctx, n)
	if err != nil {
		return nil, err
	}
	out := &Explanation{Precision: r.Precision()}
	for native, e := range at.Estimates(root) {
		y, moments := expect.Underlying(native, e)
		if y == nil {
			continue
		}
		text, measure, err := expect.DescribeUnderlying(ctx, at, native, e)
		if err != nil {
			return nil, err
		}
		if measure != "" {
			text += ", under the measure with the density " + measure
		}
		step := Step{What: expect.Quantity(native) + " of " + text, Method: e.Method, Moments: e.Moments}
		if e.Account != nil {
			step.Why = e.Account.Lines()
		}
		if moments != nil {
			step.What = "a function of g = " + text
			step.Precision = at.Precision(ctx, moments)
			moments, err = at.Expanded(ctx, moments)
			if err != nil {
				return nil, err
			}
			flows := slices.DeleteFunc(slices.Concat(flowsOf(moments)...), func(f *dag.Node) bool { return f.Leg.Of != y })
			step.Legs, err = legs(ctx, at, flows)
			if err != nil {
				return nil, err
			}
		}
		out.Steps = append(out.Steps, step)
	}
	groups := flowsOf(root)
	slices.SortStableFunc(groups, func(a, b []*dag.Node) int { return cmp.Compare(b[0].K, a[0].K) })
	for _, flows := range groups {
		if len(out.Steps) >= explainedSteps {
			out.Omitted++
			continue
		}
		step, err := exactStep(ctx, at, flows)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(out.Steps, func(s Step) bool { return s.What == step.What && slices.Equal(s.Legs, step.Legs) }) {
			out.Steps = append(out.Steps, step)
		}
	}
	return out, nil
}

// flowsOf returns the flows in a graph by the expectation that they belong to,
// the latest first.
func flowsOf(root *dag.Node) (groups [][]*dag.Node) {
	index := map[*dag.Node]int{}
	dag.Walk(func(n *dag.Node) bool {
		if n.Detail != nil && n.Leg.Of != nil {
			if _, ok := index[n.Leg.Of]; !ok {
				index[n.Leg.Of] = len(groups)
				groups = append(groups, nil)
			}
			groups[index[n.Leg.Of]] = append(groups[index[n.Leg.Of]], n)
		}
		return n.Has(dag.Heavy)
	}, root)
	return groups
}

func exactStep(ctx context.Context, at *eval.Point, flows []*dag.Node) (Step, error) {
	leg := flows[0].Leg
	text, err := expect.Describe(ctx, at, leg.Of, leg.To == nil)
	if err != nil {
		return Step{}, err
	}
	step := Step{What: "the mean of " + text, Method: eval.Exact}
	if leg.To == nil {
		step.What = "the present value of the stream " + text
	}
	step.Legs, err = legs(ctx, at, flows)
	return step, err
}

func legs(ctx context.Context, at *eval.Point, flows []*dag.Node) (list []Leg, err error) {
	for _, f := range slices.Backward(flows) {
		leg := Leg{From: "t", To: "inf", Monomials: f.K, Entries: f.K + len(f.Pattern.Col)}
		if f.Leg.To != nil {
			leg.From, err = expect.Date(ctx, at, f.Leg.From)
			if err != nil {
				return nil, err
			}
			leg.To, err = expect.Date(ctx, at, f.Leg.To)
			if err != nil {
				return nil, err
			}
		}
		if len(list) < explainedLegs && !slices.Contains(list, leg) {
			list = append(list, leg)
		}
	}
	start := func(leg Leg) float64 {
		date, _ := strconv.ParseFloat(leg.From, 64) // a stream starts at t, and comes first
		return date
	}
	slices.SortStableFunc(list, func(a, b Leg) int { return cmp.Compare(start(a), start(b)) })
	return list, nil
}
