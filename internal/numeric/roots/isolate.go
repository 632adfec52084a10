package roots

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
)

// ErrCluster reports roots that the precision allowed does not tell apart.
var ErrCluster = errors.New("roots are not separated within the precision limit")

// A Coefficient is a real number within Radius of Mid.
type Coefficient struct{ Mid, Radius *big.Float }

// A Disc holds the complex numbers within Radius of Re + i Im.
type Disc struct{ Re, Im, Radius *big.Float }

// Meets reports whether d and e may have a point in common.
func (d Disc) Meets(e Disc) bool {
	gap := newPoint(64).sub(point{d.Re, d.Im}, point{e.Re, e.Im})
	return gap.scaled().log2() <= max(log2(d.Radius), log2(e.Radius))+1.01
}

// Within reports whether the radius is at most 2^-bits times the modulus of
// the centre.
func (d Disc) Within(bits uint) bool {
	return log2(d.Radius) <= point{d.Re, d.Im}.scaled().log2()-float64(bits)-0.01
}

// A Finder finds the roots of one polynomial, and keeps its approximations
// from one call to the next.
type Finder struct {
	coefficients func(prec uint) ([]Coefficient, error)
	prec         uint
	z            []point
	discs        []Disc
}

// New returns a Finder for x^n + c[n-1] x^(n-1) + ... + c[0], where
// coefficients returns c to about prec bits. c[0] must not be zero.
func New(coefficients func(prec uint) ([]Coefficient, error)) *Finder {
	return &Finder{coefficients: coefficients, prec: 64}
}

// Isolate returns disjoint discs that hold one root each and are
// [Disc.Within] the given bits. Im is zero exactly for the real roots, and the
// other discs come in conjugate pairs. Isolate returns [ErrCluster] once its
// working precision would pass limit, as it does for a multiple root.
func (f *Finder) Isolate(ctx context.Context, bits, limit uint) ([]Disc, error) {
	for f.discs == nil || slices.ContainsFunc(f.discs, func(d Disc) bool { return !d.Within(bits) }) {
		if 2*f.prec > limit {
			return nil, ErrCluster
		}
		f.prec *= 2
		c, err := f.coefficients(f.prec)
		if err != nil {
			return nil, err
		}
		if len(c) == 0 || c[0].Mid.Sign() == 0 && c[0].Radius.Sign() == 0 {
			return nil, errors.New("roots: the polynomial is constant or vanishes at zero")
		}
		p := newPolynomial(c, f.prec)
		if f.z == nil {
			f.z = p.start()
		}
		for i, z := range f.z {
			f.z[i] = newPoint(f.prec).set(z)
		}
		if err := p.improve(ctx, f.z); err != nil {
			return nil, err
		}
		f.discs = p.certify(f.z)
	}
	return f.discs, nil
}

// certify moves copies of the points that are close to an axis onto it, and
// returns their discs if these are disjoint, or else nil.
func (p polynomial) certify(z []point) []Disc {
	var tidy []point
	for i, radius := range p.radii(z) {
		w := newPoint(p.prec).set(z[i])
		if log2(w.re) <= radius {
			w.re.SetInt64(0)
		}
		if log2(w.im) <= radius {
			w.im.SetInt64(0)
			tidy = append(tidy, w)
		} else if w.im.Sign() > 0 {
			tidy = append(tidy, w, point{w.re, new(big.Float).Neg(w.im)})
		}
	}
	if len(tidy) != len(z) {
		return nil
	}
	var discs []Disc
	for i, radius := range p.radii(tidy) {
		if math.IsInf(radius, 0) {
			return nil
		}
		d := Disc{tidy[i].re, tidy[i].im, new(big.Float).SetMantExp(big.NewFloat(1), int(math.Ceil(radius)))}
		if slices.ContainsFunc(discs, d.Meets) {
			return nil
		}
		discs = append(discs, d)
	}
	return discs
}

// radii returns the binary logarithms of bounds on n |W_i|. One spare bit
// covers the rounding of the logarithms.
func (p polynomial) radii(z []point) []float64 {
	radii := make([]float64, len(z))
	gap := newPoint(64)
	for i := range z {
		value, _ := p.at(z[i])
		radii[i] = max(value.scaled().log2(), p.noise(z[i])) + math.Log2(float64(len(z))) + 2
		for j := range z {
			if j != i {
				radii[i] -= gap.sub(z[i], z[j]).scaled().log2()
			}
		}
	}
	return radii
}
