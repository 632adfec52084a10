package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// GeneralMethods lists the methods that take a model that is not polynomial.
func GeneralMethods() []Method { return []Method{MonteCarlo, QuasiMonteCarlo, Grid} }

// general returns the expectation of a y that has no moments to start from, for the
// reason given. The payoff goes whole to the method that the options name.
func (o Operator) general(r *reducer, y *dag.Node, reason error) (*dag.Node, error) {
	switch {
	case r.x.Symbolic || !slices.Contains(GeneralMethods(), o.options.Method):
		return nil, reason
	case o.options.Method == MonteCarlo:
		return o.simulate(r, y)
	}
	return o.choose(r, r.cancel(y), nil, 1)
}
