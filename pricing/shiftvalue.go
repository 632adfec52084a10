package pricing

import (
	"context"
	"fmt"
	"sync"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
	"github.com/polyjump/polyjump/sym"
)

// The shift adds the integral of δ(s) E[ζ_s | t] to the discounted stock. No
// quadrature is needed for it. Let A_1 be the integral of ζ and A_(k+1) that of
// A_k. Integrating a piece of f by parts leaves the A_k at its two ends, and the
// A_k are factors of a larger polynomial process. The same goes for the integrals
// B_k of m ζ, since m is a linear function of moments, which solve linear equations.

// integrators is the market's model with those factors.
type integrators struct {
	*model.Model
	moments map[string]bool // the factors that are moments or the adjustment, and so not random
}

const (
	zetaIntegrals = 6 // a quartic times s - t
	meanIntegrals = 2
)

func integralName(of string, k int) string { return fmt.Sprintf("integral %d of %s", k+1, of) }

func (s *shift) prepareStock(ctx context.Context) {
	s.integrators = sync.OnceValues(func() (*integrators, error) {
		base, c := s.market.model, s.market.dividends
		extra, mean, err := meanRate(ctx, base, c)
		if err != nil {
			return nil, err
		}
		adjusting, phi := s.market.adjustment.asFactor()
		extra = append(extra, adjusting...)
		out := &integrators{moments: map[string]bool{}}
		for _, f := range extra {
			out.moments[f.Name] = true
		}
		zeta := dag.Mul(phi, s.market.discount.positiveProfile(), s.market.discount.value())
		chain := func(of string, drift *dag.Node, n int) {
			for k := range n {
				extra = append(extra, model.Integrator{Name: integralName(of, k), Initial: dag.Int(0), Drift: drift})
				drift = dag.Var(integralName(of, k))
			}
		}
		chain("zeta", zeta, zetaIntegrals)
		chain("mean", dag.Mul(mean, zeta), meanIntegrals)
		out.Model, err = base.Extend(ctx, extra)
		return out, err
	})
}

// meanRate returns the expected dividend rate in terms of factors that equal
// moments of the model, and those factors.
func meanRate(ctx context.Context, base *model.Model, c *flow) ([]model.Integrator, *dag.Node, error) {
	if err := base.NeedMoments(c.drift.Symbols()...); err != nil {
		return nil, nil, err
	}
	g, err := base.Generator.Reach(ctx, c.drift)
	if err != nil {
		return nil, nil, err
	}
	names := base.Generator.Factors()
	rate, err := sym.Collect(c.drift, names)
	if err != nil {
		return nil, nil, err
	}
	name := func(i int) string { return "mean of " + g.Monomial(i).Format(names) }
	var factors []model.Integrator
	var terms []*dag.Node
	for i := range g.Len() {
		f := model.Integrator{Name: name(i), Initial: dag.Int(1), Drift: dag.Int(0)}
		for v, e := range g.Monomial(i) {
			f.Initial = dag.Mul(f.Initial, dag.PowInt(dag.Param(base.Factors[v].Initial), e))
		}
		for j, entry := range g.Row(i) {
			f.Drift = dag.Add(f.Drift, dag.Mul(base.Names.Node(entry), dag.Var(name(j))))
		}
		factors = append(factors, f)
		terms = append(terms, dag.Mul(c.node(rate.Coef(g.Monomial(i))), dag.Var(f.Name)))
	}
	return factors, dag.Add(dag.Mul(c.growth(), dag.Add(terms...)), c.node(c.seasonal.Diff(dag.TimeName))), nil
}

