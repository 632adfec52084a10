package transform_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// A trial is an expectation with a value from elsewhere.
type trial struct {
	model, payoff string
	want          sum
}

// A sum keeps the magnitude of its terms, which bounds the error of a reference.
type sum struct{ value, size float64 }

func (s *sum) add(terms ...float64) {
	for _, x := range terms {
		s.value += x
		s.size += math.Abs(x)
	}
}

// A die draws parameters. They have few bits, so that their text is their value.
type die struct{ *rand.Rand }

func short(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(fraction*4096)/4096, exponent)
}

func (d die) uniform(lo, hi float64) float64 { return short(lo + (hi-lo)*d.Float64()) }
func (d die) spread(lo, hi float64) float64  { return short(lo * math.Pow(hi/lo, d.Float64())) }
func (d die) sign() float64                  { return float64(2*d.IntN(2) - 1) }
func (d die) years() float64                 { return d.spread(1.0/365, 30) }

// distance returns a number of standard deviations, which is sometimes far out.
func (d die) distance() float64 { return d.sign() * d.spread(0.05, 12) }

// or returns x, or sometimes a special value.
func (d die) or(x, special float64) float64 {
	if d.IntN(5) == 0 {
		return special
	}
	return x
}

func normalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// poisson calls do with each count that matters and its probability.
func poisson(mean float64, do func(n, p float64)) {
	if mean == 0 {
		do(0, 1)
		return
	}
	reach := 40*math.Sqrt(mean) + 200
	for n := math.Floor(max(mean-reach, 0)); n < mean+reach; n++ {
		logFactorial, _ := math.Lgamma(n + 1)
		do(n, math.Exp(n*math.Log(mean)-mean-logFactorial))
	}
}

// An option is a call (side 1) or a put (side -1), or the digital on the same event.
type option struct {
	side, strike float64
	digital      bool
}

func (d die) option(strike float64) option { return option{d.sign(), strike, d.IntN(3) == 0} }

func (o option) on(x string) string {
	if o.digital {
		return fmt.Sprintf("(%v*(%s - %v) > 0)", o.side, x, o.strike)
	}
	return fmt.Sprintf("max(%v*(%s - %v), 0)", o.side, x, o.strike)
}

func (o option) at(x float64) float64 {
	gain := max(o.side*(x-o.strike), 0)
	if o.digital && gain > 0 {
		return 1
	}
	return gain
}

// lognormal adds p times the option's value on the exponential of a normal variable.
func (o option) lognormal(s *sum, p, mean, sd float64) {
	if sd == 0 {
		s.add(p * o.at(math.Exp(mean)))
		return
	}
	d := (mean - math.Log(o.strike)) / sd
	if o.digital {
		s.add(p * normalCDF(o.side*d))
	} else if p > 0 {
		s.add(o.side*math.Exp(math.Log(p)+mean+sd*sd/2)*normalCDF(o.side*(d+sd)), -p*o.side*o.strike*normalCDF(o.side*d))
	}
}

// gamma adds p times the option's value on a gamma variable.
func (o option) gamma(s *sum, p, shape, scale float64) {
	tail := mathext.GammaIncRegComp
	if o.side < 0 {
		tail = mathext.GammaIncReg
	}
	switch x := o.strike / scale; {
	case shape == 0:
		s.add(p * o.at(0))
	case o.digital:
		s.add(p * tail(shape, x))
	default:
		s.add(p*o.side*shape*scale*tail(shape+1, x), -p*o.side*o.strike*tail(shape, x))
	}
}

// A squareRoot is a square-root factor at a date. Its law is a Poisson mixture of gamma laws.
type squareRoot struct {
	model                    string
	years                    float64
	shape, scale, mixingMean float64
}

func (d die) squareRoot(extra string) squareRoot {
	unit := d.or(1, d.spread(1e-6, 1e6))
	v0, theta := unit*d.spread(0.005, 0.5), unit*d.or(d.spread(0.005, 0.5), 0)
	kappa, variance, years := d.spread(0.05, 20), unit*d.spread(0.01, 4), d.years()
	scale := -variance * math.Expm1(-kappa*years) / (2 * kappa)
	return squareRoot{
		fmt.Sprintf("factor v = %v in [0, inf); brownian W; dv = (%v*(%v - v)%s) dt + sqrt(%v*v) dW", v0, kappa, theta, extra, variance),
		years, 2 * kappa * theta / variance, scale, v0 * math.Exp(-kappa*years) / scale,
	}
}

