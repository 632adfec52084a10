package grid_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A contract is a payoff on a model with its known mean, which is good to a relative 1e-11
// and an absolute accuracy.
type contract struct {
	model, payoff   string
	truth, accuracy float64
}

// A source draws parameters.
type source struct{ *rand.Rand }

func (r source) between(a, b float64) float64 { return a + (b-a)*r.Float64() }

// scale draws evenly in the logarithm, and keeps three digits.
func (r source) scale(a, b float64) float64 {
	x, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", a*math.Pow(b/a, r.Float64())), 64)
	return x
}

func (r source) either() bool { return r.IntN(2) == 0 }

func (r source) date() float64 { return r.scale(1./365, 30) }

func (r source) correlation() float64 {
	return []float64{-1, 1, 0.99, -0.9, r.between(-1, 1), r.between(-1, 1), r.between(-1, 1)}[r.IntN(7)]
}

// onNormal returns an option or an event on an expression whose law is normal.
func (r source) onNormal(model, x string, mean, sd float64) contract {
	strike := mean + sd*r.between(-2, 4)
	if r.either() {
		return contract{model, fmt.Sprintf("1*(%s > %v)", x, strike), normalCDF((mean - strike) / sd), 1e-15 * math.Abs(mean) / sd}
	}
	return contract{model, fmt.Sprintf("max(%s - (%v), 0)", x, strike), bachelier(mean-strike, sd), 1e-15 * math.Abs(mean)}
}

// A family is a kind of contract, with the number that the quick test draws.
type family struct {
	name  string
	quick int
	draw  func(r source) contract
}

