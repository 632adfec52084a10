package integrable

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A process is a model up to some dates, with what has been learnt of it.
type process struct {
	*Judge
	// The model is the source with its functions of time as further factors. It is nil if
	// those have no bounds.
	model, source *sde.Model
	dates         []float64

	drift       []polynomial
	covariation [][]polynomial
	jumps       []jump

	box    box // holds until the last date
	random []bool
	path   *sde.Path // of the factors that are not random, or nil

	weights  []float64       // see findWeights
	order    float64         // the weighted degree below which moments are finite
	light    []bool          // the factors that have all exponential moments
	verdicts map[string]bool // of finite, by form

	general *dynamics // if the model is not polynomial
}

type jump struct {
	intensity polynomial
	sizes     []polynomial
	measure   *mark.Measure // of a Lévy process, or nil
}

// isEndless reports whether a source jumps infinitely often while its intensity is positive.
func (j jump) isEndless() bool { return j.measure != nil && j.measure.Index >= 0 }

func (j *Judge) newProcess(ctx context.Context, m *sde.Model, dates []float64) *process {
	if m.General {
		return j.newGeneralProcess(m, dates)
	}
	p := &process{Judge: j, source: m, dates: dates, verdicts: map[string]bool{}}
	m, timeline := unfold(m, dates)
	if m == nil {
		return p
	}
	p.model = m
	p.random = m.Random()
	for i, f := range m.Factors {
		p.drift = append(p.drift, p.polynomial(f.Drift))
		row := make([]polynomial, len(m.Factors))
		for k, entry := range m.Covariation[i] {
			row[k] = p.polynomial(entry)
		}
		p.covariation = append(p.covariation, row)
		p.box.factors = append(p.box.factors, growth.Range{Lo: f.Lower.At, Hi: f.Upper.At})
	}
	for _, source := range m.Jumps {
		if len(source.Intensity) == 0 {
			continue
		}
		sizes := make([]polynomial, len(m.Factors))
		for i, size := range source.Sizes {
			for _, t := range size {
				sizes[i] = sizes[i].plus(term{t.Coef, p.monomial(t.Factors...).powers, t.Marks})
			}
		}
		_, measure := m.Levy(source)
		p.jumps = append(p.jumps, jump{p.polynomial(source.Intensity), sizes, measure})
	}
	for _, z := range m.Marks {
		p.box.marks = append(p.box.marks, growth.Range{Lo: z.Quantile(0), Hi: z.Quantile(1)})
	}
	p.followPath(ctx, timeline)
	p.narrowRanges()
	p.findWeights()
	p.findLight()
	return p
}

// unfold returns a model whose functions of time are bounded factors, which start at today's
// values, or nil if there is none.
func unfold(source *sde.Model, dates []float64) (*sde.Model, sde.Timeline) {
	m, timeline, err := growth.Unfold(source, dates)
	if err != nil || m.Formulas != nil {
		return nil, nil
	}
	today := make([]float64, len(m.Factors))
	for i := len(source.Factors); i < len(m.Factors); i++ {
		if !isBounded(growth.Declared(m.Factors[i])) {
			return nil, nil
		}
		timeline[0][0].Set(0, today)
		m.Factors[i].Initial = today[i]
	}
	return m, timeline
}

// monomial returns a product of factors.
func (p *process) monomial(factors ...int) term {
	t := term{coef: 1, powers: make([]int, len(p.model.Factors))}
	for _, i := range factors {
		t.powers[i]++
	}
	return t
}

func (p *process) polynomial(poly sde.Poly) (terms polynomial) {
	for _, t := range poly {
		terms = append(terms, term{coef: t.Coef, powers: p.monomial(t.Factors...).powers})
	}
	return terms
}

func (p *process) stationary(date int) bool { return math.IsInf(p.dates[date], 1) }

// everyJump reports whether something holds of all the jumps that move a factor.
func (p *process) everyJump(factor int, holds func(jump) bool) bool {
	return !slices.ContainsFunc(p.jumps, func(j jump) bool { return len(j.sizes[factor]) > 0 && !holds(j) })
}

func (p *process) hasBoundedIntensity(j jump) bool { return p.box.boundedAbove(j.intensity) }

// mayRest reports whether a source has a positive probability of not jumping, on any path.
func (p *process) mayRest(j jump) bool { return !j.isEndless() && p.hasBoundedIntensity(j) }

// followPath narrows the ranges of the functions of time to the values that they take.
func (p *process) followPath(ctx context.Context, timeline sde.Timeline) {
	last := len(p.dates) - 1
	if last < 0 || p.stationary(last) || !slices.Contains(p.random, false) {
		return
	}
	path, err := p.model.Path(ctx, timeline.Pieces())
	if err != nil {
		return
	}
	p.path = path
	for i, r := range p.box.factors {
		if !p.random[i] {
			lo, hi := path.Range(i, p.dates[last])
			p.box.factors[i] = growth.Range{Lo: max(r.Lo, lo), Hi: min(r.Hi, hi)}
		}
	}
}

// narrowRanges finds the factors that keep their sign, and those that move only one way.
// It supposes that all keep their sign, and drops those that could then be the first to
// change it, until none is left to drop.
func (p *process) narrowRanges() {
	declared := slices.Clone(p.box.factors)
	for i, f := range p.source.Factors {
		if r := &p.box.factors[i]; f.Initial >= 0 {
			r.Lo = max(r.Lo, 0)
		} else {
			r.Hi = min(r.Hi, 0)
		}
	}
	for dropped := true; dropped; {
		dropped = false
		for i, r := range p.box.factors {
			if r != declared[i] && !p.keepsSign(i) {
				p.box.factors[i] = declared[i]
				dropped = true
			}
		}
	}
	for i, f := range p.source.Factors {
		moves := p.box.of(p.drift[i]...)
		for _, j := range p.jumps {
			size := p.box.of(j.sizes[i]...)
			moves = growth.Range{Lo: min(moves.Lo, size.Lo), Hi: max(moves.Hi, size.Hi)}
		}
		if len(p.covariation[i][i]) == 0 && moves.Lo >= 0 {
			p.box.factors[i].Lo = f.Initial
		}
		if len(p.covariation[i][i]) == 0 && moves.Hi <= 0 {
			p.box.factors[i].Hi = f.Initial
		}
	}
}

// keepsSign reports whether neither noise, drift nor jumps take a factor across zero.
func (p *process) keepsSign(i int) bool {
	side := 1.0
	if p.model.Factors[i].Initial < 0 {
		side = -1
	}
	noise, _ := p.covariation[i][i].split(i)
	drift, _ := p.drift[i].split(i)
	return len(noise) == 0 && p.box.of(drift.scaled(side)...).Lo >= 0 && p.everyJump(i, func(j jump) bool {
		shift, ratio := j.sizes[i].plus(p.monomial(i)).split(i)
		return p.box.of(shift.scaled(side)...).Lo >= 0 && p.box.of(ratio...).Lo >= 0
	})
}

// staysAtZero reports whether a factor that has got to zero remains there.
func (p *process) staysAtZero(i int) bool {
	vanishes := func(q polynomial) bool {
		rest, _ := q.split(i)
		return len(rest) == 0
	}
	return vanishes(p.drift[i]) && vanishes(p.covariation[i][i]) &&
		p.everyJump(i, func(j jump) bool { return vanishes(j.sizes[i]) || vanishes(j.intensity) })
}
