package sym

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
)

const (
	// maxExponent keeps repeated products from overflowing an exponent.
	maxExponent = 1_000_000
	// maxWeight bounds the terms within one atom. Without it, atoms that share
	// arguments could take exponential time to compare or print.
	maxWeight = 1_000_000
)

var (
	errExponent = errors.New("a product exceeds the limit of degree one million")
	errWeight   = errors.New("the argument of a function exceeds the limit of a million terms")
)

// check returns an error if t is past a limit.
func (t *term) check() error {
	if t.coef.big != nil && t.coef.bitLen() > limit.Bits {
		return limit.ErrBits
	}
	for _, p := range t.mono {
		if p.n > maxExponent || p.n < -maxExponent {
			return errExponent
		} else if p.atom.weight > maxWeight {
			return errWeight
		}
	}
	switch {
	case t.exp == nil:
		return nil
	case t.exp.weight > maxWeight:
		return errWeight
	}
	return t.exp.args[0].err
}

// A termSize describes the average term of a polynomial, for estimates of work.
type termSize struct {
	bits      float64 // of the coefficient
	fractions bool    // some coefficient is one
	extra     float64 // the effort of its atoms
}

func (p polynomial) termSize() (b termSize) {
	for i := range p {
		t := &p[i]
		b.bits += float64(t.coef.bitLen())
		b.fractions = b.fractions || !t.coef.isInt()
		b.extra += float64(max(len(t.mono)-3, 0)) / 6
		if i > 0 && t.exp != p[i-1].exp {
			b.extra += 4
		}
	}
	b.bits, b.extra = b.bits/float64(len(p)), b.extra/float64(len(p))
	return b
}

// effort estimates the cost of a product of two terms, where one stands for
// small terms. Fractions cost more than integers, for their common divisors.
func (b termSize) effort(c termSize) float64 {
	s, t := b.bits/1500, c.bits/1500
	arithmetic := s + t + s*t/4
	if b.fractions || c.fractions {
		arithmetic *= 20
	}
	return 1 + arithmetic + b.extra + c.extra
}

// productWork estimates the work of p q, in products of small terms.
func (p polynomial) productWork(q polynomial) float64 {
	n := float64(len(p)) * float64(len(q))
	if n <= 4 {
		return n
	}
	return n * p.termSize().effort(q.termSize())
}

// checkPower returns an error if p^k would be too large or take too long.
func (p polynomial) checkPower(k int) error {
	degree, bits, exponentials := min(len(p)-1, 1), 0, 0
	for i, t := range p {
		degree = max(degree, t.mono.degree())
		bits = max(bits, t.coef.bitLen())
		if i > 0 && compareExponentials(t.exp, p[i-1].exp) != 0 {
			exponentials++
		}
	}
	switch {
	case degree > 0 && k > limit.Degree/degree:
		return limit.ErrDegree
	case bits > 1 && k > limit.Bits/(bits-1):
		return limit.ErrBits
	case len(p) == 1:
		return nil
	}
	spans := slices.Repeat([]int{1}, exponentials)
	for _, s := range p.highest().mul(p.lowest().pow(-1)) {
		spans = append(spans, s.n)
	}
	base := p.scale(p.content().inv()).termSize()
	halfway := termSize{bits: base.bits * float64(k) / 2, extra: base.extra + float64(min(k, len(spans)))/12}
	if limit.PowerWork(len(p), spans, k)*base.effort(halfway) > limit.Products {
		return limit.ErrWork
	}
	return nil
}
