package integrable

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// An envelope says how large a quantity f can get. Arrays hold what is known of f, then of -f.
type envelope struct {
	growth.Range
	size    [2]bound // of the logarithm of the positive part
	inverse bound    // of -log|f|
	linear  [2]bound // of f itself, which is the size of exp(f)
	exact   *affine  // f, if it is affine
}

func (a envelope) magnitude() bound { return a.size[0].or(a.size[1]) }

// unknown returns the envelope with a range and no bounds.
func unknown(r growth.Range) envelope {
	return envelope{Range: r, size: [2]bound{noBound, noBound}, inverse: noBound, linear: [2]bound{noBound, noBound}}
}

// envelopes is the algebra of envelopes on a process.
type envelopes struct {
	*process
	// Bounds of reciprocals and of exponents are costly, and sought only if they may be needed.
	divides, exponentiates bool
	// A sum of positive terms is at least either of them. If steeper is set, the choice falls
	// on one that is not constant, which may cancel against a numerator.
	steeper bool
	// doubtful is set by a root whose argument may be negative.
	doubtful bool
}

func (p *process) newEnvelopes(f sde.Function) *envelopes {
	a := &envelopes{process: p}
	for _, s := range f.Steps {
		a.divides = a.divides || divides(s)
		a.exponentiates = a.exponentiates || s.Op == dag.OpExp || s.Op == dag.OpPow || s.Op == dag.OpLog
	}
	return a
}

// divides reports whether a step may be infinite where its first argument is zero.
func divides(s sde.Step) bool {
	return s.Op == dag.OpLog || s.Op == dag.OpPow || s.Op == dag.OpPowInt && s.K < 0
}

// Unary implements [sde.Algebra].
func (p *envelopes) Unary(op dag.Op, k int, a envelope) (envelope, error) {
	switch op {
	case dag.OpPowInt:
		return p.pow(a, float64(k)), nil
	case dag.OpSqrt:
		return p.pow(a, 0.5), nil
	case dag.OpExp:
		return p.exp(a), nil
	case dag.OpLog:
		return p.log(a), nil
	}
	r, err := growth.Ranges(nil).Unary(op, k, a.Range)
	e := unknown(r)
	if op == dag.OpAbs {
		e.size[0] = a.magnitude()
		e.inverse = a.inverse
		e.linear[0] = a.linear[0].or(a.linear[1])
	}
	return p.tightened(e), err
}

// Binary implements [sde.Algebra].
func (p *envelopes) Binary(op dag.Op, a, b envelope) (envelope, error) {
	switch op {
	case dag.OpAdd:
		return p.add(a, b), nil
	case dag.OpMul:
		return p.mul(a, b), nil
	case dag.OpMax:
		return p.max(a, b), nil
	case dag.OpPow:
		if b.Lo == b.Hi {
			return p.pow(a, b.Lo), nil
		}
		return p.exp(p.mul(p.log(a), b)), nil
	}
	return envelope{}, op.Unsupported("a bound")
}

func (p *envelopes) add(a, b envelope) envelope {
	if a.exact != nil && b.exact != nil {
		return p.affine(affine{a.exact.form.plus(b.exact.form), add(a.exact.constant, b.exact.constant)})
	}
	e := unknown(a.Add(b.Range))
	for side := range e.size {
		e.size[side] = a.size[side].or(b.size[side])
		if p.exponentiates && len(a.linear[side].forms)*len(b.linear[side].forms) <= maxPairs {
			e.linear[side] = a.linear[side].plus(b.linear[side])
		}
	}
	if p.divides && (a.Lo >= 0 && b.Lo >= 0 || a.Hi <= 0 && b.Hi <= 0) {
		e.inverse = p.better(a.inverse, b.inverse)
		for _, operand := range []envelope{a, b} {
			if p.steeper && !operand.inverse.missing && !operand.inverse.all(p.harmless) {
				e.inverse = operand.inverse
			}
		}
	}
	return p.tightened(e)
}

func (p *envelopes) mul(a, b envelope) envelope {
	if b.Lo == b.Hi || !isBounded(a.Range) {
		a, b = b, a
	}
	if a.Lo == a.Hi && b.exact != nil {
		return p.affine(affine{b.exact.times(a.Lo), a.Lo * b.exact.constant})
	}
	e := unknown(a.Mul(b.Range))
	e.inverse = a.inverse.plus(b.inverse)
	for side := range e.size {
		e.size[side] = a.size[0].plus(b.size[side]).or(a.size[1].plus(b.size[1-side]))
		if p.exponentiates && isBounded(a.Range) {
			// The product is linear in a, and so largest at an end of a's range.
			sign := float64(1 - 2*side)
			e.linear[side] = b.multiple(sign * a.Lo).or(b.multiple(sign * a.Hi))
		}
	}
	return p.tightened(e)
}

