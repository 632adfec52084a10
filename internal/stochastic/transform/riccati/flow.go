package riccati

import (
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A flow solves a system numerically, by extrapolation of the linearly implicit midpoint
// rule (Bader and Deuflhard, "A semi-implicit mid-point rule for stiff systems of
// ordinary differential equations", Numerische Mathematik 41, 1983). The equations are
// stiff where mean reversion is quick, and in any model at high frequencies.
//
// A step is taken in 2, 6, 10, ... parts. The error of the rule is a series in the square
// of their length, so Neville's scheme gains two orders with each. The error of a step is
// taken to be the last change on the diagonal of that scheme, which is really the error
// of the entry before.
type flow struct {
	*law
	*linearization
	channels [][]entry
	path     *sde.Path // of the factors without noise, if they matter
	state    []float64 // on that path
	typical  []float64 // the sizes of the variables

	tolerance float64
	columns   int // of the scheme, less one
	slopes    int // how often the right sides have been evaluated
	// The sum of the steps' relative errors, and that of each over the pace at its step.
	errors, delays float64
	pace           float64 // how quickly the state changes, relative to its size
	outside        bool    // whether the last attempt left the strip of a mark

	y, slope, aging, moved, change, work []complex128 // by equation
	values, baseValues                   []complex128 // by channel
	scheme                               [][]complex128
}

const (
	maxColumns    = 7
	maxSteps      = 3000
	typicalSlopes = 800 // from one date to the next
)

func newFlow(ctx context.Context, l *law) (*flow, error) {
	equations, channels := l.channels()
	f := &flow{law: l, linearization: newLinearization(equations, len(channels)), channels: channels}
	vectors := matrix(6, len(equations))
	f.y, f.slope, f.aging = vectors[0], vectors[1], vectors[2]
	f.moved, f.change, f.work = vectors[3], vectors[4], vectors[5]
	f.values = make([]complex128, len(channels))
	f.baseValues = make([]complex128, len(channels))
	f.scheme = matrix(maxColumns+1, len(equations))
	years := l.dates[len(l.dates)-1]
	if !l.timed {
		f.typical = l.sizes(years, nil)
		return f, nil
	}
	var err error
	f.path, err = l.model.Path(ctx, years)
	if err != nil {
		return nil, err
	}
	f.state = make([]float64, len(l.model.Factors))
	f.typical = make([]float64, len(l.rows))
	for _, share := range [...]float64{0, 0.382, 1} {
		f.path.At(share*years, f.state)
		for p, size := range l.sizes(years, f.state) {
			f.typical[p] = max(f.typical[p], size)
		}
	}
	return f, nil
}

// slopeSeconds returns the cost of one evaluation of the right sides and one solution.
func (f *flow) slopeSeconds() float64 {
	operations := 20 + 10*len(f.equations) + len(f.channels)*(len(f.equations)+len(f.channels))
	for _, channel := range f.channels {
		operations += len(channel)
	}
	for _, j := range f.jumps {
		if j.moves {
			operations += 30
		}
	}
	if f.timed {
		operations += 60
	}
	return 2e-9 * float64(operations)
}

// reset prepares for a cumulant with a tolerance.
func (f *flow) reset(tolerance float64) {
	f.tolerance = min(max(tolerance/8, 2e-14), 1e-5)
	f.columns = min(int(1.5-math.Log10(f.tolerance)/2.6), maxColumns)
	f.slopes = 0
	f.errors, f.delays, f.pace = 0, 0, 0
}

// relativeError returns the error of the state since the last reset. An error in a step
// acts like a delay, which counts for more if the state changes faster at the end, as it
// does shortly before it blows up.
func (f *flow) relativeError() float64 { return max(f.errors, f.delays*f.pace) }

// evaluate puts the right sides at a time and a point y into slope.
func (f *flow) evaluate(t float64, y, slope []complex128) {
	f.slopes++
	psi := f.psi
	for i := range f.equations {
		psi[f.equations[i].index] = y[i]
	}
	if f.timed {
		f.path.At(max(t, 0), f.state)
	}
	for k, j := range f.jumps {
		if !j.moves {
			continue
		}
		var err error
		f.jumpValues[k], f.jumpErrs[k], err = j.value(psi, f.state)
		if err != nil {
			f.outside = errors.Is(err, sde.ErrInfinite)
			f.jumpValues[k] = complex(math.NaN(), 0)
		}
	}
	for g, channel := range f.channels {
		var sum complex128
		for k := range channel {
			switch e := &channel[k]; {
			case e.i == none:
				sum += scaled(e.at(f.state), f.jumpValues[e.j])
			case e.j == none:
				sum += scaled(e.at(f.state), psi[e.i])
			default:
				sum += scaled(e.at(f.state), psi[e.i]*psi[e.j])
			}
		}
		f.values[g] = sum
	}
	for i := range f.equations {
		e := &f.equations[i]
		slope[i] = scaled(e.rate, y[i]) + scaled(e.weight, f.values[e.channel])
	}
}

// floor returns the size below which an element of the state hardly matters.
func (f *flow) floor(i int) float64 {
	index := f.equations[i].index
	if index == len(f.variables) {
		return 1
	}
	return min(0.1/f.typical[index], 1e100)
}

// linearize takes the derivatives of the right sides at the start of a step of about the
// length h, by differences. They affect the stability of the rule, and not its limit.
// It returns the largest on the diagonal.
func (f *flow) linearize(t, h float64) (stiffness float64) {
	copy(f.moved, f.y)
	for i, e := range f.equations {
		if e.index == len(f.variables) {
			continue
		}
		shift := -1e-7 * (norm(f.y[i]) + h*norm(f.slope[i]) + min(f.floor(i), 1e10))
		f.moved[i] += complex(shift, 0)
		f.evaluate(t, f.moved, f.work)
		f.moved[i] = f.y[i]
		for g, value := range f.values {
			derivative := scaled(1/shift, value-f.baseValues[g])
			if !isFinite(derivative) {
				derivative = 0
			}
			f.gradients[g][i] = derivative
		}
		stiffness = max(stiffness, norm(complex(e.rate, 0)+scaled(e.weight, f.gradients[e.channel][i])))
	}
	if f.timed {
		shift := max(1e-6*h, 1e-12*t)
		f.evaluate(t-shift, f.y, f.aging)
		for i := range f.aging {
			f.aging[i] = scaled(1/shift, f.aging[i]-f.slope[i])
		}
	}
	return stiffness
}

// midpoint puts the change of the state over a step, taken in some parts, into total.
func (f *flow) midpoint(t, step float64, parts int, total []complex128) {
	h := step / float64(parts)
	f.factor(h)
	for i := range total {
		f.change[i] = scaled(h, f.slope[i]+scaled(h, f.aging[i]))
	}
	f.solve(f.change)
	copy(total, f.change)
	for j := 1; j <= parts; j++ {
		for i := range total {
			f.moved[i] = f.y[i] + total[i]
		}
		f.evaluate(t-float64(j)*h, f.moved, f.work)
		for i := range total {
			f.work[i] = scaled(h, f.work[i]) - f.change[i]
		}
		f.solve(f.work)
		for i := range total {
			if j == parts {
				total[i] += f.work[i] // the mean of the points before and after the end
			} else {
				f.change[i] += f.work[i] + f.work[i]
				total[i] += f.change[i]
			}
		}
	}
}

// attempt leaves the change over a step in the first row of the scheme. It returns its
// relative error, and the column at which that was small enough or all were used.
func (f *flow) attempt(t, step float64) (err float64, column int) {
	f.outside = false
	for k := 0; ; k++ {
		f.midpoint(t, step, 4*k+2, f.scheme[k])
		err = 0
		for i, y := range f.y {
			before := f.scheme[0][i]
			for j := k - 1; j >= 0; j-- {
				ratio := float64(2*k+1) / float64(2*j+1)
				f.scheme[j][i] = f.scheme[j+1][i] + scaled(1/(ratio*ratio-1), f.scheme[j+1][i]-f.scheme[j][i])
			}
			now := f.scheme[0][i]
			err = max(err, norm(now-before)/(max(norm(y), norm(y+now))+f.floor(i)))
		}
		if k == f.columns || k >= 2 && err <= f.tolerance || k >= 2 && err > 0.1 || math.IsNaN(err) {
			return err, k
		}
	}
}

// advance moves the law's state back from a time by some years. It fails with
// sde.ErrInfinite if the solution ends on the way, and else perhaps with errUndecided.
func (f *flow) advance(from, years float64) error {
	for i, e := range f.equations {
		f.y[i] = f.psi[e.index]
	}
	done, step := 0.0, 0.0
	for range maxSteps {
		t := from - done
		f.outside = false
		f.evaluate(t, f.y, f.slope)
		copy(f.baseValues, f.values)
		f.pace = 1 / years
		for i, y := range f.y {
			if !isFinite(f.slope[i]) {
				return f.stop(done, years)
			}
			f.pace = max(f.pace, norm(f.slope[i])/(norm(y)+f.floor(i)))
		}
		if done == years {
			f.addJumpErrors(years)
			return nil
		}
		pace := min(f.pace, 1/years+1/done)
		stiffness := f.linearize(t, step)
		if step == 0 {
			step = min(years, 1/stiffness)
		}
		for {
			last := step*1.05 >= years-done
			if last {
				step = years - done
			}
			err, column := f.attempt(t, step)
			growth := 0.2
			if !math.IsNaN(err) {
				growth = min(max(0.8*math.Pow(f.tolerance/err, 0.5/float64(column)), 0.1), 6)
			}
			if err <= f.tolerance {
				for i := range f.y {
					f.y[i] += f.scheme[0][i]
				}
				err += 16 * epsilon
				f.errors += err
				f.delays += err / pace
				done += step
				if last {
					done = years
				}
				if column < f.columns {
					growth = max(2*growth, 2)
				}
				step *= growth
				break
			}
			step *= growth
			if step < 1e-11*done || step < 1e-250 {
				return f.stop(done, years)
			}
		}
		if step < 1e-11*done && done < years {
			return f.stop(done, years)
		}
	}
	return errUndecided
}

// stop judges a solution that cannot be continued. It has ended if it is about to leave
// the strip of a mark, or if some ψ is racing away, unless that may be only after the
// remaining time. Overflow proves nothing.
func (f *flow) stop(done, years float64) error {
	racing := false
	for i, e := range f.equations {
		speed := norm(f.slope[i]) * done / (norm(f.y[i]) + f.floor(i))
		racing = racing || e.index < len(f.variables) && speed > 1e6 && norm(f.y[i]) < 1e100 && isFinite(f.slope[i])
	}
	if (racing || f.outside && !f.timed) && years-done > 1e-5*done {
		return sde.ErrInfinite
	}
	return errUndecided
}

// addJumpErrors adds what the errors of the jumps' values do over some years.
func (f *flow) addJumpErrors(years float64) {
	for p, row := range f.rows {
		for k := range row {
			if e := &row[k]; e.i == none {
				rate := math.Abs(e.at(f.state)) * f.typical[p]
				f.psiErrs[len(f.variables)] += min(years, 100) * rate * f.jumpErrs[e.j]
			}
		}
	}
}