var families = []family{
	{"lognormal", 4, func(r source) contract {
		s, mu, t := r.scale(1e-6, 1e6), r.between(-0.1, 0.2), r.date()
		sigma := r.scale(1e-4, 3/math.Sqrt(max(t, 1)))
		mean, sd := s*math.Exp(mu*t), sigma*math.Sqrt(t)
		strike := mean * math.Exp(sd*r.between(-3, 6))
		model := fmt.Sprintf("factor S = %v in (0, inf); brownian W; dS = %v*S dt + %v*S dW", s, mu, sigma)
		if r.either() {
			return contract{model, fmt.Sprintf("1*(S(%v) > %v)", t, strike), normalCDF(math.Log(mean/strike)/sd - sd/2), 1e-15 / sd}
		}
		return contract{model, fmt.Sprintf("max(S(%v) - %v, 0)", t, strike), black(mean, strike, sd), 1e-15 * mean}
	}},
	{"square root", 4, func(r source) contract {
		p := squareRoot{r.scale(1e-3, 1), r.scale(0.05, 20), r.scale(0.01, 0.3) * float64(min(r.IntN(5), 1)), r.scale(0.05, 3)}
		t := r.date()
		mean := p.theta + (p.v-p.theta)*math.Exp(-p.kappa*t)
		strike := max(mean, 1e-4) * math.Exp(r.between(-2, 1.5)*min(p.sigma*math.Sqrt(min(t, 1/p.kappa)/mean), 3))
		chance, put := p.below(t, strike)
		model := fmt.Sprintf("factor v = %v in [0, inf); brownian W; dv = %v*(%v - v) dt + %v*sqrt(v) dW", p.v, p.kappa, p.theta, p.sigma)
		if r.either() {
			return contract{model, fmt.Sprintf("1*(v(%v) <= %v)", t, strike), chance, 1e-9}
		}
		return contract{model, fmt.Sprintf("max(%v - v(%v), 0)", strike, t), put, 1e-9 * strike}
	}},
	{"seasonal", 4, func(r source) contract {
		kappa, w, a, t := r.scale(0.05, 30), r.scale(0.3, 7), r.scale(0.01, 10), r.scale(0.01, 10)
		model := fmt.Sprintf("factor X = 1; brownian W; dX = (%v*cos(%v*t) - %v*X) dt + (0.3 + 0.2*sin(%[2]v*t)) dW", a, w, kappa)
		mean := math.Exp(-kappa*t) + integral(func(s float64) float64 { return a * math.Cos(w*s) * math.Exp(kappa*(s-t)) }, 0, t, 200)
		variance := integral(func(s float64) float64 { return math.Pow((0.3+0.2*math.Sin(w*s))*math.Exp(kappa*(s-t)), 2) }, 0, t, 200)
		return r.onNormal(model, fmt.Sprintf("X(%v)", t), mean, math.Sqrt(variance))
	}},
	{"sine and sinh", 4, func(r source) contract {
		x, t, z := r.between(-0.999, 0.999), r.scale(0.003, 6), r.between(-3, 3)
		model := "factor X = %v; brownian W; dX = X/2 dt + sqrt(1 + X^2) dW"
		of, start := math.Sinh, math.Asinh(x)
		if r.either() {
			model = "factor X = %v in [-1, 1]; brownian W; dX = -X/2 dt + sqrt(1 - X^2) dW"
			of, start = math.Sin, math.Asin(x)
		}
		strike := of(start + z*math.Sqrt(t))
		gap := func(z float64) float64 { return of(start+z*math.Sqrt(t)) - strike }
		if math.Abs(math.Abs(strike)-1) < 1e-3 {
			strike *= 0.99 // the reference needs the kinks apart
		}
		truth := normalMean(func(z float64) float64 { return max(gap(z), 0) }, gap)
		return contract{fmt.Sprintf(model, x), fmt.Sprintf("max(X(%v) - (%v), 0)", t, strike), truth, 1e-15}
	}},
	{"normal jumps", 4, func(r source) contract {
		t, sigma, m, s := r.scale(0.004, 10), r.scale(0.03, 0.5), r.between(-0.5, 0.2), r.scale(0.005, 0.3)*float64(min(r.IntN(4), 1))
		rate := r.scale(0.003, 5)
		strike := math.Exp(r.between(-2, 2) * math.Sqrt(t*(sigma*sigma+max(rate, 0.1/t)*(m*m+s*s))))
		model := fmt.Sprintf("factor S = 1 in (0, inf); brownian W; poisson N rate %v; mark z ~ normal(%v, %v); dS = %v*S dW + compensated(S*(exp(z) - 1) dN)", rate, m, s, sigma)
		growth := m + s*s/2
		truth := poissonMean(rate*t, func(n float64) float64 {
			return black(math.Exp(n*growth-rate*t*math.Expm1(growth)), strike, math.Sqrt(sigma*sigma*t+n*s*s))
		})
		return contract{model, fmt.Sprintf("max(S(%v) - %v, 0)", t, strike), truth, 1e-15}
	}},
	{"gamma jumps", 4, func(r source) contract {
		t, sigma, rate, shape, scale := r.scale(0.02, 5), r.scale(0.05, 0.5), r.scale(0.05, 10), r.scale(0.3, 5), r.scale(0.02, 0.5)
		model := fmt.Sprintf("factor X = 0; brownian W; poisson N rate %v; mark z ~ gamma(%v, %v); dX = %v dW + z dN", rate, shape, scale, sigma)
		sd := math.Sqrt(t * (sigma*sigma + max(rate, 1/t)*shape*(shape+1)*scale*scale))
		strike := rate*t*shape*scale + sd*r.between(-1, 3)
		above := inverted(func(u float64) complex128 {
			return complex(-sigma*sigma*u*u*t/2, 0) + complex(rate*t, 0)*(cmplx.Pow(complex(1, -u*scale), complex(-shape, 0))-1)
		}, strike, sd)
		return contract{model, fmt.Sprintf("1*(X(%v) > %v)", t, strike), above, 1e-12}
	}},
	{"default", 4, func(r source) contract {
		t, sigma, rate := r.scale(0.02, 20), r.scale(0.03, 0.6), r.scale(0.003, 0.3)
		model := fmt.Sprintf("factor S = 1 in [0, inf); brownian W; poisson N rate %v; dS = %v*S dW - compensated(S dN)", rate, sigma)
		strike := math.Exp(rate*t + sigma*math.Sqrt(t)*r.between(-3, 3))
		call := math.Exp(-rate*t) * black(math.Exp(rate*t), strike, sigma*math.Sqrt(t))
		return contract{model, fmt.Sprintf("max(%v - S(%v), 0)", strike, t), call + strike - 1, 1e-14}
	}},
	{"product of dates", 4, func(r source) contract {
		t := r.date()
		first, a, b := t*r.scale(0.01, 0.99), r.between(-1.5, 1.5), r.between(-2, 2)*math.Sqrt(t)
		truth := normalMean(func(z float64) float64 {
			if z <= a {
				return 0
			}
			return bachelier(z*math.Sqrt(first)-b, math.Sqrt(t-first))
		}, func(z float64) float64 { return z - a })
		return contract{"factor X = 0; brownian W; dX = dW", fmt.Sprintf("(X(%v) > %v)*max(X(%v) - (%v), 0)", first, a*math.Sqrt(first), t, b), truth, 1e-15}
	}},
	{"spread", 1, func(r source) contract {
		t, rho, s1, s2 := r.scale(0.01, 10), r.correlation(), r.scale(0.05, 0.6), r.scale(0.05, 0.6)
		model := fmt.Sprintf("factor A = 100 in (0, inf), B = 95 in (0, inf); brownian W, V; corr(W, V) = %v; dA = %v*A dW; dB = %v*B dV", rho, s1, s2)
		a, b := s1*math.Sqrt(t), s2*math.Sqrt(t)
		strike := 5 + 100*r.between(-1, 1)*math.Sqrt(a*a+b*b-2*rho*a*b)
		second := func(z float64) float64 { return 95*math.Exp(b*z-b*b/2) + strike }
		first := func(z float64) float64 { return 100 * math.Exp(rho*a*z-rho*rho*a*a/2) }
		truth := normalMean(func(z float64) float64 { return black(first(z), second(z), a*math.Sqrt(1-rho*rho)) },
			func(z float64) float64 { return (first(z) - second(z)) * second(z) })
		return contract{model, fmt.Sprintf("max(A(%v) - B(%[1]v) - (%v), 0)", t, strike), truth, 1e-10}
	}},
	{"integrated normal", 1, func(r source) contract {
		kappa, sigma, t := r.scale(0.05, 10), r.scale(1e-3, 0.3), r.date()
		model := fmt.Sprintf("factor x = 0.1, I = 0; brownian W; dx = %v*(0.03 - x) dt + %v dW; dI = x dt", kappa, sigma)
		effect := func(s float64) float64 { return -math.Expm1(-kappa*s) / kappa }
		variance := integral(func(s float64) float64 { return math.Pow(sigma*effect(s), 2) }, 0, t, 200)
		return r.onNormal(model, fmt.Sprintf("I(%v)", t), 0.03*t+0.07*effect(t), math.Sqrt(variance))
	}},
	{"integrated root", 1, func(r source) contract {
		p, t := squareRoot{r.scale(0.02, 0.1), r.scale(0.3, 4), r.scale(0.02, 0.1), r.scale(0.1, 1)}, r.scale(0.05, 10)
		model := fmt.Sprintf("factor v = %v in [0, inf), I = 0 in [0, inf); brownian W; dv = %v*(%v - v) dt + %v*sqrt(v) dW; dI = v dt", p.v, p.kappa, p.theta, p.sigma)
		mean := p.theta*t - (p.v-p.theta)*math.Expm1(-p.kappa*t)/p.kappa
		sd := p.sigma * math.Sqrt(mean) * min(t/2, 1/p.kappa)
		strike := mean * math.Exp(r.between(-1.5, 1.5)*min(sd/mean, 1))
		above := inverted(func(u float64) complex128 { return p.logTransform(t, 0, complex(0, u)) }, strike, sd)
		return contract{model, fmt.Sprintf("1*(I(%v) > %v)", t, strike), above, 1e-11}
	}},
	{"stochastic volatility", 1, func(r source) contract {
		p, t := squareRoot{r.scale(0.01, 0.2), r.scale(0.3, 6), r.scale(0.02, 0.1), r.scale(0.1, 1)}, r.scale(0.02, 10)
		rho := r.between(-0.98, 0.5)
		model := fmt.Sprintf("factor X = 0, v = %v in [0, inf); brownian W, B; corr(W, B) = %v; dv = %v*(%v - v) dt + %v*sqrt(v) dB; dX = -v/2 dt + sqrt(v) dW", p.v, rho, p.kappa, p.theta, p.sigma)
		sd := math.Sqrt(p.theta*t - (p.v-p.theta)*math.Expm1(-p.kappa*t)/p.kappa)
		k := sd * r.between(-2, 1.5)
		// The logarithm of the mean of exp(c X).
		cumulant := func(c complex128) complex128 { return p.logTransform(t, c*complex(rho*p.sigma, 0), (c*c-c)/2) }
		var covered float64 // the mean of min(exp(X), exp(k)), by Lewis's formula
		for from, to := 0.0, 0.25; cmplx.Abs(cmplx.Exp(cumulant(complex(0.5, from)))) > 1e-13; to += min(to/2, 1/sd) {
			covered += integral(func(u float64) float64 {
				return real(cmplx.Exp(cumulant(complex(0.5, u))+complex(k/2, -u*k))) / (u*u + 0.25) / math.Pi
			}, from, to, 1)
			from = to
		}
		return contract{model, fmt.Sprintf("max(exp(X(%v)) - %v, 0)", t, math.Exp(k)), 1 - covered, 1e-12}
	}},
	{"forward start", 1, func(r source) contract {
		t, sigma := r.scale(0.05, 10), r.scale(0.05, 0.5)
		first := t * r.between(0.1, 0.9)
		sd := sigma * math.Sqrt(t-first)
		ratio := math.Exp(sd * r.between(-1, 2))
		model := fmt.Sprintf("factor S = 100 in (0, inf); brownian W; dS = %v*S dW", sigma)
		return contract{model, fmt.Sprintf("max(S(%v) - %v*S(%v), 0)", t, ratio, first), 100 * black(1, ratio, sd), 1e-13}
	}},
	{"sum over dates", 1, func(r source) contract {
		n, dt, kappa := 2+r.IntN(11), r.scale(0.01, 1), r.scale(0.05, 2)
		var terms []string
		var mean, variance, effect float64
		for i := n; i > 0; i-- {
			terms = append(terms, fmt.Sprintf("X(%d*%v)", i, dt))
			mean += math.Exp(-kappa * dt * float64(i))
			effect = 1 + effect*math.Exp(-kappa*dt)
			variance += effect * effect * 0.09 * -math.Expm1(-2*kappa*dt) / (2 * kappa)
		}
		return r.onNormal(fmt.Sprintf("factor X = 1; brownian W; dX = -%v*X dt + 0.3 dW", kappa), strings.Join(terms, " + "), mean, math.Sqrt(variance))
	}},
	{"three factors", 0, func(r source) contract {
		t, rho, kappa := r.scale(0.05, 5), r.between(-0.45, 0.8), r.scale(0.1, 2)
		model := fmt.Sprintf("factor X = 0, Y = 0, Z = 0; brownian A, B, C; corr(A, B) = %v; corr(B, C) = %[1]v; corr(A, C) = %[1]v; dX = dA; dY = 0.5 dB; dZ = -%v*Z dt + dC", rho, kappa)
		variance := (1.25+rho)*t - math.Expm1(-2*kappa*t)/(2*kappa) - 3*rho*math.Expm1(-kappa*t)/kappa
		sd, z := math.Sqrt(variance), r.between(-1, 2)
		return contract{model, fmt.Sprintf("max(X(%v) + Y(%[1]v) + Z(%[1]v) - (%v), 0)", t, z*sd), bachelier(-z*sd, sd), 0}
	}},
}
