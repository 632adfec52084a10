package process

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// gatherChecks collects what the model requires of the parameters' values.
func (b *builder) gatherChecks() {
	defined := dag.Without(dag.Unbound, slices.Concat(b.written, b.Marks.Checks)...)
	for _, f := range b.Factors {
		defined = append(defined, dag.Param(f.Initial))
	}
	for _, j := range b.spec.Jumps {
		n := bridge.Node(j.Intensity)
		defined = append(defined, b.nonNegativeToday(n, n.Label, "the intensity is negative at the initial state: %s"))
	}
	b.Defined = dag.After(dag.Int(0), defined...)

	// Real loadings on semidefinite correlations give a semidefinite covariation,
	// so that needs a test of its own only where part of it is given directly.
	var semidefinite []*dag.Node
	if pairs := b.spec.Correlations; len(pairs) > 0 {
		semidefinite = append(semidefinite, b.semidefinite(b.Correlation, pairs, "the correlations are not positive semidefinite"))
	}
	for radicand, label := range b.radicands() {
		semidefinite = append(semidefinite, b.nonNegativeToday(radicand, label,
			"the covariance is not positive semidefinite at the initial state: a diffusion term takes the square root of the negative number %s"))
	}
	if pairs := b.spec.Covariations; len(pairs) > 0 {
		semidefinite = append(semidefinite, b.semidefinite(b.Covariation, pairs, "the covariations are not positive semidefinite at the initial state"))
	}
	b.Semidefinite = dag.After(dag.Int(0), semidefinite...)
}

// radicands yields what stands under each root in the loadings, as it was written,
// with the place of the root. A power with a constant exponent is one, since whole
// exponents have an operation of their own.
func (b *builder) radicands() iter.Seq2[*dag.Node, dag.Label] {
	return func(yield func(*dag.Node, dag.Label) bool) {
		more := true
		for _, f := range b.spec.Factors {
			for _, loading := range bridge.Nodes(f.Noise...) {
				dag.Walk(func(n *dag.Node) bool {
					isRoot := n.Op == dag.OpSqrt || n.Op == dag.OpPow && n.Args[0].Has(dag.Unbound) && n.Args[1].Op == dag.OpConst
					if more && isRoot {
						more = yield(n.Args[0], cmp.Or(n.Label, loading.Label))
					}
					return more
				}, loading)
			}
		}
	}
}

func (b *builder) nonNegativeToday(n *dag.Node, at dag.Label, format string) *dag.Node {
	if b.isSingularToday(n) {
		return dag.Int(0)
	}
	n = b.At(b.withDatedKinks(n), dag.Int(0))
	return dag.Labeled(dag.Require(n, dag.Rule{Relation: dag.IsNonNegative, Broken: func(v []float64) error {
		return fmt.Errorf(format, dag.Number(v[0]))
	}}, n), at)
}

// semidefinite returns the check of a matrix at the initial state. A failure is
// placed at the last of the pairs that the failing minor holds.
func (b *builder) semidefinite(matrix [][]sym.Expr, pairs []Pair, message string) *dag.Node {
	nodes := make([][]*dag.Node, len(matrix))
	zero := dag.Int(0)
	for i, row := range matrix {
		nodes[i] = slices.Repeat([]*dag.Node{zero}, len(row))
		for j, entry := range row[:i+1] {
			if !entry.IsZero() {
				nodes[i][j] = b.At(b.Names.Node(entry), zero)
				nodes[j][i] = nodes[i][j]
			}
		}
	}
	b.clearSingularRows(matrix, nodes)
	return model.Semidefinite(nodes, func(row int) error {
		at := pairs[0]
		for _, p := range pairs {
			if max(p.I, p.J) <= row {
				at = p
			}
		}
		return dag.At(bridge.Node(at.Value).Label, errors.New(message))
	})
}
