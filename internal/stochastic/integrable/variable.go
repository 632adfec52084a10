package integrable

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// ofOneVariable judges a step that reads one factor at one date, by what is known of its law.
func (r refutation) ofOneVariable(i int) finding {
	if len(r.reads[i]) != 1 || r.stationary(r.reads[i][0].date) {
		return finding{}
	}
	v, f := r.reads[i][0], r.function(i)
	if found := r.atAtoms(f, v); found.found() {
		return found
	}
	if law := r.lighterLaw(v.factor); law != nil {
		verdict, reason := quadrature.Problem{Payoff: f, Laws: []*quadrature.Law{law}, Accuracy: accuracy}.Verdict(r.ctx)
		mayBeCapped := verdict == growth.Undefined && r.vanishing && !divides(r.payoff.Steps[i])
		if verdict > growth.Unknown && !mayBeCapped {
			return finding{verdict, reason + " (the variable is " + r.name(v) + ")"}
		}
	}
	return r.inTails(f, v, r.envelopes[i].magnitude())
}

// function returns a step that reads one variable, as a function of that alone.
func (r refutation) function(i int) sde.Function {
	var b sde.Builder
	x := b.Variable(0)
	needed := make([]bool, i+1)
	needed[i] = true
	for k, s := range slices.Backward(r.payoff.Steps[:i+1]) {
		for _, arg := range s.Args {
			needed[arg] = needed[arg] || needed[k]
		}
	}
	return b.Rewrite(sde.Function{Steps: r.payoff.Steps[:i+1], Constants: r.payoff.Constants}, func(k int, s sde.Step) (int, bool) {
		if s.Op == dag.OpState && needed[k] && r.reads[k] == nil {
			return b.Constant(r.envelopes[k].Lo), true
		}
		return x, !needed[k] || s.Op == dag.OpState
	})
}

// atAtoms looks for a value of the variable that has a positive probability, and at which
// a function has none.
func (p *process) atAtoms(f sde.Function, v variable) finding {
	for _, x := range []float64{0, p.model.Factors[v.factor].Initial} {
		why := p.atomAt(v.factor, x)
		if why == "" || growth.Ranges(func(sde.Step) growth.Range { return growth.Point(x) }).Of(f).Defined() {
			continue
		}
		where := fmt.Sprintf(" where %s is %.4g, which has a positive probability: %s", p.name(v), x, why)
		switch value := f.Evaluate([][]float64{{x}}, make([]float64, len(f.Steps))); {
		case math.IsInf(value, 1):
			return finding{growth.PlusInfinity, "the payoff is infinite" + where}
		case math.IsInf(value, -1):
			return finding{growth.MinusInfinity, "the payoff is infinite" + where}
		case math.IsNaN(value):
			return finding{growth.Undefined, "the payoff has no value" + where}
		}
	}
	return finding{}
}

// steep is the rate that is tried for a function that outgrows every exponential.
const steep = 1e6

// inTails compares a function, toward either infinity, with exponentials that have no
// mean. Their rates are just below those of its bound.
func (p *process) inTails(f sde.Function, v variable, size bound) finding {
	rates := []float64{steep, -steep}
	for _, e := range slices.Concat(size.forms...) {
		if e.kind == level {
			rates = append(rates, e.coef*(1-slight))
		}
	}
	for _, rate := range rates {
		far := growth.Expand(f, accuracy, func(sde.Step) growth.Series { return growth.Far(math.Copysign(1, rate)) })
		verdict := far.Integral(growth.Order{Degree: -1, Rate: -math.Abs(rate), Power: 1})
		if verdict != growth.PlusInfinity && verdict != growth.MinusInfinity {
			continue
		}
		if found := p.explosion(form{{v, rate}}); found.found() {
			if math.Abs(rate) == steep {
				found.reason = "the payoff outgrows every exponential of " + p.name(v) + ", and the tail of the law is too heavy for that"
			}
			return finding{verdict, found.reason}
		}
	}
	return finding{}
}
