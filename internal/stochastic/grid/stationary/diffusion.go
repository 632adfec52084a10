package stationary

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A diffusion is one factor that moves by itself.
type diffusion struct {
	sde.Factor
	b [2]float64 // the drift, by power
	a [3]float64 // the variance
	// accuracy is the relative error of what has been derived from those so far, and
	// zeroAccuracy that of the zeros of the variance.
	accuracy, zeroAccuracy float64
}

func newDiffusion(m *sde.Model, i int) (*diffusion, error) {
	d := &diffusion{Factor: m.Factors[i], accuracy: 4 * ball.Unit, zeroAccuracy: 4 * ball.Unit}
	read := func(p sde.Poly, into []float64) bool {
		for _, t := range p {
			for _, j := range t.Factors {
				if j != i {
					return false
				}
			}
			if len(t.Factors) >= len(into) {
				return false
			}
			into[len(t.Factors)] = t.Coef
		}
		return true
	}
	alone := read(d.Drift, d.b[:]) && read(m.Covariation[i][i], d.a[:])
	for j, p := range m.Covariation[i] {
		alone = alone && (j == i || len(p) == 0)
	}
	if !alone {
		return nil, sde.Unsuited(d.Name + " is not a polynomial diffusion by itself")
	}
	return d, nil
}

// sum returns x + y, or zero if that is only rounding, and notes the digits that cancel.
func (d *diffusion) sum(x, y float64) float64 {
	gross := math.Abs(x) + math.Abs(y)
	if math.Abs(x+y) <= 16*ball.Unit*gross {
		return 0
	}
	d.accuracy += 2 * ball.Unit * (gross/math.Abs(x+y) - 1)
	return x + y
}

func (d *diffusion) drift(x float64) float64 { return d.sum(d.b[0], d.b[1]*x) }

// A marginal is the law of origin + scale y. If there is no family, y is standard normal.
type marginal struct {
	origin, scale float64
	family        *family
}

func (d *diffusion) absorbed(at float64) error {
	return sde.Unsuited(fmt.Sprintf("%s is absorbed at %.6g, so it has no stationary density", d.Name, at+0))
}

func (d *diffusion) escapes() error {
	return fmt.Errorf("%w: %s has no stationary law, as its drift is too weak to bring it back from far out", sde.ErrUndefined, d.Name)
}

// marginal returns the stationary law.
func (d *diffusion) marginal() (marginal, error) {
	a, b := d.a, d.b
	switch {
	case a[2] != 0:
		return d.quadratic()
	case a[1] != 0:
		zero := -a[0] / a[1]
		shape := 2 * d.drift(zero) / a[1]
		if shape <= 0 {
			return marginal{}, d.absorbed(zero)
		}
		if b[1] >= 0 {
			return marginal{}, d.escapes()
		}
		return marginal{zero, -a[1] / (2 * b[1]), new(gamma(shape))}, nil
	case a[0] <= 0:
		return marginal{}, sde.Unsuited(d.Name + " has no noise")
	case b[1] >= 0:
		return marginal{}, d.escapes()
	}
	return marginal{origin: -b[0] / b[1], scale: math.Sqrt(-a[0] / (2 * b[1]))}, nil
}

// quadratic returns the stationary law where the variance has the degree 2.
func (d *diffusion) quadratic() (marginal, error) {
	a := d.a
	vertex := -a[1] / (2 * a[2])
	square := d.sum(vertex*vertex, -a[0]/a[2]) // of the distance from there to the zeros
	d.zeroAccuracy = d.accuracy
	var lo, hi float64
	if square > 0 {
		far := vertex + math.Copysign(math.Sqrt(square), vertex)
		near := a[0] / a[2] / far
		lo, hi = min(near, far), max(near, far)
	}
	// exponent returns the power of the distance in the mass near a simple zero.
	exponent := func(zero float64) float64 {
		return d.drift(zero) / (a[2] * math.Copysign(math.Sqrt(square), zero-vertex))
	}

	if a[2] < 0 {
		atLo, atHi := exponent(lo), exponent(hi)
		switch {
		case square <= 0:
			return marginal{}, sde.Unsuited(d.Name + " has no positive variance")
		case atLo <= 0:
			return marginal{}, d.absorbed(lo)
		case atHi <= 0:
			return marginal{}, d.absorbed(hi)
		case atLo > 1e3*max(atHi, 1): // a narrow law goes near 0, where float64 is finer
			return marginal{hi, lo - hi, new(beta(atHi, atLo))}, nil
		}
		return marginal{lo, hi - lo, new(beta(atLo, atHi))}, nil
	}

	var m marginal
	tail := d.sum(1, -2*d.b[1]/a[2])
	switch {
	case square < 0:
		width := math.Sqrt(-square)
		m = marginal{vertex, width, new(skewT(tail, 2*(d.b[0]+d.b[1]*vertex)/(a[2]*width)))}
	case square == 0:
		// The drift carries the process through the zero, to the side that it points to.
		m = marginal{vertex, 2 * d.drift(vertex) / a[2], new(inverseGamma(tail))}
		if m.scale == 0 {
			return m, d.absorbed(vertex)
		}
	default:
		zero, other := hi, lo
		if d.Initial < vertex {
			zero, other = lo, hi
		}
		if exponent(zero) <= 0 {
			return m, d.absorbed(zero)
		}
		m = marginal{zero, zero - other, new(betaPrime(exponent(zero), tail))}
	}
	if tail <= 0 {
		return m, d.escapes()
	}
	return m, nil
}
