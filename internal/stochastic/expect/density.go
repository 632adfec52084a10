package expect

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Density returns the density of y at x.
func (o Operator) Density(y, x *dag.Node) *dag.Node {
	return o.ofLaw(y, x, "the point at which a density is taken", func(e *dag.Expander, y, x *dag.Node) (*dag.Node, error) {
		if !y.Has(dag.Random) {
			return nil, dag.Hint(errors.New("this is not random, so it has no density"), "take the factors at a date after today, as in density(X(1), x)")
		}
		l, err := o.newLaw(e, y)
		if err != nil {
			return nil, err
		}
		if l.onLattice && !e.Symbolic {
			return nil, dag.Hint(errors.New("this variable takes isolated values only, so it has no density"), askForProbability)
		}
		return call(densityMethod{l, x}, y, x), nil
	}).Printed("density($0, $1)")
}

const askForProbability = "ask for a probability, as in P[Y <= x]"

// A densityMethod is the [method] of a density at x.
type densityMethod struct {
	*law
	x *dag.Node
}

func (densityMethod) noise() float64 { return 1e-11 }

// sum finds the step for the first term, and uses it for all.
func (m densityMethod) sum(ctx context.Context, terms []weighted, want request) (dag.Estimate, error) {
	s := &stepSearch{law: m.law, at: terms[0].at}
	var err error
	s.x, s.xError, err = valueOf(ctx, s.at, m.x)
	if err != nil {
		return dag.Estimate{}, err
	}
	s.extent, err = m.extent.at(ctx, s.at)
	if err != nil {
		return dag.Estimate{}, err
	}
	found, err := s.run(ctx)
	if err != nil || len(terms) == 1 && terms[0].weight == 1 {
		return found.Estimate, err
	}
	centres := make([]weighted, len(terms))
	for i, t := range terms {
		x, _, err := valueOf(ctx, t.at, m.x)
		if err != nil {
			return dag.Estimate{}, err
		}
		centres[i] = weighted{t.weight, t.at.Shifted(m.threshold, x)}
	}
	total, err := s.slope(ctx, centres, found.step, want)
	return total.Estimate, err
}
