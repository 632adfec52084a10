package process

import (
	"fmt"
	"maps"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A switch is a step in the state, such as (X > 0). It has no normal form, so it becomes a
// symbol s that the model's names map back to it. A symbol alone would pass for a parameter.
// But s is 0 or 1, so it equals max(s, -|X|), and that shows which factors it reads.

// switches are those of a specification.
type switches struct {
	byName map[string]*dag.Node
	texts  []string // in pairs: how a normal form prints one, and its name
}

// nameSwitches returns a coefficient with each switch written in that way.
func (b *builder) nameSwitches(coefficient *dag.Node) *dag.Node {
	return dag.Rewrite(coefficient, dag.Unbound, func(n *dag.Node) *dag.Node {
		switch {
		case n.Op != dag.OpStep && !n.IsPiecewise(), !n.Args[0].Has(dag.Unbound), n.Args[0].IsOfTime():
			return nil
		case n.IsPiecewise():
			return b.nameSwitches(n.Steps())
		}
		name := dag.Text(n)
		if len(name) > longestName {
			name = fmt.Sprintf("(switch %d)", len(b.switches.byName)+1)
		}
		if b.switches.byName == nil {
			b.switches.byName = map[string]*dag.Node{}
		}
		b.switches.byName[name] = n
		written := dag.Max(dag.Var(name), dag.Neg(dag.Abs(b.nameSwitches(n.Args[0]))))
		if a, err := b.forms.Scalar(b.ctx, written); err == nil {
			b.switches.texts = append(b.switches.texts, a.String(), name)
		}
		return written
	})
}

// publishSwitches makes the symbols of the switches stand for them, once all coefficients
// have been read.
func (b *builder) publishSwitches() { maps.Copy(b.Names, b.switches.byName) }

// plain returns a message with each switch in it as its name alone.
func (s switches) plain(message string) string {
	return strings.NewReplacer(s.texts...).Replace(message)
}
