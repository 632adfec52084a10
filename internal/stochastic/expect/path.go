package expect

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A path is the meaning of a [dag.Path]: the highest value of a course, or its value at the best
// time to stop. The mean of the second is the value of an option with early exercise.
type path struct {
	*course
	stopped bool
	// start is the course's value today, if it begins then and is not stopped.
	start *dag.Node
}

type pathKey struct{ *dag.Detail }

// pathOf returns the meaning of a node with OpPath.
func pathOf(x *dag.Expander, n *dag.Node) *path {
	return dag.Shared(x, pathKey{n.Detail}, func() *path { return nil })
}

// node returns the random variable of a path, which is the same for equal paths. If the course is
// not random, it is the highest value.
func (p *path) node(x *dag.Expander, text string) *dag.Node {
	if !slices.ContainsFunc(p.samples(), func(y *dag.Node) bool { return y.Has(dag.Random) }) {
		return p.peak(x)
	}
	type key string
	prints := p.fingerprints(x)
	for _, date := range p.dates {
		prints = append(prints, x.Fingerprint(date))
	}
	args := p.dependencies()
	create := func() *dag.Node {
		n := dag.Path(text, args...)
		dag.Shared(x, pathKey{n.Detail}, func() *path { return p })
		return n
	}
	if x.Symbolic {
		return create() // without its periods, a course cannot be told from another
	}
	// Each occurrence has arguments of its own, for the sake of their labels.
	return dag.Shared(x, key(fmt.Sprint(p.stopped, p.continuous, prints)), create).With(args...)
}

// pathsIn returns the different nodes with OpPath in a random variable.
func pathsIn(y *dag.Node) (nodes []*dag.Node) {
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpPath && indexOfPath(nodes, n) < 0 {
			nodes = append(nodes, n)
		}
		return n.Op != dag.OpPath && n.Has(dag.Random)
	}, y)
	return nodes
}

func indexOfPath(nodes []*dag.Node, n *dag.Node) int {
	return slices.IndexFunc(nodes, func(m *dag.Node) bool { return m.Detail == n.Detail })
}

func holdsPath(y *dag.Node) bool { return dag.Find(y, dag.OpPath, dag.Random) != nil }

// readsOnlyPaths reports whether a random variable reads no factor but through a path.
func readsOnlyPaths(y *dag.Node) bool {
	only := true
	dag.Walk(func(n *dag.Node) bool {
		only = only && n.Op != dag.OpState
		return only && n.Op != dag.OpPath && n.Has(dag.Random)
	}, y)
	return only
}

// datesOfPaths returns the dates after today of some nodes with OpPath.
func datesOfPaths(x *dag.Expander, nodes []*dag.Node) (dates []*dag.Node) {
	for _, n := range nodes {
		dates = append(dates, pathOf(x, n).dates...)
	}
	return slices.DeleteFunc(dates, (*dag.Node).IsZero)
}

// A pathTemplate is a path within a problem.
type pathTemplate struct {
	*courseTemplate
	stopped  bool
	from, to int // the indices of its first and last date, as in an [sde.Extreme]
}

func (p *problem) layOutPath(x *dag.Expander, n *dag.Node) pathTemplate {
	path := pathOf(x, n)
	return pathTemplate{
		courseTemplate: path.layOut(x, p.binder.Index),
		stopped:        path.stopped,
		from:           p.line.Position(path.dates[0]) - 1,
		to:             p.line.Position(path.last()) - 1,
	}
}

// addTo puts the path at a point into an expectation.
func (t pathTemplate) addTo(ctx context.Context, at dag.Point, e *sde.Expectation) error {
	f, err := t.bind(ctx, at)
	if err != nil {
		return err
	}
	if t.stopped {
		e.Payoff = sde.Function{}
		e.Exercise = &sde.Exercise{Reward: f, Today: t.from < 0, Anytime: t.continuous}
	} else {
		e.Extremes = append(e.Extremes, sde.Extreme{Of: f, From: t.from, To: t.to})
	}
	return nil
}
