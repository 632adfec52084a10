package riccati

import (
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A flow solves a system numerically. The equations are stiff where mean reversion is
// quick, and in any model at high frequencies, so the method is implicit.
type flow struct {
	*law
	equations []equation
	channels  []compiled
	period    *period   // that is being crossed
	state     []float64 // the factors without noise, if they matter
	typical   []float64 // the sizes of the variables

	// For one cumulant.
	tolerance float64
	method    *tableau
	slopes    int // how often the right sides have been evaluated
	// The sum of the steps' relative errors, and that of each over the speed at its step.
	errors, delays float64
	speed          float64 // how quickly the state changes, relative to its size
	outside        bool    // whether the last attempt left the strip of a mark

	y, slope, point, beside, unused []complex128   // by equation
	values, baseValues              []complex128   // by channel
	stages                          []column       // by equation
	work                            [][]complex128 // by stage and equation
	gradients                       [][]complex128 // by channel and equation
	solvers                         []linearization
}

const (
	maxSteps         = 1000
	operationSeconds = 1.5e-9
	typicalSlopes    = 500 // from one date to the next
)

func newFlow(l *law) *flow {
	equations, channels := l.channels()
	n := len(equations)
	vector := func(n int) []complex128 { return make([]complex128, n) }
	f := &flow{
		law: l, equations: equations,
		y: vector(n), slope: vector(n), point: vector(n), beside: vector(n), unused: vector(n),
		values: vector(len(channels)), baseValues: vector(len(channels)),
		stages: make([]column, n), work: matrix(maxStages, n),
		gradients: matrix(len(channels), n),
	}
	for _, channel := range channels {
		f.channels = append(f.channels, l.compile(channel))
	}
	years := l.dates[len(l.dates)-1]
	if !l.timed {
		f.typical = l.sizes(years, nil)
		return f
	}
	f.state = make([]float64, len(l.model.Factors))
	f.typical = make([]float64, len(l.rows))
	for _, p := range slices.Concat(l.periods...) {
		for _, share := range [...]float64{0, sde.GoldenShare, 1} {
			if share != sde.GoldenShare && p.Grading() > 1 {
				continue
			}
			l.setTime(&p.Piece, p.From+share*(p.To-p.From), f.state)
			for i, size := range l.sizes(years, f.state) {
				f.typical[i] = max(f.typical[i], size)
			}
		}
	}
	return f
}

// slopeSeconds returns the cost of one evaluation of the right sides, with its share of
// the linear algebra.
func (f *flow) slopeSeconds() float64 {
	n, g := len(f.equations), len(f.channels)
	operations := 30 + 40*n + g*(n+g) + g*g*g/16
	for _, channel := range f.channels {
		for _, b := range channel {
			operations += len(b.slopes)
		}
	}
	for _, j := range f.jumps {
		if j.moves {
			operations += 50
			if slices.ContainsFunc(j.marks, func(z *markPart) bool { return mark.Logarithm(z.law) != nil }) {
				operations += lognormalSeconds / operationSeconds
			}
		}
	}
	if f.timed {
		operations += 100
	}
	return operationSeconds * float64(operations)
}

// reset prepares for a cumulant.
func (f *flow) reset(tolerance float64) {
	f.tolerance = min(max(tolerance/4, 2e-14), 1e-4)
	switch {
	case f.tolerance > 1e-6:
		f.method = tableaus[0]()
	case f.tolerance > 1e-8:
		f.method = tableaus[1]()
	default:
		f.method = tableaus[2]()
	}
	for len(f.solvers) < len(f.method.nodes) {
		f.solvers = append(f.solvers, newLinearization(f.equations, f.gradients))
	}
	f.slopes = 0
	f.errors, f.delays, f.speed = 0, 0, 0
}

// relativeError returns the error of the state since the last reset. An error in a step
// acts like a delay, which counts for more if the state changes faster at the end, as it
// does shortly before it blows up.
func (f *flow) relativeError() float64 { return max(f.errors, f.delays*f.speed) }

// evaluate puts the right sides at a time and a point y into slope. In a graded period, t
// runs evenly with its clock.
func (f *flow) evaluate(t float64, y, slope []complex128) {
	f.slopes++
	for i := range f.equations {
		f.psi[f.equations[i].index] = y[i]
	}
	pace := 1.0 // of the time, against t
	if p := f.period; f.timed {
		if p.Grading() > 1 {
			t, pace = p.Time((t - p.From) / (p.To - p.From))
			pace /= p.To - p.From
		}
		f.setTime(&p.Piece, t, f.state)
	}
	for k, j := range f.jumps {
		if !j.moves {
			continue
		}
		var err error
		f.jumpValues[k], f.jumpErrs[k], err = j.value(f.psi, f.state)
		if err != nil {
			f.outside = errors.Is(err, sde.ErrInfinite)
			f.jumpValues[k] = complex(math.NaN(), 0)
		}
	}
	for g, channel := range f.channels {
		f.values[g] = cplx.Scale(pace, channel.at(f.operands, f.state))
	}
	for i := range f.equations {
		e := &f.equations[i]
		slope[i] = cplx.Scale(e.rate, y[i]) + cplx.Scale(e.weight, f.values[e.channel])
	}
}

// floor returns the size below which an element of the state hardly matters.
func (f *flow) floor(i int) float64 {
	index := f.equations[i].index
	if index == len(f.variables) {
		return 1
	}
	return min(0.1/f.typical[index], 1e10)
}

// differentiate takes the gradients of the channels at a point, in a step of about some
// length, by differences. They affect how quickly the stages are found, and not what they are.
func (f *flow) differentiate(t, step float64, y []complex128) {
	f.evaluate(t, y, f.unused)
	copy(f.baseValues, f.values)
	copy(f.beside, y)
	for i, e := range f.equations {
		if e.index == len(f.variables) {
			continue
		}
		shift := -1e-7*(cplx.Norm(y[i])+f.floor(i)) - 1e-12*step*cplx.Norm(f.slope[i])
		f.beside[i] += complex(shift, 0)
		f.evaluate(t, f.beside, f.unused)
		f.beside[i] = y[i]
		for g, value := range f.values {
			derivative := cplx.Scale(1/shift, value-f.baseValues[g])
			if !isFinite(derivative) {
				derivative = 0
			}
			f.gradients[g][i] = derivative
		}
	}
}

// linearize prepares the linear systems of a step, with the Jacobian at a point.
func (f *flow) linearize(t, step float64, y []complex128) {
	f.differentiate(t, step, y)
	for k, value := range f.method.values {
		f.solvers[k].factor(cplx.Scale(step, value))
	}
}

// firstStep returns a length over which the state is likely to be smooth.
func (f *flow) firstStep(t, years float64) float64 {
	f.differentiate(t, 0, f.y)
	step := min(years, 4/f.speed)
	for i, e := range f.equations {
		step = min(step, 4/cplx.Norm(complex(e.rate, 0)+cplx.Scale(e.weight, f.gradients[e.channel][i])))
	}
	return step
}

// advance moves the law's state back over a period. It fails with
// sde.ErrInfinite if the solution ends on the way, and else perhaps with errUndecided.
func (f *flow) advance(p *period) error {
	f.period = p
	from, years := p.To, p.To-p.From
	for i, e := range f.equations {
		f.y[i] = f.psi[e.index]
	}
	f.outside = false
	order := float64(len(f.method.nodes))
	var done, step, lastSpeed float64
	rejected := false
	for range maxSteps {
		t := from - done
		f.evaluate(t, f.y, f.slope)
		if slices.ContainsFunc(f.slope, func(z complex128) bool { return !isFinite(z) }) {
			return f.stop(done, years)
		}
		f.speed = 1 / years
		for i, y := range f.y {
			f.speed = max(f.speed, cplx.Norm(f.slope[i])/(cplx.Norm(y)+f.floor(i)))
		}
		switch {
		case done == years:
			f.addJumpErrors(years)
			return nil
		case step == 0:
			step = f.firstStep(t, years)
		case step < 1e-10*done || step < 1e-250:
			return f.stop(done, years)
		case f.speed > lastSpeed:
			step *= max(lastSpeed/f.speed, 0.2) // a pole may be near
		}
		lastSpeed = f.speed
		last := 1.1*step >= years-done
		if last {
			step = years - done
		}
		err := f.attempt(t, step)
		growth := min(max(0.85*math.Pow(f.tolerance/err, 1/order), 0.25), 8)
		if !(err <= 1.25*f.tolerance) {
			step *= growth
			rejected = true
			continue
		}
		for i := range f.y {
			f.y[i] += f.stages[i][len(f.method.nodes)-1]
		}
		err += 8 * ball.Unit
		f.errors += err
		f.delays += err / min(f.speed, 1/years+1/done)
		before := done
		done += step
		if last {
			done = years
		}
		// Most solutions are smooth on the scale of the time that has passed.
		if !rejected && before > 0 && growth > 0.9 {
			growth *= min(done/before, 2)
		}
		step *= growth
		rejected = false
	}
	return errUndecided
}

// stop judges a solution that cannot be continued. It has ended if it is about to leave
// the strip of a mark, or if some ψ is running to infinity, unless that may be only after the
// remaining time. Overflow proves nothing.
func (f *flow) stop(done, years float64) error {
	diverging := false
	for i, e := range f.equations {
		change := cplx.Norm(f.slope[i]) * done / (cplx.Norm(f.y[i]) + f.floor(i))
		diverging = diverging || e.index < len(f.variables) && change > 1e5 && cplx.Norm(f.y[i]) < 1e100 && isFinite(f.slope[i])
	}
	if (diverging || f.outside && !f.timed) && years-done > 16*f.delays+1e-8*done {
		return sde.ErrInfinite
	}
	return errUndecided
}

// addJumpErrors adds what the errors of the jumps' values do over some years.
func (f *flow) addJumpErrors(years float64) {
	for p, row := range f.rows {
		for k := range row {
			if e := &row[k]; e.i == none {
				rate := math.Abs(e.at(f.period.sample)) * f.typical[p]
				f.psiErrs[len(f.variables)] += min(years, 100) * rate * f.jumpErrs[e.j]
			}
		}
	}
}
