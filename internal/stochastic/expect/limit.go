package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// uniformly returns the mean of a reduction's polynomial part, behind a check that it may be
// added to those of the other terms.
//
// At the infinite date a moment is a limit of means, while the methods take the mean under
// the limiting law. The two differ for a martingale that dies out: its mean stays, on ever
// rarer paths. They agree if the squares have a limit too, for then the variable is uniformly
// integrable.
func (d *reduction) uniformly(mean *dag.Node) (*dag.Node, error) {
	others := slices.Clone(d.rest)
	for _, p := range d.payoffs {
		others = append(others, p.g, p.weight)
	}
	endless := false
	dag.Walk(func(n *dag.Node) bool {
		endless = endless || n.Op == dag.OpState && n.Args[0].Op == dag.OpInf
		return n.Has(dag.Random)
	}, others...)
	if !endless {
		return mean, nil
	}
	plain := dag.Add(d.plain...)
	if forgets, err := moment.Forgets(d.x, d.model, plain); forgets || err != nil {
		return mean, err
	}
	squares, err := moment.Expect(d.x, d.model, []*dag.Node{dag.PowInt(plain, 2)}, d.x.Monomials)
	if err != nil {
		return nil, err
	}
	return dag.After(mean, squares[0]), nil
}