// multiple returns the bound of c f.
func (a envelope) multiple(c float64) bound {
	switch {
	case isPositive(c):
		return a.linear[0].times(c)
	case isNegative(c):
		return a.linear[1].times(-c)
	}
	return constantBound
}

func (p *envelopes) max(a, b envelope) envelope {
	e := unknown(growth.Range{Lo: max(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)})
	e.size[0] = a.size[0].or(b.size[0])
	e.linear[0] = a.linear[0].or(b.linear[0])
	if math.IsInf(e.Lo, -1) {
		e.size[1] = p.better(a.size[1], b.size[1])
		e.linear[1] = p.better(a.linear[1], b.linear[1])
	}
	if p.divides {
		e.inverse = a.inverse.or(b.inverse)
		for _, operand := range []envelope{a, b} {
			if operand.Lo >= 0 {
				e.inverse = p.better(operand.inverse, e.inverse)
			}
		}
	}
	return p.tightened(e)
}

func (p *envelopes) pow(a envelope, power float64) envelope {
	if power > 0 && power != math.Trunc(power) && a.Lo < 0 && a.Hi > 0 {
		a.Lo = 0
		a.size[1] = bound{}
		p.doubtful = true
	}
	e := unknown(a.Pow(power))
	size, inverse := a.magnitude(), a.inverse
	if power < 0 {
		size, inverse = inverse, size
	}
	size = size.times(math.Abs(power))
	e.size = [2]bound{size, size}
	e.inverse = inverse.times(math.Abs(power))
	if power > 0 && math.Mod(power, 2) == 1 {
		e.size = [2]bound{a.size[0].times(power), a.size[1].times(power)}
	}
	return p.tightened(e)
}

func (p *envelopes) exp(a envelope) envelope {
	e := unknown(a.Exp())
	e.size[0] = a.linear[0]
	e.inverse = a.linear[1]
	return p.tightened(e)
}

func (p *envelopes) log(a envelope) envelope {
	e := unknown(a.Log())
	e.linear = [2]bound{a.size[0], a.inverse}
	for side, linear := range e.linear {
		if linear.missing {
			continue
		}
		// A level is at most its size, and a logarithm at most any power.
		e.size[side] = constantBound
		for _, x := range slices.Concat(linear.forms...) {
			size := boundOf(x.variable, math.Copysign(slight, x.coef))
			if x.kind == level {
				size = boundOf(x.as(logSize), 1)
			}
			e.size[side] = e.size[side].or(size)
		}
	}
	return p.tightened(e)
}

// better returns the one of two bounds of a quantity that is likelier to show a mean finite.
func (p *envelopes) better(a, b bound) bound {
	if b.missing || a.all(p.harmless) || !b.all(p.harmless) && a.all(p.finite) {
		return a
	}
	return b
}

// improves reports whether a constant should replace a bound. One that is bounded itself is
// kept, since a discount factor may be what keeps a product small.
func (p *envelopes) improves(b bound) bool { return b.missing || !p.steeper && !b.all(p.harmless) }

// tightened lowers the bounds to what the range shows.
func (p *envelopes) tightened(e envelope) envelope {
	if !e.Defined() {
		return unknown(e.Range)
	}
	for side, most := range [2]float64{e.Hi, -e.Lo} {
		switch {
		case most <= 0:
			e.size[side] = bound{}
		case most < math.Inf(1) && p.improves(e.size[side]):
			e.size[side] = constantBound
		}
		switch {
		case most < math.Inf(1) && p.improves(e.linear[side]):
			e.linear[side] = constantBound
		case p.exponentiates && e.linear[side].missing:
			e.linear[side] = sublinear(e.size[side])
		}
	}
	if (isPositive(e.Lo) || isNegative(e.Hi)) && p.improves(e.inverse) {
		e.inverse = constantBound
	}
	return e
}

// sublinear returns the bound of a quantity whose size has a degree below 1. It is at most
// any multiple of the factors' magnitudes.
func sublinear(size bound) bound {
	if size.missing {
		return noBound
	}
	linear := constantBound
	for _, f := range size.forms {
		degree := 0.0
		for _, e := range f {
			degree += e.coef
			if e.kind == level || e.coef < 0 || degree >= 1 {
				return noBound
			}
			linear = linear.or(boundOf(e.as(level), slight)).or(boundOf(e.as(level), -slight))
		}
	}
	return linear
}
