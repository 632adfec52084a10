package process

import (
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// declare checks names and positions, and creates the factors and marks.
func (b *builder) declare() {
	taken := map[string]bool{"": true, dag.TimeName: true}
	claim := func(name string) {
		if taken[name] {
			b.errs = append(b.errs, fmt.Errorf("%q cannot name a factor or a mark: it is reserved or taken", name))
		}
		taken[name] = true
	}
	for _, f := range b.spec.Factors {
		claim(f.Name)
		b.AddFactor(model.Factor{Name: f.Name, Initial: initialValue(f)})
		b.fail(f.Initial, b.Names.Learn(dag.Var(f.Name), dag.Param(b.Factors[len(b.Factors)-1].Initial)))
		b.motions = max(b.motions, len(f.Noise))
	}
	for _, m := range b.spec.Marks {
		claim(m.Name)
	}
	d := len(b.Factors)
	for _, p := range b.spec.Correlations {
		if min(p.I, p.J) < 0 || max(p.I, p.J) >= b.motions || p.I == p.J {
			b.fail(p.Value, fmt.Errorf("a correlation needs two of the %d Brownian motions, not %d and %d", b.motions, p.I, p.J))
		}
	}
	for _, p := range b.spec.Covariations {
		if min(p.I, p.J) < 0 || max(p.I, p.J) >= d {
			b.fail(p.Value, fmt.Errorf("a covariation needs two of the %d factors, not %d and %d", d, p.I, p.J))
		}
	}
	for _, j := range b.spec.Jumps {
		if len(j.Size) > d {
			b.fail(j.Intensity, fmt.Errorf("a jump has %d sizes for %d factors", len(j.Size), d))
		}
	}
	var err error
	b.Marks, err = markSet(b.ctx, b.spec.Marks, b.Names)
	b.fail(expr.Expr{}, err)
}

// initialValue returns the input that holds a factor's initial value. The model
// language declares it in advance, since its dynamics may mention X(0).
func initialValue(f Factor) *dag.Input {
	n, name := bridge.Node(f.Initial), model.InitialName(f.Name)
	if n.Op == dag.OpParam && n.Name == name && n.Input.Tied {
		return n.Input
	}
	return &dag.Input{Name: name, Value: n, Tied: true, Range: dag.Bounds(f.Range).Interval(), Label: n.Label}
}
