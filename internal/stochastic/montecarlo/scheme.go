package montecarlo

import (
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A scheme is what the structure of a model decides, whatever the step.
type scheme struct {
	model *sde.Model
	schedule
	drift         drift
	centre        []column // take one whole step together
	outer         []column // take half a step before the centre, and half after
	deferred      []column // only gather their variances in a step
	release       stage    // moves the state along them, at a date
	jumps         jumps
	edges         []edge
	watch         *watch  // nil unless the payoff reads extremes
	rate          float64 // the fastest at which a random factor forgets a shock
	linear        bool    // the noise is additive, and the drift affine
	mayExplode    bool    // some coefficient grows faster than in a polynomial model, or is a formula
	deterministic bool    // nothing is random
}

// newScheme returns the scheme of a model up to a horizon. If it defers columns, its own
// model has a further factor for each.
func newScheme(m *sde.Model, horizon float64, deferring bool) (*scheme, error) {
	if err := validate(m); err != nil {
		return nil, err
	}
	m = withImpliedRanges(m)
	columns, err := decompose(m)
	if err != nil {
		return nil, err
	}
	s := &scheme{linear: len(m.Jumps) == 0, deterministic: len(m.Jumps)+len(columns) == 0}
	for _, c := range columns {
		switch {
		case deferring && canDefer(m, c):
			s.deferred = append(s.deferred, c)
		case c.isConstant():
			s.centre = append(s.centre, c)
		default:
			s.outer = append(s.outer, c)
		}
		s.linear = s.linear && c.isConstant()
	}
	m = withFactors(m, len(s.deferred))
	s.model = m
	s.schedule = newSchedule(m, horizon)
	s.drift = newDrift(m)
	s.jumps = newJumps(m)
	s.edges = edgesOf(m, s.samples)
	s.release = s.compileRelease()
	if s.centre == nil && s.outer != nil {
		s.centre, s.outer = s.outer[:1], s.outer[1:]
	}
	for _, held := range s.samples {
		for i, rate := range s.drift.feedbackRates(held) {
			if len(m.Covariation[i][i]) > 0 || s.jumps.moves[i] {
				s.rate = max(s.rate, rate, mixingRate(m, i, held))
			}
		}
	}
	s.mayExplode = hasStateFormulas(m)
	for i := range m.Factors {
		s.mayExplode = s.mayExplode || s.drift.nonlinear[i].Has(i)
		s.linear = s.linear && s.drift.nonlinear[i] == nil && !isGeometric(m, i)
	}
	return s, nil
}

// isRough reports whether paths reach a place where the coefficients are not smooth,
// so that the bias may fall more slowly than at order one.
func (s *scheme) isRough() bool {
	return s.varies || s.watch != nil && (s.watch.rough || s.edges != nil) || hasStateFormulas(s.model) || slices.ContainsFunc(s.edges, func(e edge) bool { return e.shape < 1 }) ||
		slices.ContainsFunc(slices.Concat(s.centre, s.outer), func(c column) bool { return c.total != nil })
}

// drawsPerStep returns how many normal variates a step takes from each pivot.
func (s *scheme) drawsPerStep() []int {
	draws := make([]int, len(s.model.Factors))
	for _, c := range slices.Concat(s.centre, s.outer, s.outer) {
		draws[c.pivot]++
	}
	for _, pivot := range s.watch.pivots() {
		draws[pivot]++
	}
	return draws
}

// A step holds the programs for one length of step, and its held values. A run of steps is
//
//	half, (middle, whole)..., middle, half
//
// since the two halves of the affine drift between two steps join up.
type step struct {
	held        []float64
	half, whole *program // the affine drift
	middle      []stage
	draws       []draw
	edges       *program // redoes the step near the edges; nil unless a span needs that
}

// A stage is a program that updates the state or, without one, a time for which
// the jumps act.
type stage struct {
	*program
	pivots   []int // the stream of each of the program's normal variates
	duration float64
}

// compileUpdate returns the program that takes the state from start to next.
func compileUpdate(start, next []*Expr) *program {
	changed := slices.Clone(next)
	for i := range changed {
		if changed[i] == start[i] {
			changed[i] = nil
		}
	}
	return compile(changed)
}

// withDrift returns a step of the length h with the middle of another, at some held values.
func (s *scheme) withDrift(st *step, h float64, held []float64) (*step, error) {
	start := stateOf(s.model)
	half, err := s.drift.flow(start, h/2, held)
	if err != nil {
		return nil, err
	}
	whole, err := s.drift.flow(start, h, held)
	if err != nil {
		return nil, err
	}
	return &step{held: held, half: compileUpdate(start, half), whole: compileUpdate(start, whole), middle: st.middle, draws: st.draws}, nil
}

// compileMiddle returns a step without its affine drift, which serves any held values.
//
// A step arranges the parts of the generator symmetrically, from the
// outside in: affine drift, nonlinear drift, jumps, outer columns, centre.
//
// For a generator A + B, a step should act on expectations as exp(h·(A + B)). The
// product exp(h·A/2)·exp(h·B)·exp(h·A/2) has the same series up to h², whether or
// not A and B commute, and B may be split again in the same way. An error of h³ in
// each step leaves h² at a date. See Strang, "On the construction and comparison of
// difference schemes", SIAM Journal on Numerical Analysis 5 (1968), and for
// diffusions Ninomiya and Victoir, "Weak approximation of stochastic differential
// equations and application to derivative pricing", Applied Mathematical Finance
// 15 (2008).
func (s *scheme) compileMiddle(h float64) *step {
	start := stateOf(s.model)
	update := func(next []*Expr) *program { return compileUpdate(start, next) }
	var pivots []int
	var draws []draw
	x := s.gather(start, h/2)
	move := func(columns []column, duration float64) {
		x = diffuse(s.model.Factors, x, columns, duration, func(c column) *Expr {
			pivots = append(pivots, c.pivot)
			draws = append(draws, draw{c, duration})
			return &Expr{op: opNormal, index: len(pivots) - 1}
		})
	}
	for k := range slices.Backward(s.outer) {
		move(s.outer[k:k+1], h/2)
	}
	move(s.centre, h)
	for k := range s.outer {
		move(s.outer[k:k+1], h/2)
	}

	middle := []stage{{program: update(s.gather(x, h/2)), pivots: pivots}}
	surround := func(outside stage) { middle = slices.Concat([]stage{outside}, middle, []stage{outside}) }
	switch {
	case s.watch != nil: // the monitor makes the jumps
	case len(s.model.Jumps) > 0 && s.centre == nil && s.deferred == nil:
		middle = []stage{{duration: h}}
	case len(s.model.Jumps) > 0:
		surround(stage{duration: h / 2})
	}
	if p := update(s.drift.midpoint(start, h/2)); p.code != nil {
		surround(stage{program: p})
	}
	return &step{middle: middle, draws: draws}
}
