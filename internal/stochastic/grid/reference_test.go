package grid_test

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

func normalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

func normalPDF(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }

// black returns the mean of a call on a lognormal variable, whose logarithm has the
// standard deviation sd.
func black(mean, strike, sd float64) float64 {
	if strike <= 0 || sd == 0 {
		return max(mean-strike, 0)
	}
	d := math.Log(mean/strike)/sd + sd/2
	return mean*normalCDF(d) - strike*normalCDF(d-sd)
}

// bachelier returns the mean of the positive part of a normal variable.
func bachelier(mean, sd float64) float64 { return mean*normalCDF(mean/sd) + sd*normalPDF(mean/sd) }

// integral applies the Gauss rule to equal panels.
func integral(f func(float64) float64, from, to float64, panels int) (sum float64) {
	x, w := make([]float64, 16), make([]float64, 16)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	width := (to - from) / float64(panels)
	for i := range panels {
		for q := range x {
			sum += width * w[q] * f(from+width*(float64(i)+x[q]))
		}
	}
	return sum
}

// normalMean returns the mean of a function of a standard normal variable. The function is
// smooth but where the sign of gap changes.
func normalMean(f, gap func(float64) float64) (mean float64) {
	ends := []float64{-12, 12}
	for z := -12.0; z < 12; z += 1. / 64 {
		a, b := z, z+1./64
		if (gap(a) > 0) == (gap(b) > 0) {
			continue
		}
		for range 50 {
			if c := (a + b) / 2; (gap(c) > 0) == (gap(a) > 0) {
				a = c
			} else {
				b = c
			}
		}
		ends = append(ends, a)
	}
	slices.Sort(ends)
	for i := range ends[1:] {
		mean += integral(func(z float64) float64 { return f(z) * normalPDF(z) }, ends[i], ends[i+1], 200)
	}
	return mean
}

// poissonMean returns the mean of a function of a Poisson count.
func poissonMean(rate float64, f func(n float64) float64) (mean float64) {
	reach := 12*math.Sqrt(rate) + 40
	for n := max(math.Floor(rate-reach), 0); n < rate+reach; n++ {
		logFactorial, _ := math.Lgamma(n + 1)
		mean += math.Exp(n*math.Log(rate)-rate-logFactorial) * f(n)
	}
	return mean
}

// A squareRoot is the process dv = kappa (theta - v) dt + sigma sqrt(v) dW.
type squareRoot struct{ v, kappa, theta, sigma float64 }

// below returns the chance that the process ends at or below a strike, and the mean of the
// put. Its law is a Poisson mixture of gamma laws.
func (p squareRoot) below(t, strike float64) (chance, put float64) {
	scale := p.sigma * p.sigma * -math.Expm1(-p.kappa*t) / (2 * p.kappa)
	shape, rate := 2*p.kappa*p.theta/(p.sigma*p.sigma), p.v*math.Exp(-p.kappa*t)/scale
	cdf := func(a float64) float64 {
		if a == 0 {
			return 1
		}
		return mathext.GammaIncReg(a, strike/scale)
	}
	chance = poissonMean(rate, func(n float64) float64 { return cdf(shape + n) })
	part := poissonMean(rate, func(n float64) float64 { return scale * (shape + n) * cdf(shape+n+1) })
	return chance, strike*chance - part
}

// logTransform returns the logarithm of the mean of exp(c ∫v dt), after b has been
// subtracted from the rate of reversion.
func (p squareRoot) logTransform(t float64, b, c complex128) complex128 {
	s2, k := complex(p.sigma*p.sigma, 0), complex(p.kappa, 0)-b
	d := cmplx.Sqrt(k*k - 2*s2*c)
	g, decay := (k-d)/(k+d), cmplx.Exp(-d*complex(t, 0))
	level := complex(p.kappa*p.theta, 0) * ((k-d)*complex(t, 0) - 2*cmplx.Log((1-g*decay)/(1-g)))
	return (level + complex(p.v, 0)*(k-d)*(1-decay)/(1-g*decay)) / s2
}

// inverted returns the chance that a variable exceeds x, from the logarithm of its
// characteristic function. sd is about its standard deviation.
func inverted(logTransform func(u float64) complex128, x, sd float64) (above float64) {
	at := func(u float64) complex128 { return cmplx.Exp(logTransform(u) - complex(0, u*x)) }
	from := 0.0
	for to := 0.05 / sd; from == 0 || cmplx.Abs(at(from)) > 1e-13; to += min(to/2, 2/(sd+math.Abs(x))) {
		above += integral(func(u float64) float64 { return imag(at(u)) / u }, from, to, 1)
		from = to
	}
	return 0.5 + above/math.Pi
}
