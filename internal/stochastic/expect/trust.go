package expect

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Moments are by far the cheapest way to a short option on several factors, but they
// do not determine a price, and the error of a method that uses them is a guess from
// how it converges. That guess is sound where the law is a mild distortion of a normal
// one and the payoff does not look into its tails. It fails without a sign for rare
// jumps, lattices, power tails, poles and exponential growth.
//
// So when the method is left open, moments are two candidates. [nearlyNormal] trusts the
// guess, and applies only in the first case. [bounded] is the last resort everywhere
// else, and takes the range that all laws with those moments allow.

// byMoments is the name of both.
const byMoments = "moments"

type nearlyNormal struct{ *integral }

const (
	// momentSeconds is what a method of moments typically costs, the graphs included.
	momentSeconds = 0.01
	// A nearly normal law has an eighth moment of at most so many times the 105 of a
	// normal one. A lognormal law gets there at a total volatility of 0.38.
	heaviestEighth = 100
)

func (nearlyNormal) name() string { return byMoments }

func (m nearlyNormal) cost(_ context.Context, terms []term, _ sde.Goal) (float64, error) {
	if !m.regular {
		return 0, sde.Unsuited("they are trusted only for kinks and steps of a diffusion at finite dates")
	}
	return momentSeconds * float64(len(terms)), nil
}

func (m nearlyNormal) value(ctx context.Context, terms []term, _ sde.Goal, want request) (outcome, error) {
	const order, bits = 8, 10
	known, err := (&source{moments: m.moments, at: terms[0].at}).Moments(ctx, order, bits)
	if err != nil {
		return outcome{}, declined(err)
	}
	if known.Standard != nil && known.Standard[order].Value > heaviestEighth*105 {
		return outcome{}, sde.Unsuited("the law is too far from a normal one")
	}
	o, err := m.sum(ctx, pointsOf(terms), m.options, want)
	o.Warning = "" // a wide error is judged with those of the other candidates
	return o, declined(err)
}

type bounded struct{ *integral }

func (bounded) name() string { return byMoments }

func (m bounded) cost(context.Context, []term, sde.Goal) (float64, error) {
	// The bounds look far out, where package density would take such a product for zero.
	if slices.ContainsFunc(m.f.Steps, func(s sde.Step) bool { return s.Op == dag.OpMul && s.K == 1 }) {
		return 0, sde.Unsuited("the payoff multiplies exponentials that may overflow")
	}
	return math.Inf(1), nil
}

func (m bounded) value(ctx context.Context, terms []term, _ sde.Goal, want request) (outcome, error) {
	options := m.options
	options.Bounded = true
	o, err := m.sum(ctx, pointsOf(terms), options, want)
	o.Warning = ""
	o.How = "bounds that hold for every law with these moments"
	return o, declined(err)
}

func pointsOf(terms []term) []weighted {
	points := make([]weighted, len(terms))
	for i, t := range terms {
		points[i] = t.weighted
	}
	return points
}

// declined turns the errors by which moments give up into an [sde.Unsuited].
func declined(err error) error {
	for _, cause := range []error{density.ErrTooCostly, density.ErrInfiniteMoment, density.ErrUndetermined, density.ErrDomain} {
		if errors.Is(err, cause) {
			return sde.Unsuited(err.Error())
		}
	}
	return err
}

// isRegular reports whether p is made of kinks and steps in a diffusion at finite dates.
func (o Operator) isRegular(x *dag.Expander, p payoff) bool {
	regular := true
	dag.Walk(func(n *dag.Node) bool {
		if !n.Has(dag.Random | dag.Unbound) {
			return false
		}
		switch n.Op {
		case dag.OpVar, dag.OpAdd, dag.OpMul, dag.OpMax, dag.OpAbs, dag.OpStep, dag.OpPositive, dag.OpAfter:
		case dag.OpPowInt:
			regular = regular && n.K > 0
		case dag.OpState:
			regular = regular && n.Args[0].Op != dag.OpInf
		default:
			regular = false
		}
		return regular
	}, p.f, p.g, p.weight)
	for _, i := range reachedBy(o.model, p.g, p.weight) {
		for _, j := range o.model.Jumps {
			regular = regular && (j.Size[i].IsZero() || o.model.Vanishes(x, j.Intensity))
		}
	}
	return regular
}
