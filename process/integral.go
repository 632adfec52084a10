package process

import (
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// Integral returns the integral over time, from one date to another, of a function g of
// the undated factors and [expr.Time]. It is a random variable, or a number if g reads no
// random factor. If g is a polynomial in the factors, its moments are exact.
func (p *Process) Integral(g, from, to expr.Expr) expr.Expr {
	return p.build(func() *dag.Node {
		m := p.model()
		integral := m.Integral(bridge.Node(g), bridge.Node(from), bridge.Node(to))
		if m.IsKnownToday(bridge.Node(g)) {
			return expect.New(m).E(integral)
		}
		return integral
	})
}
