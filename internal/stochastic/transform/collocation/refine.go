package collocation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

const (
	maxDegree = 48
	maxLevels = 9
	// maxWork is the work on a cumulant, in typical ones, after which it is refined no further.
	maxWork = 25
	// maxPhase bounds the change over the driver's usual range of an exponent in the driver itself.
	maxPhase = 200
)

// An aim is an error: a share of the value, or a share of that at the real part of the
// argument, whichever is larger.
type aim struct{ tolerance, floor float64 }

// An estimate is a cumulant, with the size and error of its mean over exp(unit).
type estimate struct {
	log             complex128
	unit, size, err float64
	converged       bool
}

// cumulant solves the problem.
//
// It first tries one polynomial on the whole range. With no condition at the cuts nothing
// disturbs a smooth solution, which then takes few nodes even if the driver's law is narrow
// against the way that it travels. Where that does not converge quickly, elements do.
func (p *problem) cumulant(ctx context.Context, tolerance float64) (transform.Cumulant, error) {
	goal := aim{tolerance, max(min(tolerance, 1e-9)*1e-3, 1e-13)}
	if p.varying {
		// Steps in time converge slowly, so the margin that callers keep is given up.
		goal = aim{max(30*tolerance, 1e-11), 30 * goal.floor}
	}
	goal.tolerance = min(max(goal.tolerance, 1e-13), 1e-2)
	s := survey{driver: p.d, ops: slices.Concat(p.ops...), years: p.dates[len(p.dates)-1], depth: -math.Log(goal.floor)}
	if !p.isComplex {
		s.depth = 4 - math.Log(goal.tolerance)
	}
	usual := min(p.d.spread, p.d.upper-p.d.lower)
	for _, q := range p.exponents {
		if q != nil {
			s.slope += cplx.Norm(q[1]) + 2*cplx.Norm(q[2])*(math.Abs(p.d.start)+usual)
		}
	}
	if s.slope*usual > maxPhase {
		return transform.Cumulant{}, errUnresolved
	}

	best := estimate{err: math.Inf(1)}
	if p.d.states == nil {
		best = p.refine(ctx, s, true, goal)
	}
	if !best.converged {
		if other := p.refine(ctx, s, false, goal); other.err < best.err {
			best = other
		}
	}
	switch {
	case ctx.Err() != nil:
		return transform.Cumulant{}, ctx.Err()
	case math.IsInf(best.err, 1), !p.isComplex && (best.err > 0.1 || math.Cos(imag(best.log)) < 0):
		return transform.Cumulant{}, errUnresolved
	case !p.isComplex:
		return transform.Cumulant{Log: complex(real(best.log), 0), Error: best.err}, nil
	case best.size <= best.err:
		return transform.Cumulant{Log: complex(best.unit+math.Log(max(best.err, 1e-300)), imag(best.log)), Error: 2}, nil
	}
	return transform.Cumulant{Log: best.log, Error: best.err / best.size}, nil
}

// refine solves the problem with more and more nodes and steps, on a wider and wider range,
// until the solutions agree. If it fails, the error is infinite.
func (p *problem) refine(ctx context.Context, s survey, whole bool, goal aim) estimate {
	digits := -math.Log10(goal.tolerance)
	degree, steps := 4+0.7*digits, 1+digits/4
	if whole {
		degree += 2
	}
	degree += float64(max(p.d.degree()-2, 0)) / 3
	growth := 1.25 // of the steps, which with their order of 11 gains a digit
	if p.varying {
		growth = 1.5
	}
	began := p.source.work
	best := estimate{err: math.Inf(1)}
	unit := p.realLog
	var last solution
	var change float64 // from the solution before the last, over exp(unit)
	for level := 0; ctx.Err() == nil; level++ {
		s.rate = unit / s.years
		next, ok := p.solve(&s, whole, min(int(degree), maxDegree), steps)
		if !ok {
			break
		}
		if !p.isComplex {
			unit = real(next.log)
		}
		value := cmplx.Exp(next.log - complex(unit, 0))
		before := change
		change = cmplx.Abs(value - cmplx.Exp(last.log-complex(unit, 0)))
		last = next

		// Two real numbers agree by chance too often, and a real value is used by itself.
		needed, distance := 1, change
		if !p.isComplex && goal.tolerance < 1e-5 {
			needed = 2
			distance = max(change, before/4)
		}
		e := estimate{log: last.log, unit: unit, size: cmplx.Abs(value)}
		e.converged = level >= needed && distance <= max(max(goal.tolerance, 2*last.rounding)*e.size, goal.floor)
		if !e.converged {
			distance = 2 * (change + before)
		}
		e.err = 2*distance + last.rounding*e.size
		if last.cut {
			e.err += math.Exp(-s.depth)
		}
		if (e.converged || level >= 2) && e.err < best.err {
			best = e
		}

		stalled := whole && (level >= 1 && !(change < 0.03) || level >= 2 && !(change < before/4))
		spent := level >= 2 && (level == maxLevels || degree >= maxDegree || p.source.work-began > maxWork*p.typicalWork())
		if e.converged || stalled || spent {
			best.converged = e.converged
			break
		}
		degree = max(1.25*degree, degree+2)
		steps *= growth
		s.depth += 2.5
	}
	return best
}
