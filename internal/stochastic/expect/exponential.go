package expect

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/sym"
)

// The generator maps exp(u·x) to c(x) exp(u·x), with
//
//	c = u·b + ½ u'a u + Σ λ E[exp(u·J) - 1]
//
// for the drift b, the covariation a, and jumps of sizes J at the intensities λ. If c is
// a constant, as it is for the logarithm of a price, exp(u·X(t) - c t) is a local
// martingale. It is a martingale, and has the mean exp(u·X(0)), if the factors do not
// explode under the measure that it defines (Cheridito, Filipović and Yor, "Equivalent and
// absolutely continuous measure changes for jump-diffusion processes", 2005). Under that
// measure the drift is b + a u, and jumps are weighted by exp(u·J). So it is enough that
// a u grows at most linearly, and that u·J does not depend on the state. That holds in
// affine models and for bounded coefficients, and fails where a lognormal volatility is
// correlated with the price. A factor that occurs in no coefficient cannot explode by
// itself, so its own drift does not matter.

// exponentialMean returns the mean of a product of exponentials of dated factors, or nil
// if it is no such product or its mean does not follow as above.
func (r *reducer) exponentialMean(p product) *dag.Node {
	var exponents []*dag.Node
	for _, f := range p.powers {
		if f.base.Op != dag.OpExp {
			return nil
		}
		exponents = append(exponents, dag.Mul(dag.Int(f.k), f.base.Args[0]))
	}
	exponent := r.affine(dag.Add(exponents...))
	line, err := moment.NewTimeline(r.x, r.model, exponent.atoms)
	if err != nil || slices.ContainsFunc(exponent.atoms, func(n *dag.Node) bool { return n.Op != dag.OpState || n.Args[0].Op == dag.OpInf }) {
		return nil
	}
	names := maps.Clone(r.model.Names)
	logarithm := []*dag.Node{exponent.constant}
	// Going back in time, u gathers the coefficients of the dates that have been passed.
	u := make([]sym.Expr, len(r.model.Factors))
	for date := line.Last(); date > 0; date-- {
		for k, state := range exponent.atoms {
			if line.Position(state.Args[0]) != date {
				continue
			}
			coef := exponent.coefs[k]
			if coef.Has(dag.Heavy|dag.Approximate) || names.Learn(coef) != nil {
				return nil
			}
			form, err := exact.Opaque().Scalar(r.x.Context(), coef)
			if err != nil {
				return nil
			}
			i := r.model.Index(state.Name)
			u[i] = u[i].Add(form)
			logarithm = append(logarithm, dag.Mul(coef, r.model.State(i, dag.Int(0))))
		}
		rate, checks, ok := r.exponentialRate(u)
		// The checks on the marks know the model's own parameters only.
		if !ok || checks != nil && len(names) > len(r.model.Names) {
			return nil
		}
		logarithm = append(logarithm, dag.Mul(dag.After(names.Node(rate), checks...), dag.Sub(line.Dates[date], line.Dates[date-1])))
	}
	return dag.Mul(p.scale, dag.Exp(dag.Add(logarithm...)))
}

// exponentialRate returns c, with the checks that it is finite. It reports whether c is
// constant and gives a martingale.
func (r *reducer) exponentialRate(u []sym.Expr) (rate sym.Expr, checks []*dag.Node, ok bool) {
	m := r.model
	var read []int
	for i := range u {
		if !u[i].IsZero() {
			read = append(read, i)
		}
	}
	dot := func(v []sym.Expr) (sum sym.Expr) {
		for _, i := range read {
			sum = sum.Add(u[i].Mul(v[i]))
		}
		return sum
	}
	reached := sde.Reached(m, read)
	for _, i := range reached {
		tilt := dot(m.Covariation[i])
		if !r.growsLinearly(tilt) && r.occursIn(reached, m.Factors[i].Name) {
			return rate, nil, false
		}
		rate = rate.Add(u[i].Mul(m.Factors[i].Drift.Add(tilt.Quo(sym.Int(2)))))
	}
	for _, j := range m.Jumps {
		size := dot(j.Size)
		weight, finite, err := m.Marks.Mean(sym.Exp(size))
		if err != nil || r.holdsFactor(size) || !size.IsZero() && !r.growsLinearly(j.Intensity) {
			return rate, nil, false
		}
		rate = rate.Add(j.Intensity.Mul(weight.Sub(sym.Int(1))))
		checks = append(checks, finite...)
	}
	return rate, checks, rate.Err() == nil && !r.holdsFactor(rate)
}

func (r *reducer) holdsFactor(a sym.Expr) bool {
	return slices.ContainsFunc(r.model.Generator.Factors(), a.Has)
}

// growsLinearly reports whether a polynomial has a degree of at most 1 in the random
// factors whose ranges are not bounded.
func (r *reducer) growsLinearly(a sym.Expr) bool {
	var unbounded []string
	for _, f := range r.model.Factors {
		if !f.Deterministic && (f.Initial.Range.Lower.At == nil || f.Initial.Range.Upper.At == nil) {
			unbounded = append(unbounded, f.Name)
		}
	}
	p, err := sym.Collect(a, unbounded)
	return err == nil && p.Degree() <= 1
}

// occursIn reports whether a name occurs in the coefficients of some factors.
func (r *reducer) occursIn(factors []int, name string) bool {
	m := r.model
	for _, i := range factors {
		coefficients := []sym.Expr{m.Factors[i].Drift}
		for _, j := range factors {
			coefficients = append(coefficients, m.Covariation[i][j])
		}
		for _, j := range m.Jumps {
			coefficients = append(coefficients, j.Intensity, j.Size[i])
		}
		if slices.ContainsFunc(coefficients, func(a sym.Expr) bool { return a.Has(name) }) {
			return true
		}
	}
	return false
}
