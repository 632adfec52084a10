package transform

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A result is what one level of accuracy gives.
type result struct {
	sde.Result
	// These are as in [inversion.Result].
	exhausted bool
	seconds   float64
}

// planSeconds is what the parts of a plan may take together.
const planSeconds = 5

// value returns the sum of a plan's parts.
func (p *plan) value(level inversion.Level) (result, error) {
	if p.err != nil {
		return result{}, p.err
	}
	total := result{Result: sde.Result{Finite: true, Scale: tiny, How: "a payoff that is not random"}}
	var infinite error
	for i := range p.parts {
		part := &p.parts[i]
		r, err := part.value(level, planSeconds-total.seconds)
		switch {
		case err == nil:
		case !errors.Is(err, inversion.ErrGrowth) && !errors.Is(err, inversion.ErrPole):
			return total, sde.Unsuited(err.Error())
		case infinite != nil:
			return total, errCancel
		default:
			infinite = err
			continue
		}
		total.Value += r.Value
		total.Error += r.Error + 2*ball.Unit*math.Abs(r.Value)
		total.Scale += r.Scale
		total.exhausted = total.exhausted || r.Exhausted
		total.seconds += r.Seconds
		total.Finite = total.Finite && r.Finite && part.traits.Decisive
		if part.law != nil {
			total.How = part.traits.How
		}
	}
	if infinite != nil && !total.Finite {
		return total, errCancel
	}
	if infinite != nil {
		return total, fmt.Errorf("%w: %w", sde.ErrInfinite, infinite)
	}
	return total, nil
}

const (
	errCancel  = sde.Unsuited("a term of the payoff has no finite mean, though the sum may have one")
	errNoValue = sde.Unsuited("the transform has no value where the payoff needs one")
)

// value returns the mean of a part.
func (p *part) value(level inversion.Level, seconds float64) (inversion.Result, error) {
	if p.bends {
		law, err := p.inverted()
		if err != nil {
			return inversion.Result{}, err
		}
		return law.Mean(p.solver.ctx, p.payoff, level, seconds)
	}
	sign, logCoef := signedLog(p.f)
	if sign == 0 {
		return inversion.Result{Finite: true}, nil
	}
	log := p.Log(0)
	if math.IsInf(log, 1) && len(p.powers)+len(p.complements) == 0 {
		return inversion.Result{}, inversion.ErrGrowth
	}
	if !ball.Finite(log) {
		return inversion.Result{}, errNoValue
	}
	// The direction is that of the wave, if there is one.
	v := p.At(1i, level.Tolerance()/16)
	mean := real(v.Factor * cmplx.Rect(sign, imag(v.Log)) * [...]complex128{1, 1i, -1, -1i}[p.quarters])
	if math.IsInf(logCoef, 1) && len(p.complements) > 0 && math.Abs(mean) > v.Error {
		return inversion.Result{}, inversion.ErrPole
	}
	size := math.Exp(logCoef + real(v.Log))
	r := inversion.Result{Value: size * mean, Scale: math.Exp(logCoef+log) * cmplx.Abs(v.Factor), Finite: true}
	r.Error = size*(v.Error+4*ball.Unit*(2+math.Abs(logCoef)+cmplx.Abs(v.Log))*cmplx.Abs(v.Factor)) + 1e-307
	if !ball.Finite(r.Value + r.Error) {
		return inversion.Result{}, errNoValue
	}
	return r, nil
}

// signedLog returns the sign of a constant and the logarithm of its magnitude, which may
// be beyond float64, as the exp(-6400) in exp(-100 (X - 8)²) is.
func signedLog(f *shape.Node) (sign, log float64) {
	switch f.Op {
	case shape.Exp:
		if log, _ := f.A.At(0); !math.IsInf(log, -1) {
			return 1, log
		}
	case shape.Mul:
		signA, logA := signedLog(f.A)
		signB, logB := signedLog(f.B)
		return signA * signB, logA + logB
	}
	c, _ := f.At(0)
	if c == 0 {
		return 0, 0
	}
	return math.Copysign(1, c), math.Log(math.Abs(c))
}
