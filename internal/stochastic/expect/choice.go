package expect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A candidate is a way to value an expectation, from moments or from the generator.
type candidate interface {
	name() Method
	// cost estimates the seconds that it takes to meet a goal. If the candidate does
	// not apply, the error is an [sde.Unsuited].
	cost(ctx context.Context, terms []term, goal sde.Goal) (float64, error)
	// value returns the sum of the terms; like is as in [method].
	value(ctx context.Context, terms []term, goal sde.Goal, like *dag.Estimate) (outcome, error)
}

// A term is an expectation at a point, with its weight in a sum.
type term struct {
	weighted
	*sde.Expectation
	unbound error // why the expectation is nil
}

// An outcome is what a candidate found.
type outcome struct {
	sde.Result
	method  string
	moments int
}

// A choice is the [method] that takes the cheapest candidate that meets the tolerance.
type choice struct {
	options    Options
	problem    *problem
	unbound    error // why the problem is nil
	candidates []candidate
}

const (
	defaultTolerance = 1e-6
	budget           = 3.0
)

// choose returns the node of the expectation of y by the operator's method.
func (o Operator) choose(r *reducer, y *dag.Node) (*dag.Node, error) {
	c := &choice{options: o.options}
	if c.problem, c.unbound = o.newProblem(r, y); c.unbound != nil && !isUnsuited(c.unbound) {
		return nil, c.unbound
	}
	for _, s := range sharedSolvers(r.x) {
		if o.options.Method == Auto || o.options.Method == s.method {
			c.candidates = append(c.candidates, s)
		}
	}
	return call(c, y), nil
}

func isUnsuited(err error) bool {
	_, unsuited := errors.AsType[sde.Unsuited](err)
	_, unsupported := errors.AsType[*dag.UnsupportedError](err)
	return unsuited || unsupported
}

func (c *choice) noise() float64 { return 1e-14 }

func (c *choice) defined(ctx context.Context, at dag.Point) bool {
	_, err := c.bind(ctx, []weighted{{1, at}})
	return err == nil
}

func (c *choice) bind(ctx context.Context, points []weighted) ([]term, error) {
	terms := make([]term, len(points))
	for i, p := range points {
		terms[i] = term{weighted: p, unbound: c.unbound}
		if c.problem == nil {
			continue
		}
		var err error
		if terms[i].Expectation, err = c.problem.bind(ctx, p.at); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (c *choice) sum(ctx context.Context, points []weighted, like *dag.Estimate) (dag.Estimate, error) {
	terms, err := c.bind(ctx, points)
	if err != nil {
		return dag.Estimate{}, err
	}
	goal := sde.Goal{Tolerance: cmp.Or(c.options.Tolerance, defaultTolerance), Seconds: budget}
	if like != nil {
		goal.Absolute = max(like.Error, goal.Tolerance*math.Abs(like.Value))
	}
	type bid struct {
		candidate
		seconds float64
	}
	var bids []bid
	var reasons []string
	for _, k := range c.candidates {
		seconds, err := k.cost(ctx, terms, goal)
		if isUnsuited(err) {
			reasons = append(reasons, err.Error())
			continue
		}
		if err != nil {
			return dag.Estimate{}, err
		}
		bids = append(bids, bid{k, seconds})
	}
	slices.SortStableFunc(bids, func(a, b bid) int { return cmp.Compare(a.seconds, b.seconds) })
	for _, b := range bids {
		o, err := b.value(ctx, terms, goal, like)
		if isUnsuited(err) {
			reasons = append(reasons, err.Error())
			continue
		}
		return dag.Estimate{Value: o.Value, Error: o.Error, Method: o.method, Warning: o.Warning}, err
	}
	return dag.Estimate{}, errors.New("the method " + c.options.Method.String() + " cannot value this payoff: " + strings.Join(reasons, "; "))
}
