package collocation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

// A problem is the equation of one driver for one argument.
type problem struct {
	*law
	d         *driver
	ops       [][]operator // at the samples of each period
	exponents []polynomial // what the argument asks of the driver itself, at each date

	isComplex bool
	realLog   float64 // the cumulant at the real part of the argument, or a guess
}

func (l *law) newProblem(d *driver, u []complex128, psi [][]complex128) *problem {
	p := &problem{law: l, d: d, ops: make([][]operator, len(l.dates)), exponents: make([]polynomial, len(l.dates))}
	for date, states := range l.samples {
		_, years := l.period(date)
		for _, state := range states {
			op := d.at(psi[date], state)
			p.ops[date] = append(p.ops[date], op)
			p.realLog += real(op.potential.at(d.start)) * years / float64(len(states))
		}
	}
	for k, v := range l.variables {
		if v.Factors[0] != d.factor {
			continue
		}
		if p.exponents[v.Date] == nil {
			p.exponents[v.Date] = make(polynomial, 3)
		}
		p.exponents[v.Date][len(v.Factors)] += u[k]
	}
	return p
}

// isFinite reports whether the potentials and exponents are bounded above, which shows
// the mean to be finite.
func (p *problem) isFinite() bool {
	rises := func(q polynomial) bool { return q.risesToward(p.d.lower) || q.risesToward(p.d.upper) }
	return !slices.ContainsFunc(p.exponents, rises) &&
		!slices.ContainsFunc(slices.Concat(p.ops...), func(op operator) bool { return rises(op.potential) })
}

const (
	maxDegree = 48
	maxLevels = 9
	// maxWork is the work on a cumulant, in typical ones, after which it is refined no further.
	maxWork = 25
	// maxPhase bounds the change over the driver's bulk of an exponent in the driver itself.
	maxPhase = 200
)

// A solution is a cumulant at one resolution.
type solution struct {
	log      complex128
	rounding float64 // relative
	cut      bool
}

// refine solves the problem with more and more nodes and steps, on a wider and wider range,
// until the solutions agree.
func (p *problem) refine(ctx context.Context, tolerance float64) (transform.Cumulant, error) {
	// A complex value that is far below the one at its real part needs no digits of its own.
	floor := max(min(tolerance, 1e-9)*1e-3, 1e-15)
	if p.timed {
		// Steps in time converge slowly, and the finer of two solutions is far within their distance.
		tolerance = max(30*tolerance, 1e-11)
		floor *= 30
	}
	tolerance = min(max(tolerance, 1e-14), 1e-2)
	years := p.dates[len(p.dates)-1]
	s := survey{driver: p.d, ops: slices.Concat(p.ops...), years: years, depth: -math.Log(floor)}
	if !p.isComplex {
		s.depth = 4 - math.Log(tolerance)
	}
	bulk := min(p.d.spread, p.d.upper-p.d.lower)
	for _, q := range p.exponents {
		if q != nil {
			s.slope += norm(q[1]) + 2*norm(q[2])*(math.Abs(p.d.start)+bulk)
		}
	}
	if s.slope*bulk > maxPhase {
		return transform.Cumulant{}, errUnresolved
	}

	digits := -math.Log10(tolerance)
	degree, steps := 4+0.7*digits, 1.0+digits/4
	began := p.source.work
	var last solution
	var change, distance float64 // the latest, and the error; both over exp(realLog)
	for level := 0; ; level++ {
		if err := ctx.Err(); err != nil {
			return transform.Cumulant{}, err
		}
		s.rate = p.realLog / years
		next, ok := p.solve(&s, min(int(degree), maxDegree), steps)
		if !ok {
			return transform.Cumulant{}, errUnresolved
		}
		if !p.isComplex {
			change *= math.Exp(min(p.realLog-real(next.log), 50))
			p.realLog = real(next.log)
		}
		relative := func(log complex128) complex128 { return cmplx.Exp(log - complex(p.realLog, 0)) }
		size, before := cmplx.Abs(relative(next.log)), change
		change = cmplx.Abs(relative(next.log) - relative(last.log))
		last = next

		// Two real numbers agree by chance too often, and a real value is used by itself.
		first := 1
		distance = change
		if !p.isComplex && tolerance < 1e-5 {
			first = 2
			distance = max(change, before/4)
		}
		converged := level >= first && distance <= max(max(tolerance, 2*last.rounding)*size, floor)
		spent := level >= 2 && (level == maxLevels || degree >= maxDegree || p.source.work-began > maxWork*p.typicalWork())
		if converged || spent {
			if !converged {
				distance = 2 * (change + before)
			}
			distance = 2*distance + last.rounding*size
			if last.cut {
				distance += math.Exp(-s.depth)
			}
			return p.result(last.log, size, distance)
		}
		degree = max(1.25*degree, degree+2)
		steps *= 1.5
		s.depth += 2.5
	}
}

