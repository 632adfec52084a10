package density_test

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/polyjump/polyjump/density"
)

// A law has exact moments, and an independent way to expectations: a mixture
// of densities and atoms, or else a cumulant generating function.
type law struct {
	density.Variable
	name     string
	mean, sd float64
	parts    []part
	cgf      func(z complex128) complex128
	// logPrice says that E[exp(g)] is finite.
	logPrice bool
}

// A part is a measure in a parameter t, with g = x(t); an atom if from == to.
type part struct {
	from, to  float64
	x, weight func(t float64) float64
}

const topOrder = 32

func num(x float64) *big.Float       { return new(big.Float).SetPrec(320).SetFloat64(x) }
func add(a, b *big.Float) *big.Float { return num(0).Add(a, b) }
func mul(a, b *big.Float) *big.Float { return num(0).Mul(a, b) }
func quo(a, b *big.Float) *big.Float { return num(0).Quo(a, b) }

func newLaw(name string, raw []*big.Float, lower, upper float64) *law {
	l := &law{name: name, Variable: density.Variable{Moments: density.Raw(raw...), Lower: lower, Upper: upper}}
	m, err := l.Moments.Moments(context.Background(), 2, 53)
	if err != nil {
		panic(fmt.Sprint(name, ": ", err))
	}
	l.mean, l.sd = m.Mean.Value, m.SD.Value
	return l
}

// byRatio returns the raw moments with m[k]/m[k-1] = ratio(k).
func byRatio(order int, ratio func(k float64) *big.Float) []*big.Float {
	raw := []*big.Float{num(1)}
	for k := 1; k <= order; k++ {
		raw = append(raw, mul(raw[k-1], ratio(float64(k))))
	}
	return raw
}

var inf = math.Inf(1)

func lgamma(x float64) float64 { v, _ := math.Lgamma(x); return v }

func constant(c float64) func(float64) float64 { return func(float64) float64 { return c } }

func atom(x, p float64) part { return part{x: constant(x), weight: constant(p)} }

func normalPart(p, mean, sd float64) part {
	if sd == 0 {
		return atom(mean, p)
	}
	return part{-14, 14, func(t float64) float64 { return mean + sd*t }, func(t float64) float64 { return p * math.Exp(-t*t/2) / math.Sqrt(2*math.Pi) }}
}

// gammaPart is the law of scale times a gamma variable to the given power.
func gammaPart(p, shape, scale, power float64) part {
	if shape == 0 {
		return atom(0, p)
	}
	w, norm := 12/math.Sqrt(shape), lgamma(shape)
	return part{math.Log(shape) - w - 90/shape, math.Log(shape + 60 + w*shape),
		func(t float64) float64 { return scale * math.Exp(power*t) },
		func(t float64) float64 { return p * math.Exp(shape*t-math.Exp(t)-norm) }}
}

// poissonParts mixes parts by a Poisson count.
func poissonParts(mean float64, given func(p, n float64) part) (parts []part) {
	for n := 0.0; n < mean+14*math.Sqrt(mean)+40; n++ {
		if p := math.Exp(n*math.Log(mean) - mean - lgamma(n+1)); p > 1e-30 {
			parts = append(parts, given(p, n))
		}
	}
	return parts
}

func gamma(shape float64) *law {
	l := newLaw(fmt.Sprintf("gamma(%.3g)", shape), byRatio(topOrder, func(k float64) *big.Float { return add(num(shape), num(k-1)) }), 0, inf)
	l.parts = []part{gammaPart(1, shape, 1, 1)}
	return l
}

// heavy is a source whose moments are infinite beyond those that it has.
type heavy struct{ density.Source }

func (h heavy) Moments(ctx context.Context, n int, bits uint) (density.Moments, error) {
	m, err := h.Source.Moments(ctx, n, bits)
	if err != nil {
		err = density.ErrInfiniteMoment
	}
	return m, err
}

func inverseGamma(shape float64) *law {
	raw := byRatio(min(topOrder, int(math.Ceil(shape))-1), func(k float64) *big.Float { return quo(num(1), add(num(shape), num(-k))) })
	l := newLaw(fmt.Sprintf("inverse gamma(%.3g)", shape), raw, 0, inf)
	l.Moments, l.parts = heavy{l.Moments}, []part{gammaPart(1, shape, 1, -1)}
	return l
}

func lognormal(sigma float64) *law {
	q := math.Exp(sigma * sigma)
	powers := byRatio(topOrder, func(float64) *big.Float { return num(q) })
	l := newLaw(fmt.Sprintf("lognormal(%.3g)", sigma), byRatio(topOrder, func(k float64) *big.Float { return powers[int(k)-1] }), 0, inf)
	p := normalPart(1, -math.Log(q)/2, math.Sqrt(math.Log(q)))
	l.parts = []part{{p.from, p.to, func(t float64) float64 { return math.Exp(p.x(t)) }, p.weight}}
	return l
}

func beta(a, b float64) *law {
	raw := byRatio(topOrder, func(k float64) *big.Float { top := add(num(a), num(k-1)); return quo(top, add(top, num(b))) })
	l, norm := newLaw(fmt.Sprintf("beta(%.3g, %.3g)", a, b), raw, 0, 1), lgamma(a)+lgamma(b)-lgamma(a+b)
	l.parts = []part{{-8 - 70/a, 8 + 40/b,
		func(t float64) float64 { return 1 / (1 + math.Exp(-t)) },
		func(t float64) float64 { return math.Exp(a*t - (a+b)*math.Log1p(math.Exp(t)) - norm) }}}
	return l
}

// mixture is a mixture of two normal laws.
func mixture(p, gap, sd float64) *law {
	a, b := linear(0, 0, 0.5).moments(), linear(0, gap, 0).plus(linear(0, 0, sd).times(linear(sd/2))).moments()
	for k := range a {
		a[k] = add(a[k], mul(num(p), add(b[k], num(0).Neg(a[k]))))
	}
	l := newLaw(fmt.Sprintf("mixture(%.3g, %.3g, %.3g)", p, gap, sd), a, -inf, inf)
	l.parts = []part{normalPart(1-p, 0, 1), normalPart(p, gap, sd)}
	return l
}

var nodes, weights = func() (x, w []float64) {
	x, w = make([]float64, 16), make([]float64, 16)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// expect integrates a function with one kink against the parts.
func (l *law) expect(f func(x float64) float64, kink float64) (sum float64) {
	for _, p := range l.parts {
		if p.from == p.to {
			sum += p.weight(0) * f(p.x(0))
			continue
		}
		lo, hi := p.from, p.to
		for range 70 {
			if mid := (lo + hi) / 2; (p.x(mid) < kink) == (p.x(p.from) < kink) {
				lo = mid
			} else {
				hi = mid
			}
		}
		for _, end := range []float64{p.from, p.to} {
			step := math.Copysign(min(1, (p.to-p.from)/40), end-lo)
			for t := lo; (end-t)*step > 0; t += step {
				for i, y := range nodes {
					sum += math.Abs(step) * weights[i] * p.weight(t+step*y) * f(p.x(t+step*y))
				}
			}
		}
	}
	return sum
}
