package verify

import (
	"errors"
	"maps"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A generator that changes with the time has a matrix and eigenvalues at each date. Formulas
// show them as functions of t and of the steps, and there are no numbers.

var errChanging = dag.Hint(errors.New("the generator changes with the time, so its matrix and eigenvalues have formulas but no numbers"),
	"ask for them with --symbolic")

// withNamedSteps returns the structure in which each step is a symbol. That serves to show
// formulas, and not to refute a claim, since the symbol could take any value.
func (g *structure) withNamedSteps() *structure {
	if len(g.model.Steps) == 0 {
		return g
	}
	named := *g
	named.names = maps.Clone(g.names)
	for name := range g.model.Steps {
		named.names[name] = dag.Param(&dag.Input{Name: name})
	}
	return &named
}

// number returns an entry, unless it changes with the time.
func number(n *dag.Node) *dag.Node {
	if n.Has(dag.Unbound) {
		return dag.Invalid(errChanging)
	}
	return n
}
