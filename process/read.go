package process

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A scope says which variables a coefficient may hold.
type scope int

const (
	withTimeOnly scope = iota
	withState
	withMarks
)

// form returns the normal form of a coefficient.
func (b *builder) form(x expr.Expr, what string, allowed scope) sym.Expr {
	n := bridge.Node(x)
	if n.IsZero() {
		return sym.Expr{}
	}
	if n.Op == dag.OpConst {
		return sym.Rat(n.Rat)
	}
	b.written = append(b.written, n)
	var err error
	dag.Walk(func(v *dag.Node) bool {
		if v.Op != dag.OpVar || err != nil {
			return v.Has(dag.Unbound)
		}
		isState := v.Name == dag.TimeName || b.Index(v.Name) >= 0
		switch isMark := slices.ContainsFunc(b.spec.Marks, func(m Mark) bool { return m.Name == v.Name }); {
		case !isState && !isMark:
			err = dag.At(v.Label, fmt.Errorf("%s is neither a factor nor a mark", v.Name))
		case allowed == withTimeOnly && !v.IsTime():
			err = dag.At(v.Label, fmt.Errorf("%s may depend on parameters and the time only, not on %s", what, v.Name))
		case isMark && allowed != withMarks:
			err = dag.At(v.Label, dag.Hint(fmt.Errorf("the mark %s stands in %s, but it has a value only at a jump", v.Name, what),
				fmt.Sprintf("its mean is E[%s]", v.Name)))
		}
		return false
	}, n)
	var a sym.Expr
	if err == nil {
		a, err = b.withTime(b.nameSwitches(n))
	}
	b.fail(x, err)
	return a
}

// read takes the normal forms of all coefficients, which adds the hidden factors.
func (b *builder) read() {
	for i, f := range b.spec.Factors {
		drift, noise := b.form(f.Drift, "a drift", withState), make([]sym.Expr, b.motions)
		for k, loading := range f.Noise {
			noise[k] = b.form(loading, "a diffusion term", withState)
		}
		b.Factors[i].Drift = drift
		b.Factors[i].Noise = noise
	}
	for _, j := range b.spec.Jumps {
		jump := model.Jump{Intensity: b.form(j.Intensity, "an intensity", withState)}
		for _, size := range j.Size {
			jump.Size = append(jump.Size, b.form(size, "a jump size", withMarks))
		}
		b.Jumps = append(b.Jumps, jump)
	}
	direct := make([]sym.Expr, len(b.spec.Covariations))
	for k, p := range b.spec.Covariations {
		direct[k] = b.form(p.Value, "a covariation", withState)
	}
	b.Correlation = square(b.motions)
	for k := range b.motions {
		b.Correlation[k][k] = sym.Int(1)
	}
	for _, p := range b.spec.Correlations {
		rho := b.form(p.Value, "a correlation", withTimeOnly)
		b.Correlation[p.I][p.J], b.Correlation[p.J][p.I] = rho, rho
	}

	d := len(b.Factors)
	for k := range b.Jumps {
		b.Jumps[k].Size = append(b.Jumps[k].Size, make([]sym.Expr, d-len(b.Jumps[k].Size))...)
	}
	if len(direct) > 0 {
		b.Direct = square(d)
	}
	for k, p := range b.spec.Covariations {
		sum := b.Direct[p.I][p.J].Add(direct[k])
		b.Direct[p.I][p.J], b.Direct[p.J][p.I] = sum, sum
	}
}

func square(n int) [][]sym.Expr {
	return slices.Collect(slices.Chunk(make([]sym.Expr, n*n), max(n, 1)))
}
