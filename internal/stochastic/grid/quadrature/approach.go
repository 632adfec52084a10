package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// An approach is the piece of a line that leads to a singular cut or to an end of the
// law. Its variable is log t less its first value, with t as for an [End].
type approach struct {
	*integral
	level     int
	logWeight float64
	goal      cut
	side      float64 // of the goal on which the piece lies
	end       *End    // if the goal is one
	first     float64 // the first log t

	// Beyond some log t the series stands in for the payoff, with a relative error.
	series           growth.Series
	beyond, mismatch float64
}

func (in *integral) approach(level int, logWeight float64, goal cut, from float64) *approach {
	law := in.laws[level]
	a := &approach{
		integral: in, level: level, logWeight: logWeight, goal: goal,
		side: math.Copysign(1, from-goal.x), first: -math.Log(math.Abs(from - goal.x)), beyond: math.Inf(1),
	}
	switch goal.x {
	case law.Lower:
		a.end = &law.Ends[0]
	case law.Upper:
		a.end = &law.Ends[1]
	}
	if math.IsInf(goal.x, 0) {
		a.first = math.Log(math.Abs(from))
	} else if level == len(in.laws)-1 {
		a.matchSeries()
	}
	return a
}

// point returns the variable where log t has a value.
func (a *approach) point(logT float64) (float64, logarithm) {
	switch {
	case math.IsInf(a.goal.x, 0):
		return -a.side * math.Exp(logT), logarithm{-a.side, logT}
	case a.goal.x == 0:
		return a.side * math.Exp(-logT), logarithm{a.side, -logT}
	}
	x := a.goal.x + a.side*math.Exp(-logT)
	return x, logarithmOf(x)
}

// matchSeries finds the distance at which the program and the series agree best. Nearer
// in, the program has lost more digits, and the series has gained some.
func (a *approach) matchSeries() {
	a.series = a.integral.series(growth.Near(a.goal.x, a.goal.slack, a.side))
	a.mismatch = 1e-3 // a series that comes no closer is of no use
	for logT := max(a.first, 0) + 1; logT < 2*largeExponent && a.mismatch > 16*ball.Unit; logT += 1 + logT/8 {
		x, logX := a.point(logT)
		value, err := a.weighted(x, logX, 0)
		if math.Exp(-logT) < 2*a.gap() || logT > a.beyond && err > a.mismatch*math.Abs(value) {
			break
		}
		mismatch := math.Abs(a.series.At(logT, 0)-value) + err
		if mismatch > 0 {
			mismatch /= math.Abs(value)
		}
		if mismatch < a.mismatch {
			a.beyond = logT
			a.mismatch = mismatch
		}
	}
	if math.IsInf(a.beyond, 1) && math.Exp(-a.first) < 1e6*a.gap() && ball.Finite(a.series.At(max(a.first, 1), 0)) {
		// The whole piece is too short for a comparison, and is all but nothing.
		a.beyond = a.first
		a.mismatch = 1
	}
	a.spent += 6
}

// gap returns the least distance from a finite goal that float64 resolves.
func (a *approach) gap() float64 {
	return 2*a.goal.slack + 2*ball.Unit*math.Abs(a.goal.x) + growth.Tiny
}

// logSize returns the logarithm of the payoff's magnitude on the innermost line.
func (a *approach) logSize(x logarithm) float64 {
	a.runLogarithms(a.level, x)
	return a.logs[a.Last()].size
}

// remote is the logarithm of a weight so small that what cannot be evaluated there is
// left to the verdict.
const remote = -1e4

// errPole is the refusal of a singular point that neither program nor series can reach.
const errPole = sde.Unsuited("the payoff cannot be evaluated near one of its singular points")

func (a *approach) integrand(u, values, noise []float64) error {
	law := a.laws[a.level]
	a.spent += 1.5
	for i := range u {
		logT := a.first + u[i]
		x, logX := a.point(logT)
		var log, logErr float64
		if a.end != nil {
			log, logErr = a.end.LogWeight(logT)
		} else {
			log, logErr = law.LogDensity(x)
			log -= logT
		}
		log += a.logWeight

		switch {
		case a.level < len(a.laws)-1:
			r, err := a.outer(x, log, spacing(u, i))
			if err != nil {
				return err
			}
			values[i], noise[i] = r.Value, r.Error
		case logT > a.beyond:
			values[i] = a.series.At(logT, log)
			noise[i] = a.mismatch * math.Abs(values[i])
		case math.IsInf(a.goal.x, 0):
			values[i], noise[i] = a.weighted(x, logX, log)
			if !ball.Finite(values[i]) && a.finite && log < remote && !ball.Finite(a.logSize(logX)) {
				values[i], noise[i] = 0, 0 // even logarithms fail, but the series has shown that the density wins
			}
		case log < remote && a.end == nil:
			values[i] = 0
		case math.Exp(-logT) < a.gap():
			// There is no series, and the point cannot be told from the goal.
			if !a.bounded {
				return errPole
			}
			x = a.goal.x + a.side*a.gap()
			values[i], _ = a.weighted(x, logarithmOf(x), log)
			noise[i] = math.Abs(values[i])
		default:
			values[i], noise[i] = a.weighted(x, logX, log)
		}
		if values[i] != 0 {
			noise[i] += (logErr + (a.accuracy+2*ball.Unit)*math.Abs(logT)) * math.Abs(values[i])
		}
	}
	return nil
}

// outer evaluates the integrand of an outer level. Inner lines are not run at points
// that float64 can hardly hold, so the value there is taken nearby. It is in doubt
// unless the payoff is bounded.
func (a *approach) outer(x, logWeight, share float64) (quad.Result, error) {
	if logWeight < remote {
		return quad.Result{}, nil
	}
	const extreme = 1e100
	near := min(max(x, -extreme), extreme)
	if gap := a.gap() + 1/extreme; math.Abs(x-a.goal.x) < gap && ball.Finite(gap) {
		near = a.goal.x + a.side*gap
	}
	r, err := a.inner(a.level, near, logWeight, share)
	if near != x && (!a.bounded || math.IsInf(a.goal.x, 0)) {
		r.Error += 100 * r.Magnitude
	}
	return r, err
}