func (d die) squareRootOption(r squareRoot) trial {
	mean, sd := r.scale*(r.shape+r.mixingMean), r.scale*math.Sqrt(r.shape+2*r.mixingMean)
	o := d.option(short(mean*math.Exp(d.distance()*min(sd/mean, 0.5)) + 1e-9*r.scale))
	c := trial{model: r.model, payoff: o.on(fmt.Sprintf("v(%v)", r.years))}
	poisson(r.mixingMean, func(n, p float64) { o.gamma(&c.want, p, r.shape+n, r.scale) })
	return c
}

var families = []struct {
	name string
	draw func(d die) trial
}{
	{"lognormal", func(d die) trial {
		s0, rate, sigma, years := d.spread(1e-6, 1e6), d.uniform(-0.1, 0.2), d.spread(0.01, 1.5), d.years()
		mean, sd := math.Log(s0)+(rate-sigma*sigma/2)*years, sigma*math.Sqrt(years)
		o := d.option(short(math.Exp(mean + 2*d.distance()*sd)))
		c := trial{model: fmt.Sprintf("factor S = %v in (0, inf); brownian W; dS = %v*S dt + %v*S dW", s0, rate, sigma)}
		c.payoff = o.on(fmt.Sprintf("S(%v)", years))
		o.lognormal(&c.want, 1, mean, sd)
		return c
	}},
	{"normal jumps", func(d die) trial {
		sigma, rate, years := d.spread(0.002, 0.5), d.spread(0.001, 50), d.years()
		size, width := d.sign()*d.spread(0.005, 0.6), d.or(d.spread(0.001, 0.3), 0)
		if width > 0 {
			sigma = d.or(sigma, 0)
		}
		sd := math.Sqrt(years * (sigma*sigma + rate*(size*size+width*width)))
		o := d.option(short(math.Exp(min(max(rate*years*size+d.distance()*sd/2, -300), 300))))
		c := trial{model: fmt.Sprintf("factor S = 1 in (0, inf); brownian W; poisson N rate %v; mark z ~ normal(%v, %v); dS = %v*S dW + S*(exp(z) - 1) dN", rate, size, width, sigma)}
		c.payoff = o.on(fmt.Sprintf("S(%v)", years))
		poisson(rate*years, func(n, p float64) {
			o.lognormal(&c.want, p, n*size-sigma*sigma*years/2, math.Sqrt(sigma*sigma*years+n*width*width))
		})
		return c
	}},
	{"square root", func(d die) trial { return d.squareRootOption(d.squareRoot("")) }},
	{"square root, by steps", func(d die) trial {
		r := d.squareRoot(" + Z")
		r.model = "factor Z = 1e-200; dZ = -Z dt; " + r.model // a function of time rules out the closed form
		return d.squareRootOption(r)
	}},
	{"powers of a square root", func(d die) trial {
		r := d.squareRoot("")
		power := d.uniform(-0.9*min(r.shape, 2), 2.5) + 0x1p-20 // never a whole number
		c := trial{model: r.model, payoff: fmt.Sprintf("v(%v)^(%v)", r.years, power)}
		poisson(r.mixingMean, func(n, p float64) {
			above, _ := math.Lgamma(r.shape + n + power)
			below, _ := math.Lgamma(r.shape + n)
			c.want.add(p * math.Exp(above-below) * math.Pow(r.scale, power))
		})
		return c
	}},
	{"claims", func(d die) trial {
		rate, shape, scale, years := d.spread(0.01, 30), d.spread(0.1, 50), d.spread(1e-3, 1e3), d.years()
		o := d.option(d.or(short(shape*scale*max(rate*years, 1)*math.Exp(d.distance()/6)), 0))
		c := trial{model: fmt.Sprintf("factor X = 0; poisson N rate %v; mark z ~ gamma(%v, %v); dX = z dN", rate, shape, scale)}
		c.payoff = o.on(fmt.Sprintf("X(%v)", years))
		poisson(rate*years, func(n, p float64) { o.gamma(&c.want, p, n*shape, scale) })
		return c
	}},
	{"two counts", func(d die) trial {
		up, down, years := d.spread(0.01, 10), d.spread(0.01, 10), d.years()
		rise, fall := float64(1+d.IntN(4))/4, float64(1+d.IntN(4))/4
		mean, sd := years*(up*rise-down*fall), math.Sqrt(years*(up*rise*rise+down*fall*fall))
		o := d.option(math.Round(4*(mean+d.distance()*sd)) / 4)
		c := trial{model: fmt.Sprintf("factor X = 0; poisson U rate %v; poisson D rate %v; dX = %v dU - %v dD", up, down, rise, fall)}
		c.payoff = o.on(fmt.Sprintf("X(%v)", years))
		var falls [][2]float64
		poisson(down*years, func(m, q float64) { falls = append(falls, [2]float64{m, q}) })
		poisson(up*years, func(n, p float64) {
			for _, f := range falls {
				c.want.add(p * f[1] * o.at(n*rise-f[0]*fall))
			}
		})
		return c
	}},
	{"pure births", func(d die) trial {
		start, years := float64(1+d.IntN(30)), d.years()
		rate := short(d.spread(0.01, 3) / years)
		o := d.option(math.Round(start * math.Exp(rate*years+d.distance()/6)))
		c := trial{model: fmt.Sprintf("factor X = %v; poisson B rate %v*X; dX = dB", start, rate)}
		c.payoff = o.on(fmt.Sprintf("X(%v)", years))
		p := math.Exp(-rate * years * start) // the law is negative binomial
		for n := start; p > 1e-300; n++ {
			c.want.add(p * o.at(n))
			p *= -math.Expm1(-rate*years) * n / (n - start + 1)
		}
		return c
	}},
	{"squares of Gaussians", func(d die) trial {
		x0, y0, kappa, sigma, years := d.uniform(-1, 1), d.uniform(-1, 1), d.spread(0.05, 10), d.spread(0.2, 2), d.years()
		scale := -sigma * sigma * math.Expm1(-2*kappa*years) / kappa
		r := squareRoot{shape: 1, scale: scale, mixingMean: (x0*x0 + y0*y0) * math.Exp(-2*kappa*years) / scale}
		mean, sd := scale*(1+r.mixingMean), scale*math.Sqrt(1+2*r.mixingMean)
		o := d.option(short(mean * math.Exp(d.distance()*min(sd/mean, 0.4))))
		c := trial{model: fmt.Sprintf("factor X = %v, Y = %v; brownian W, B; dX = -%v*X dt + %v dW; dY = -%[3]v*Y dt + %[4]v dB", x0, y0, kappa, sigma)}
		c.payoff = o.on(fmt.Sprintf("X(%v)^2 + Y(%[1]v)^2", years))
		poisson(r.mixingMean, func(n, p float64) { o.gamma(&c.want, p, 1+n, scale) })
		return c
	}},
	{"exchange at two dates", func(d die) trial {
		a, b, rho := d.spread(0.05, 1), d.spread(0.05, 1), d.or(d.uniform(-1, 1), d.sign())
		early := d.years()
		late := short(early * d.spread(1.01, 3))
		sd := math.Sqrt(a*a*late + b*b*early - 2*rho*a*b*early)
		o := option{side: d.sign(), strike: short(math.Exp(d.distance() * sd))}
		c := trial{model: fmt.Sprintf("factor A = 1, B = 1; brownian W, V; corr(W, V) = %v; dA = %v*A dW; dB = %v*B dV", rho, a, b)}
		c.payoff = fmt.Sprintf("max(%v*(A(%v) - %v*B(%v)), 0)", o.side, late, o.strike, early)
		o.lognormal(&c.want, 1, -sd*sd/2, sd)
		return c
	}},
	{"default", func(d die) trial {
		rate, sigma, years := d.spread(1e-4, 0.5), d.spread(0.05, 1), d.years()
		mean, sd := (rate-sigma*sigma/2)*years, sigma*math.Sqrt(years)
		o := d.option(short(math.Exp(mean + d.distance()*sd)))
		c := trial{model: fmt.Sprintf("factor S = 1 in [0, inf); brownian W; poisson N rate %v; dS = %v*S dW + compensated(-S dN)", rate, sigma)}
		c.payoff = o.on(fmt.Sprintf("S(%v)", years))
		o.lognormal(&c.want, math.Exp(-rate*years), mean, sd)
		c.want.add(-math.Expm1(-rate*years) * o.at(0))
		return c
	}},
	{"weighted", func(d die) trial {
		// By Stein's lemma E[Y f(X)] = E[Y] E[f] + cov(X, Y) E[f'].
		y0, a, b, rho, years := d.uniform(-2, 2), d.spread(0.05, 1), d.spread(0.01, 100), d.uniform(-1, 1), d.years()
		sd := a * math.Sqrt(years)
		o := option{side: d.sign(), strike: short(math.Exp(d.distance() * sd))}
		c := trial{model: fmt.Sprintf("factor X = 0, Y = %v; brownian W, V; corr(W, V) = %v; dX = %v dW; dY = %v dV", y0, rho, a, b)}
		c.payoff = fmt.Sprintf("Y(%v)*%s", years, o.on(fmt.Sprintf("exp(X(%v))", years)))
		var plain sum
		o.lognormal(&plain, 1, 0, sd)
		c.want = sum{y0 * plain.value, math.Abs(y0) * plain.size}
		c.want.add(rho * a * b * years * o.side * math.Exp(sd*sd/2) * normalCDF(o.side*(sd-math.Log(o.strike)/sd)))
		return c
	}},
}
