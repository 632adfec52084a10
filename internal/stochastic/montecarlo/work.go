package montecarlo

import (
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Work is counted and not timed, so that results do not depend on the machine. Its
// unit is a nanosecond of an ordinary core, for each path of a batch.
const (
	vectorWork = 0.4 // a pass of vector instructions
	dotWork    = 0.2 // a product of two vectors
	scalarWork = 1.5 // a pass of plain arithmetic
	callWork   = 14  // a logarithm or the like

	sobolWork  = 11 // a normal variate from a Sobol point
	randomWork = 3  // one from a stream
	clockWork  = 3  // running a clock through a step
	jumpWork   = 220
)

// work returns what one run of a program takes.
func (p *program) work() float64 {
	work := vectorWork * float64(len(p.outputs))
	for _, in := range p.code {
		switch in.op {
		case opConst, opSum, opMul:
			work += vectorWork * float64(max(1, len(in.operands)-1))
		case opEdge:
			work += 15 * callWork
		case opPow:
			work += 3 * callWork
		case opLog, opSin, opCos, opNormalCDF, opGrowth:
			work += callWork
		case opMartingale:
			work += 1.5 * callWork
			if !in.args[2].isZero() {
				work += 6 * callWork // between two edges
			}
		default:
			work += scalarWork
		}
	}
	return work
}

// countWork returns what one path of a plan takes, but for its jumps and variates.
func (p *plan) countWork() float64 {
	sources := float64(len(p.model.Jumps))
	work := 2*callWork*sources + float64(len(p.legs))*p.release.work()
	for _, st := range slices.Concat(p.runs...) {
		each := st.whole.work()
		if st.redone {
			each += st.half.work() + st.edges.work()
		}
		for _, stage := range st.middle {
			if stage.program == nil {
				each += clockWork*sources + p.jumps.intensities.work()
			} else {
				each += stage.work() + 2*vectorWork*float64(len(stage.pivots))
			}
		}
		work += float64(st.count)*each + st.half.work()
	}
	return work
}

// stepSeconds guesses what one step of one path costs, without compiling it.
func stepSeconds(m *sde.Model) float64 {
	nanoseconds := 2 * float64(len(m.Factors)+4*len(m.Jumps))
	if hasStateFormulas(m) {
		nanoseconds += 4 * callWork * float64(len(m.Formulas))
	}
	for i, row := range m.Covariation {
		switch {
		case len(row[i]) == 0:
		case dependenceOf(m, i) == onNothing:
			nanoseconds += 4 + float64(len(row))/4
		default:
			nanoseconds += 15 + float64(len(row))
		}
	}
	return 1e-9 * nanoseconds
}

// quasiEffort guesses the seconds in which Sobol points reach a relative error of 1e-4,
// and the power of the accuracy with which they grow. The figures are typical of each
// kind of problem: the rougher it is, the nearer the power is to the 2 of random points.
func quasiEffort(e *sde.Expectation) (seconds, power float64) {
	m := e.Model
	var noises float64
	var varying, coupled bool
	for i, f := range m.Factors {
		if len(m.Covariation[i][i]) > 0 {
			noises++
		}
		varying = varying || dependenceOf(m, i) != onNothing
		coupled = coupled || f.Drift.Degree() > 0 && (len(f.Drift) > 1 || !f.Drift.Has(i) || !isGeometric(m, i))
	}
	dates := float64(max(1, len(e.Dates)))
	switch {
	case len(e.Extremes) > 0 && (varying || coupled || len(m.Jumps) > 0 || len(e.Extremes) > 1 || noises > 1):
		return 300 * max(1, noises), 1.8
	case hasVaryingIntensity(m) || hasStateFormulas(m) || varying && slices.ContainsFunc(edgesOf(m, newSchedule(m, lastOf(e.Dates)).samples), func(e edge) bool { return e.shape < 1 }):
		seconds, power = 200*max(1, dates/16), 2
	case varying:
		seconds, power = max(1, noises)*max(1, dates/4), 1.4
	case len(m.Jumps) > 0:
		seconds, power = 0.5*max(1, noises*dates/4), 1.3
	case coupled:
		seconds, power = 0.2*max(1, noises*dates/4), 1.15
	default:
		seconds, power = 0.008*noises*dates, 1.1
	}
	if boundaries := boundariesOf(e.Payoff); len(boundaries) > mostCuts ||
		slices.ContainsFunc(boundaries, func(b boundary) bool { return len(b.conditions) > 1 }) {
		return seconds + 0.3*noises*dates, max(power, 1.6)
	}
	return seconds, power
}
