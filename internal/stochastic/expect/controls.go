package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// A payoff F(g) is strongly correlated with the polynomials g and g², whose means
// are exact. They are its control variates: a simulation need only estimate what a
// quadratic in g leaves unexplained.

// Bounds on the control variates, which must cost little beside the paths.
const (
	maxControlled    = 6
	controlMonomials = 20_000
	controlBits      = 30
	controlSeconds   = 0.1
)

// controls returns the polynomials under the functions of a payoff, with discount
// factors moved inside. A payoff that is a polynomial gets none, since it would
// be its own and nothing would be simulated.
func (r *reducer) controls(y *dag.Node) (polynomials []*dag.Node) {
	if r.kind(r.cancel(y)) == polynomial {
		return nil
	}
	dag.Walk(func(n *dag.Node) bool {
		same := func(p *dag.Node) bool { return r.x.Fingerprint(p) == r.x.Fingerprint(n) }
		if n.Has(dag.Random) && r.kind(n) == polynomial && len(polynomials) < maxControlled && r.model.NeedMomentsOf(n) == nil && !slices.ContainsFunc(polynomials, same) {
			polynomials = append(polynomials, n)
		}
		return r.kind(n) != polynomial
	}, r.scaled(y, unit(), true))
	return polynomials
}

// exactMean returns the expectation of an expanded polynomial, expanded on demand.
func (o Operator) exactMean(y *dag.Node, limit int) *dag.Node {
	return dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		means, err := moment.Expect(x, o.model, []*dag.Node{y}, min(limit, x.Monomials))
		if err != nil {
			return nil, err
		}
		return means[0], nil
	})
}
