package expect

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A clock tells how expanded numbers depend on the time of a [period].
type clock struct {
	x     *dag.Expander
	now   *dag.Node
	reads map[*dag.Node]bool
}

func newClock(x *dag.Expander, now *dag.Node) clock { return clock{x, now, map[*dag.Node]bool{}} }

// isRead reports whether the time occurs in n, other than in a check.
func (c clock) isRead(n *dag.Node) bool {
	read, known := c.reads[n]
	switch {
	case known || !n.Has(dag.Varying):
		return read
	case n.Op == dag.OpInput:
		read = n.Input == c.now.Input
	case n.Op == dag.OpAfter:
		read = c.isRead(n.Args[0])
	default:
		for _, a := range n.Args {
			read = read || c.isRead(a)
		}
	}
	c.reads[n] = read
	return read
}

// at returns a number at another time, without its checks.
func (c clock) at(n, time *dag.Node) *dag.Node {
	return dag.Rewrite(n, dag.Varying, func(n *dag.Node) *dag.Node {
		switch {
		case n.Op == dag.OpAfter:
			return c.at(n.Args[0], time)
		case n.Op == dag.OpInput && n.Input == c.now.Input:
			return time
		case n.Op == dag.OpInput || n.Op == dag.OpNative:
			return n
		}
		return nil
	})
}

// moves reports whether a number changes with the time.
func (c clock) moves(n *dag.Node) bool {
	return c.isRead(n) && c.x.Fingerprint(n) != c.x.Fingerprint(c.at(n, c.now.Input.Value))
}

// zeroOf reports whether a number is affine in the time, and returns the date at which it is
// zero. That is nil if the slope is zero.
func (c clock) zeroOf(n *dag.Node) (date *dag.Node, affine bool) {
	start := c.at(n, dag.Int(0))
	slope := dag.Sub(c.at(n, dag.Int(1)), start)
	if c.x.Fingerprint(n) != c.x.Fingerprint(dag.Add(start, dag.Mul(slope, c.now))) {
		return nil, false
	}
	if sign, err := c.x.Side(slope); sign == 0 || err != nil {
		return nil, err == nil
	}
	return dag.Neg(dag.Quo(start, slope)), true
}

// edgesIn returns the dates at which the numbers in y have steps or kinks. The messages call y by a name.
func (c clock) edgesIn(y *dag.Node, name string) (dates []*dag.Node, err error) {
	dag.Walk(func(n *dag.Node) bool {
		if err != nil || !c.isRead(n) || n.Op == dag.OpState {
			return false
		}
		var under *dag.Node
		switch {
		case n.Op == dag.OpNative:
			err = dag.At(n.Label, fmt.Errorf("%s holds a number that changes with the time t and needs a numerical method", name))
		case n.Has(dag.Random):
		case n.Op == dag.OpStep || n.Op == dag.OpAbs:
			under = n.Args[0]
		case n.Op == dag.OpMax:
			under = dag.Sub(n.Args[0], n.Args[1])
		}
		if under == nil {
			return true
		}
		switch date, affine := c.zeroOf(under); {
		case date != nil:
			dates = append(dates, date)
		case !affine && n.Op == dag.OpStep:
			err = dag.At(n.Label, dag.Hint(fmt.Errorf("%s jumps in the time, at dates that are not written out", name),
				"compare t itself with a date, as in (t > 0.5), or use piecewise"))
		}
		return true
	}, y)
	return dates, err
}
