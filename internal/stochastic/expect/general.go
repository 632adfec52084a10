package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// GeneralMethods lists the methods that take a model that is not polynomial.
func GeneralMethods() []Method { return []Method{MonteCarlo, QuasiMonteCarlo, Grid} }

// checkMethod returns the reason why the model is not polynomial, if y reads a general
// factor and the options do not name one of the [GeneralMethods].
func (o Operator) checkMethod(x *dag.Expander, y *dag.Node) error {
	if !x.Symbolic && slices.Contains(GeneralMethods(), o.options.Method) {
		return nil
	}
	return o.model.NeedMomentsOf(y)
}

// general returns the expectation of a y that has no moments to start from. It goes whole
// to the method that the options name.
func (o Operator) general(r *reducer, y *dag.Node) (*dag.Node, error) {
	if err := o.checkMethod(r.x, y); err != nil {
		return nil, err
	}
	if o.options.Method == MonteCarlo {
		return o.simulate(r, y)
	}
	y = r.decideBarriers(y)
	if r.err != nil || !y.Has(dag.Random) {
		return y, r.err
	}
	return o.choose(r, r.cancel(y), nil, 1)
}
