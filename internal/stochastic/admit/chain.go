package admit

import (
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// Factors that take only steps of fixed sizes are a chain, which may visit few points of
// their box. The indicators of n regimes visit n. From most other points a switch would
// take one of them past 1, so such a counterexample counts for nothing.

// The states of a chain are listed up to these bounds.
const (
	maxChainStates = 256
	maxChainTrials = 1 << 14 // of a move in a state
)

// A chain is some factors that move by jumps alone.
type chain struct {
	names []string
	start sign.Point
	moves []move
}

// A move is a source of jumps as a chain sees it, at the parameters' values.
type move struct {
	intensity sym.Expr
	steps     sign.Point // those that are not 0
}

// chainOf returns the chain of a factor that moves by jumps alone, from a known start. It
// takes in each other such factor that one of its intensities depends on.
func (j *Judge) chainOf(factor int) chain {
	m := j.model
	c := chain{names: []string{m.Factors[factor].Name}, start: sign.Point{}}
	moveOf := map[int]int{} // by source
	for n := 0; n < len(c.names); n++ {
		name := c.names[n]
		i := m.Index(name)
		c.start[name] = j.start[name]
		for source, jump := range m.Jumps {
			if jump.Size[i].IsZero() {
				continue
			}
			if _, known := moveOf[source]; !known {
				moveOf[source] = len(c.moves)
				c.moves = append(c.moves, move{j.Bind(jump.Intensity), sign.Point{}})
			}
			mv := c.moves[moveOf[source]]
			mv.steps[name] = j.Bind(jump.Size[i])
			for _, other := range mv.intensity.Symbols() {
				if _, hasStart := j.start[other]; hasStart && !slices.Contains(c.names, other) && j.movesByJumpsAlone(m.Index(other)) {
					c.names = append(c.names, other)
				}
			}
		}
	}
	return c
}

// keeps reports whether the states of the chain could all be listed, and each meets a
// bound condition. A move is taken unless its intensity is 0 whatever the other factors are.
func (c chain) keeps(inside sign.Condition) bool {
	states := []sign.Point{c.start}
	seen := map[string]bool{c.key(c.start): true}
	for n := 0; n < len(states); n++ {
		if len(states) > maxChainStates || len(states)*len(c.moves) > maxChainTrials {
			return false
		}
		// A condition that depends on other factors too has no sign.
		if s, err := sign.Of(inside.Expr.Substitute(states[n])); err != nil || s&^inside.Relation != 0 {
			return false
		}
		for _, mv := range c.moves {
			if mv.intensity.Substitute(states[n]).IsZero() {
				continue
			}
			next := maps.Clone(states[n])
			for name, step := range mv.steps {
				next[name] = next[name].Add(step)
			}
			if key := c.key(next); !seen[key] {
				seen[key] = true
				states = append(states, next)
			}
		}
	}
	return true
}

// key returns a state in comparable form.
func (c chain) key(state sign.Point) string {
	var b strings.Builder
	for _, name := range c.names {
		if !state[name].IsZero() {
			b.WriteString(state[name].String())
		}
		b.WriteByte(';')
	}
	return b.String()
}