// result returns the cumulant of a value, given its size and error over exp(realLog).
func (p *problem) result(log complex128, size, err float64) (transform.Cumulant, error) {
	switch {
	case !(err < math.Inf(1)), !p.isComplex && (err > 0.1 || math.Cos(imag(log)) < 0):
		return transform.Cumulant{}, errUnresolved
	case !p.isComplex:
		return transform.Cumulant{Log: complex(real(log), 0), Error: err}, nil
	case size <= err:
		return transform.Cumulant{Log: complex(p.realLog+math.Log(max(err, 1e-300)), imag(log)), Error: 2}, nil
	}
	return transform.Cumulant{Log: log, Error: err / size}, nil
}

// solve returns the solution with elements of a degree, and with a multiple of the steps
// that each period seems to need.
func (p *problem) solve(s *survey, degree int, steps float64) (out solution, ok bool) {
	var m mesh
	if p.d.states == nil {
		m, ok = s.mesh()
		if !ok {
			return out, false
		}
	}
	space := newSpace(p.d, m, p.source.element(degree))
	out.cut = m.cut[0] || m.cut[1]
	f := slices.Repeat([]complex128{1}, len(space.places))
	for date := len(p.dates) - 1; date >= 0; date-- {
		if q := p.exponents[date]; q != nil {
			center := q.at(p.d.start)
			for i, at := range space.places {
				f[i] *= cmplx.Exp(q.at(at.v) - center)
			}
			out.log += center
		}
		start, years := p.period(date)
		if !p.timed {
			p.advance(&out, f, space, p.source.long, steps, weighted{years, p.ops[date][0]})
			continue
		}
		// The commutator-free Magnus method of order 4 (Blanes and Moan, Applied Numerical
		// Mathematics 56, 2006) takes two exponentials of means of the operators at the Gauss
		// points of a step.
		const offset = 0.28867513459481288 // √3/6
		n := int(math.Ceil(steps * (1 + p.swings[date]/2)))
		h, psi := years/float64(n), p.ops[date][0].psi
		for k := n - 1; k >= 0; k-- {
			late := p.d.at(psi, p.stateAt(start+h*(float64(k)+0.5+offset)))
			early := p.d.at(psi, p.stateAt(start+h*(float64(k)+0.5-offset)))
			more, less := h*(0.25+offset), h*(0.25-offset)
			p.advance(&out, f, space, p.source.short, 0, weighted{more, late}, weighted{less, early})
			p.advance(&out, f, space, p.source.short, 0, weighted{more, early}, weighted{less, late})
		}
	}
	value := f[space.origin]
	if value == 0 {
		value = math.SmallestNonzeroFloat64
	}
	out.log += cmplx.Log(value)
	out.rounding += 8 * epsilon * norm(out.log)
	return out, !cmplx.IsNaN(out.log) && !cmplx.IsInf(out.log)
}

// A weighted is an operator times a span of time.
type weighted struct {
	years float64
	operator
}

// advance multiplies f·exp(out.log) by the exponential of a sum of operators, in at least
// one step. The growth and the turning at the start are taken out first.
func (p *problem) advance(out *solution, f []complex128, s *space, r pade, steps float64, ops ...weighted) {
	a := &p.source.matrix
	a.reset(len(f), s.band())
	var shift, atStart complex128
	for _, op := range ops {
		potential := scaled(op.years, op.potential.at(p.d.start))
		shift += complex(op.years*s.assemble(a, op.years, op.operator), imag(potential))
		atStart += potential
	}
	n := max(math.Ceil(steps*(1+min(norm(shift-atStart), 24)/12)), 1)
	row, first := a.row(s.origin)
	out.rounding += epsilon * (norm(row[s.origin-first]) + 64*norm(shift) + 16*n*float64(len(r)))
	for k, entry := range a.entries {
		a.entries[k] = scaled(1/n, entry)
	}
	p.source.advance(f, r, a, scaled(1/n, shift), int(n))
	out.log += shift
}

// element returns the element of a degree.
func (s *Source) element(degree int) *element {
	if s.elements == nil {
		s.elements = map[int]*element{}
		s.long = newPade(6)
		s.short = newPade(3)
	}
	if s.elements[degree] == nil {
		s.elements[degree] = newElement(degree)
	}
	return s.elements[degree]
}
