package expect

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
)

// A simulation is the [method] that averages a payoff over paths.
//
// A payoff F(g) is strongly correlated with the polynomials g and g², whose means
// are exact. They are its control variates: the paths need only estimate what a
// quadratic in g leaves unexplained.
type simulation struct {
	dynamics *ModelTemplate
	settings montecarlo.Settings
	line     *moment.Timeline
	dates    *template // its constants are the timeline's dates
	payoff   *template
	steps    []int       // of the payoff, then of each control
	means    []*dag.Node // of the controls
	raw      []*dag.Node // the first two moments of a payoff that is a polynomial
}

// Bounds on the control variates, which must cost little beside the paths.
const (
	maxControlled    = 6
	controlMonomials = 20_000
	controlBits      = 30
	controlSeconds   = 0.1
)

func (o Operator) simulation(r *reducer, y *dag.Node) (*dag.Node, error) {
	line, err := moment.NewTimeline(r.x, o.model, []*dag.Node{y})
	if err != nil {
		return nil, err
	}
	if line.Dates[line.Last()].Op == dag.OpInf {
		return nil, errors.New("simulation cannot reach the stationary law; use a finite date, or a method based on moments")
	}
	s := &simulation{
		settings: montecarlo.Settings{Paths: o.options.Paths, Steps: o.options.Steps, Seed: o.options.Seed},
		line:     line, dates: &template{constants: line.Dates},
	}
	s.dynamics, err = NewModelTemplate(o.model)
	if err != nil {
		return nil, err
	}
	roots := []*dag.Node{o.shiftTies(r, r.cancel(y))}
	if r.kind(roots[0]) == polynomial {
		s.raw = []*dag.Node{o.exactMean(roots[0], controlMonomials), o.exactMean(dag.PowInt(roots[0], 2), controlMonomials)}
	}
	for _, g := range r.controls(y) {
		for _, control := range []*dag.Node{g, dag.PowInt(g, 2)} {
			roots = append(roots, control)
			s.means = append(s.means, o.exactMean(control, controlMonomials))
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	s.payoff, s.steps = newTemplate(roots...)
	return call(s, y), nil
}

// controls returns the polynomials under the functions of a payoff, with discount
// factors moved inside. A payoff that is a polynomial gets none, since it would
// be its own and nothing would be simulated.
func (r *reducer) controls(y *dag.Node) (polynomials []*dag.Node) {
	if r.kind(r.cancel(y)) == polynomial {
		return nil
	}
	dag.Walk(func(n *dag.Node) bool {
		same := func(p *dag.Node) bool { return r.x.Fingerprint(p) == r.x.Fingerprint(n) }
		if n.Has(dag.Random) && r.kind(n) == polynomial && len(polynomials) < maxControlled && !slices.ContainsFunc(polynomials, same) {
			polynomials = append(polynomials, n)
		}
		return r.kind(n) != polynomial
	}, r.scaled(y, unit(), true))
	return polynomials
}

// exactMean returns the expectation of an expanded polynomial, expanded on demand.
func (o Operator) exactMean(y *dag.Node, limit int) *dag.Node {
	return dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		means, err := moment.Expect(x, o.model, []*dag.Node{y}, min(limit, x.Monomials))
		if err != nil {
			return nil, err
		}
		return means[0], nil
	})
}

// Common random numbers make the estimate smooth, up to rounding.
func (s *simulation) noise() float64 { return 1e-14 }

func (s *simulation) defined(ctx context.Context, at dag.Point) bool {
	c, err := s.scenario(ctx, weighted{1, at})
	if err == nil {
		// The engine checks the model before it draws.
		err = montecarlo.Paths(ctx, c.Model, []float64{0}, montecarlo.Settings{Paths: 1}, func(int, [][]float64) error { return nil })
	}
	return err == nil
}

func (s *simulation) scenario(ctx context.Context, t weighted) (c montecarlo.Scenario, err error) {
	c.Weight = t.weight
	c.Model, err = s.dynamics.Bind(ctx, t.at)
	if err != nil {
		return c, err
	}
	dates, err := s.dates.bind(ctx, t.at)
	if err != nil {
		return c, err
	}
	constants, err := s.payoff.bind(ctx, t.at)
	if err != nil {
		return c, err
	}
	values, err := instantiate(s.payoff, constants, pathAlgebra(func(i int) *montecarlo.Expr {
		state := s.payoff.leaves[i]
		return montecarlo.At(s.dynamics.model.Index(state.Name), dates[s.line.Position(state.Args[0])])
	}))
	if err != nil {
		return c, err
	}
	c.Payoff.Value = values[s.steps[0]]
	// Controls come in pairs, g and g². A mean of g near zero, as at the money, needs
	// digits only beside the root mean square.
	c.Payoff.Controls = make([]montecarlo.Control, len(s.means))
	floor := 0.0
	for k, mean := range slices.Backward(s.means) {
		// A control without a mean, because that is infinite or costly, is left as a constant.
		control := montecarlo.Control{Value: montecarlo.Const(0)}
		if e, err := t.at.Enclose(ctx, mean, dag.Goal{Bits: controlBits, Floor: floor, Seconds: controlSeconds}); err == nil {
			if mid, rad := e.Approx(0); !math.IsInf(mid, 0) && rad <= math.Ldexp(max(math.Abs(mid), floor), 1-controlBits) {
				control = montecarlo.Control{Value: values[s.steps[k+1]], Mean: mid}
			}
		}
		c.Payoff.Controls[k] = control
		floor = float64(k%2) * math.Sqrt(math.Abs(control.Mean))
	}
	return c, ctx.Err()
}

func (s *simulation) sum(ctx context.Context, terms []weighted, _ *dag.Estimate) (dag.Estimate, error) {
	scenarios := make([]montecarlo.Scenario, len(terms))
	for i, t := range terms {
		var err error
		scenarios[i], err = s.scenario(ctx, t)
		if err != nil {
			return dag.Estimate{}, err
		}
	}
	var warnings []string
	for k, raw := range s.raw {
		_, err := terms[0].at.Enclose(ctx, raw, dag.Goal{Bits: dag.AnyAccuracy, Seconds: controlSeconds})
		if _, infinite := errors.AsType[*mark.InfiniteError](err); infinite && k == 0 {
			return dag.Estimate{}, err
		} else if infinite {
			warnings = append(warnings, "the payoff has an infinite variance, so standard errors do not bound the error")
		}
	}
	r, err := montecarlo.Combine(ctx, scenarios, s.settings)
	if r.FewPaths {
		warnings = append(warnings, "few paths decide this result, so its error is a rough guess; raise `paths`")
	}
	if r.Coarse {
		warnings = append(warnings, "the time steps add much to the error; raise `steps`")
	}
	if r.Mismatch {
		warnings = append(warnings, "the paths disagree with an exact moment, which comes of coarse steps, heavy tails, or dynamics that leave the state space")
	}
	return dag.Estimate{Value: r.Value, Error: r.Error, Method: "mc", Warning: strings.Join(warnings, "; ")}, err
}