// presentValue returns the integral over s > t of (s - t)^k δ(s) E[ζ_s | t], for
// k = 0 or 1.
func (s *shift) presentValue(k int, t *dag.Node) *dag.Node {
	return s.at(t, func(x *dag.Expander, c *fitted, piece int, t *dag.Node) (*dag.Node, error) {
		if piece == len(c.Pieces) {
			return dag.Int(0), nil
		}
		m, err := s.integrators()
		if err != nil {
			return nil, err
		}
		parts := byParts{m, c, k, t}
		later, err := model.IsLater(x, t)
		if err != nil {
			return nil, err
		}
		var sum *dag.Node
		if later && k == 0 {
			sum, err = parts.conditioned(x, piece)
		} else {
			sum = parts.sum(piece)
		}
		if err != nil {
			return nil, err
		}
		value, err := x.Expand(expect.New(m.Model).Given(t).E(sum))
		if err != nil {
			return nil, err
		}
		return dag.Rewrite(value, dag.Random, func(n *dag.Node) *dag.Node {
			switch {
			case n.Op != dag.OpState || s.market.model.Index(n.Name) >= 0:
				return nil
			case m.moments[n.Name]:
				return expect.New(m.Model).E(n)
			}
			return dag.Int(0)
		}), nil
	})
}

// byParts gives the terms that integrating (s - t)^k δ(s) ζ_s by parts leaves at
// the knots of a curve. The chains of integrals start from 0 at t.
type byParts struct {
	model *integrators
	curve *fitted
	k     int
	t     *dag.Node
}

// antiderivative returns one of (s - t)^k w(s) times what a chain of n integrals
// integrates, from the derivatives of w.
func (p byParts) antiderivative(of string, n int, w func(j int) *dag.Node, date *dag.Node) *dag.Node {
	var terms []*dag.Node
	for j := range n {
		derivative := w(j)
		if p.k == 1 {
			derivative = dag.Mul(dag.Sub(date, p.t), derivative)
			if j > 0 {
				derivative = dag.Add(derivative, dag.Mul(dag.Int(j), w(j-1)))
			}
		}
		terms = append(terms, dag.Mul(dag.Int(1-j%2*2), derivative, p.model.State(p.model.Index(integralName(of, j)), date)))
	}
	return dag.Add(terms...)
}

// after returns the term at the end of piece i. Inside the curve, f and its first
// three derivatives are continuous, so only the jump of the fourth is left.
func (p byParts) after(i int) *dag.Node {
	c := p.curve
	knot := c.Knot(i + 1)
	if i == len(c.Pieces)-1 {
		return dag.Add(
			p.antiderivative("zeta", zetaIntegrals, func(j int) *dag.Node { return c.Derivative(j+1, i, knot) }, knot),
			p.antiderivative("mean", meanIntegrals, func(j int) *dag.Node { return dag.Int(j - 1) }, knot),
		)
	}
	return p.antiderivative("zeta", zetaIntegrals, func(j int) *dag.Node {
		if j != 4 {
			return dag.Int(0)
		}
		return dag.Sub(c.Derivative(5, i, knot), c.Derivative(5, i+1, knot))
	}, knot)
}

// sum returns the sum of the terms after a piece and all later ones.
func (p byParts) sum(piece int) *dag.Node {
	var terms []*dag.Node
	for i := piece; i < len(p.curve.Pieces); i++ {
		terms = append(terms, p.after(i))
	}
	return dag.Add(terms...)
}

// conditioned returns the expectation of [byParts.sum], given the end of the piece,
// for k = 0. It does not depend on t, so the recursion from the last knot is shared
// by every date of an expansion, and n dates cost n steps plus one for each knot.
func (p byParts) conditioned(x *dag.Expander, piece int) (*dag.Node, error) {
	c := p.curve
	last := len(c.Pieces) - 1
	for i := last - len(c.sums); i >= piece; i-- {
		sum := p.after(i)
		if i < last {
			rest, err := moment.Conditional(x, p.model.Model, c.sums[last-i-1], c.Knot(i+1))
			if err != nil {
				return nil, err
			}
			sum = dag.Add(sum, rest)
		}
		sum, err := x.Expand(sum)
		if err != nil {
			return nil, err
		}
		c.sums = append(c.sums, sum)
	}
	return c.sums[last-piece], nil
}
