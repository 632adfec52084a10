package collocation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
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

// A solution is a cumulant at one resolution.
type solution struct {
	log      complex128
	rounding float64 // relative
	cut      bool
}

// solve returns the solution with elements of a degree, and with a multiple of the steps
// that each period seems to need.
func (p *problem) solve(s *survey, whole bool, degree int, steps float64) (out solution, ok bool) {
	var m mesh
	if p.d.states == nil {
		m, ok = s.mesh(whole)
		if !ok {
			return out, false
		}
	}
	space := newSpace(p.d, m, p.source.element(degree))
	out.cut = m.kinds != [2]boundary{atEdge, atEdge}
	f := slices.Repeat([]complex128{1}, len(space.places))
	for date := len(p.dates) - 1; date >= 0; date-- {
		if q := p.exponents[date]; q != nil {
			center := q.at(p.d.start)
			for i, at := range space.places {
				f[i] *= cmplx.Exp(q.at(at.v) - center)
			}
			out.log += center
		}
		for k := range slices.Backward(p.stretches[date]) {
			p.cross(&out, f, space, &p.stretches[date][k], p.ops[date][0].psi, steps)
		}
	}
	value := space.atStart(f)
	if value == 0 {
		value = math.SmallestNonzeroFloat64
	}
	out.log += cmplx.Log(value)
	out.rounding += 8 * ball.Unit * cplx.Norm(out.log)
	return out, !cmplx.IsNaN(out.log) && !cmplx.IsInf(out.log)
}

// A weighted is an operator times a span of time.
type weighted struct {
	years float64
	operator
}

func (w weighted) times(share float64) weighted { return weighted{share * w.years, w.operator} }

// advance multiplies f·exp(out.log) by the exponential of a sum of operators, in at least
// one step. The growth and the turning at the start are taken out first.
func (p *problem) advance(out *solution, f []complex128, s *space, r pade, steps float64, ops ...weighted) {
	a := &p.source.matrix
	a.reset(len(f), s.band())
	var shift, atStart complex128
	for _, op := range ops {
		potential := cplx.Scale(op.years, op.potential.at(p.d.start))
		shift += complex(op.years*s.assemble(a, op.years, op.operator), imag(potential))
		atStart += potential
	}
	n := max(math.Ceil(steps*(1+min(cplx.Norm(shift-atStart), 24)/12)), 1)
	if centre, turning, matters := p.turning(ops); matters {
		if turning > maxTurning {
			out.log = cmplx.NaN()
			return
		}
		shift = complex(real(shift), centre)
		n = max(n, math.Ceil(max(steps, 2)*turning/8))
	}
	middle := len(f) / 2
	if k := slices.Index(s.ends, 0); k > 0 && k+1 < len(s.ends) {
		middle = k * s.order
	}
	row, first := a.row(middle)
	out.rounding += ball.Unit * (cplx.Norm(row[middle-first]) + 64*cplx.Norm(shift) + 16*n*float64(len(r)))
	for k, entry := range a.entries {
		a.entries[k] = cplx.Scale(1/n, entry)
	}
	p.source.advance(f, r, a, cplx.Scale(1/n, shift), int(n))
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
