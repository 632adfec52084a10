package roots

import (
	"context"
	"math"
	"math/big"
	"math/cmplx"
)

// A polynomial is monic and evaluated at a fixed precision.
type polynomial struct {
	prec uint
	c    []Coefficient // all but the leading one
	// logError[k] is the binary logarithm of a bound on the error that term k
	// brings to Horner's rule when |z| = 1: its radius, and the rounding of
	// n complex multiplications and additions.
	logError []float64
}

func newPolynomial(c []Coefficient, prec uint) polynomial {
	rounding := math.Log2(8*float64(len(c)+1)) - float64(prec)
	logError := make([]float64, len(c)+1)
	for k, a := range c {
		logError[k] = max(log2(a.Mid)+rounding, log2(a.Radius)) + 1
	}
	logError[len(c)] = rounding
	return polynomial{prec, c, logError}
}

// at returns p(z) and p'(z).
func (p polynomial) at(z point) (value, slope point) {
	value, slope = newPoint(p.prec), newPoint(p.prec)
	product, tmp := newPoint(p.prec), newPoint(p.prec)
	value.re.SetInt64(1)
	for k := len(p.c) - 1; k >= 0; k-- {
		slope.add(product.mul(slope, z, tmp), value)
		product.mul(value, z, tmp)
		value.re.Add(product.re, p.c[k].Mid)
		value.im.Set(product.im)
	}
	return value, slope
}

// noise returns the binary logarithm of a bound on the error of p.at(z).
func (p polynomial) noise(z point) float64 {
	size, worst := z.scaled().log2(), p.logError[0]
	for k := 1; k < len(p.logError); k++ {
		worst = max(worst, p.logError[k]+float64(k)*size)
	}
	return worst + math.Log2(float64(len(p.logError)))
}

// start spreads points on circles with the radii that the Newton polygon, the
// upper hull of the points (k, log |c_k|), predicts for the roots.
func (p polynomial) start() []point {
	n := len(p.c)
	height := make([]float64, n+1)
	for k, a := range p.c {
		height[k] = max(log2(a.Mid), log2(a.Radius))
	}
	var z []point
	for from := 0; from < n; {
		to, rise := n, math.Inf(-1)
		for k := from + 1; k <= n; k++ {
			if s := (height[k] - height[from]) / float64(k-from); s >= rise {
				to, rise = k, s
			}
		}
		exp, frac := math.Modf(-rise)
		for k := range to - from {
			// The offset keeps the points from being symmetric about the real axis.
			angle := 2*math.Pi*(float64(k)/float64(to-from)+float64(from)/float64(n)) + 0.7
			z = append(z, scaledComplex{cmplx.Rect(math.Exp2(frac), angle), int(exp)}.point(p.prec))
		}
		from = to
	}
	return z
}

// improve repeats Aberth's step
//
//	z_i -= N / (1 - S),   N = p(z_i)/p'(z_i),   S = sum_{j != i} N/(z_i - z_j),
//
// until every p(z_i) is lost in its own error. S tends to zero and needs few digits.
func (p polynomial) improve(ctx context.Context, z []point) error {
	settled := make([]bool, len(z))
	gap, tmp := newPoint(64), newPoint(p.prec)
	// Convergence to a cluster is linear, at about a bit a sweep.
	for sweep, moved := 0, true; moved && sweep < 100+len(z)+int(p.prec); sweep++ {
		moved = false
		for i := range z {
			if settled[i] {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			value, slope := p.at(z[i])
			settled[i] = value.scaled().log2() <= p.noise(z[i])
			if settled[i] {
				continue
			}
			moved = true
			if slope.scaled().m == 0 {
				z[i].im.Add(z[i].im, big.NewFloat(1))
				continue
			}
			step := quo(value, slope)
			newton := step.scaled()
			var s complex128
			for j := range z {
				if d := gap.sub(z[i], z[j]).scaled(); d.m != 0 {
					s += newton.m / d.m * complex(math.Ldexp(1, min(newton.exp-d.exp, 40)), 0)
				}
			}
			z[i].sub(z[i], step)
			if s != 1 {
				z[i].sub(z[i], newPoint(p.prec).mul(step, scaledComplex{m: s / (1 - s)}.point(53), tmp))
			}
		}
	}
	return nil
}
