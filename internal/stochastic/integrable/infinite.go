package integrable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

// A finding says that a quantity has no mean, and why. The zero value says nothing.
type finding struct {
	verdict growth.Verdict
	reason  string
}

func (f finding) found() bool { return f.verdict > growth.Unknown }

func (f finding) neg() finding {
	switch f.verdict {
	case growth.PlusInfinity:
		f.verdict = growth.MinusInfinity
	case growth.MinusInfinity:
		f.verdict = growth.PlusInfinity
	}
	return f
}

func (f finding) err() error {
	switch f.verdict {
	case growth.PlusInfinity, growth.MinusInfinity:
		return fmt.Errorf("%w: %s", sde.ErrInfinite, f.reason)
	case growth.BothInfinities:
		return fmt.Errorf("%w: its positive and negative parts are both infinite, as %s", sde.ErrUndefined, f.reason)
	case growth.Undefined:
		return fmt.Errorf("%w: %s", sde.ErrUndefined, f.reason)
	}
	return nil
}

// A refutation looks for a step of a payoff that has no mean, and that the later steps
// cannot make up for.
type refutation struct {
	*process
	payoff    sde.Function
	envelopes []envelope
	reads     [][]variable // by step: those that are random, but no more than two
	findings  map[int]finding
	// vanishing says that a divisor or the argument of a logarithm may be zero on a whole
	// interval. What is undefined may then be an infinity, which a cap turns into a number.
	vanishing bool
}

func (p *process) refute(f sde.Function, envelopes []envelope) finding {
	r := refutation{process: p, payoff: f, envelopes: envelopes, findings: map[int]finding{}}
	r.reads = make([][]variable, len(f.Steps))
	for i, s := range f.Steps {
		if divides(s) {
			a := envelopes[s.Args[0]]
			r.vanishing = r.vanishing || !a.Signed() && (a.exact == nil || len(a.exact.form) == 0)
		}
		if s.Op == dag.OpState && envelopes[i].Lo != envelopes[i].Hi {
			r.reads[i] = []variable{{s.Date, s.K, level}}
		}
		for _, arg := range s.Args {
			for _, v := range r.reads[arg] {
				if len(r.reads[i]) < 2 && !slices.Contains(r.reads[i], v) {
					r.reads[i] = append(r.reads[i], v)
				}
			}
		}
	}
	return r.step(f.Last())
}

func (r refutation) step(i int) finding {
	f, known := r.findings[i]
	if known || r.envelopes[i].exact != nil || r.ctx.Err() != nil {
		return f
	}
	for _, try := range []func(int) finding{r.ofOneVariable, r.byLowerBound, r.byParts} {
		if !f.found() {
			f = try(i)
		}
	}
	r.findings[i] = f
	return f
}

// byParts passes on a finding from the arguments of a step.
func (r refutation) byParts(i int) finding {
	s := r.payoff.Steps[i]
	for k, arg := range s.Args {
		f := r.step(arg)
		for l, other := range s.Args {
			if l != k && f.found() {
				f = r.beside(s.Op, f, r.envelopes[other])
			}
		}
		switch {
		case !f.found():
		case f.verdict == growth.Undefined && r.vanishing && s.Op != dag.OpAdd && s.Op != dag.OpMul:
		case f.verdict == growth.Undefined, s.Op == dag.OpAdd, s.Op == dag.OpMul, s.Op == dag.OpMax:
			return f
		case s.Op == dag.OpAbs:
			return finding{growth.PlusInfinity, f.reason}
		}
	}
	return finding{}
}

// beside returns what is left of a finding after an operation with another quantity.
func (r refutation) beside(op dag.Op, f finding, other envelope) finding {
	undefined := f.verdict == growth.Undefined
	switch op {
	case dag.OpMul:
		if isPositive(other.Lo) || undefined && other.Signed() {
			return f
		}
		if isNegative(other.Hi) {
			return f.neg()
		}
	case dag.OpAdd:
		up := f.verdict == growth.MinusInfinity || other.size[1].all(r.finite)
		down := f.verdict == growth.PlusInfinity || other.size[0].all(r.finite)
		if undefined || up && down {
			return f
		}
	case dag.OpMax:
		if undefined {
			return f
		}
		if f.verdict != growth.MinusInfinity {
			return finding{growth.PlusInfinity, f.reason}
		}
	}
	return finding{}
}

// byLowerBound judges a step that is at least an exponential, by the Riccati equations.
func (r refutation) byLowerBound(i int) finding {
	e := r.envelopes[i]
	if e.Lo > 0 && len(e.inverse.forms) == 1 {
		return r.explosion(e.inverse.forms[0].times(-1))
	}
	return finding{}
}

// explosion returns the finding on exp(f), if its mean is infinite.
func (p *process) explosion(f form) finding {
	if p.finite(f) || p.byRiccati(f) != transform.Infinite {
		return finding{}
	}
	var terms []string
	for _, e := range f {
		terms = append(terms, fmt.Sprintf("%.4g*%s", e.coef, p.name(e.variable)))
	}
	exponent := strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- ")
	return finding{growth.PlusInfinity, "the payoff grows as fast as exp(" + exponent + "), and the tail of the law is too heavy for that"}
}

func (p *process) name(v variable) string {
	date := "inf"
	if !p.stationary(v.date) {
		date = fmt.Sprintf("%.4g", p.dates[v.date])
	}
	return p.model.Factors[v.factor].Name + "(" + date + ")"
}
