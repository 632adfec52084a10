package density_test

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
)

// A series is a power series in big floats, cut after topOrder.
type series [topOrder + 1]*big.Float

func linear(coefs ...float64) (s series) {
	for k := range s {
		s[k] = num(0)
		if k < len(coefs) {
			s[k] = num(coefs[k])
		}
	}
	return s
}

func (s series) plus(t series) series {
	for k := range s {
		s[k] = add(s[k], t[k])
	}
	return s
}

func (s series) times(t series) series {
	u, product := linear(), num(0)
	for j, b := range t {
		for i := 0; i+j < len(u) && b.Sign() != 0; i++ {
			u[i+j].Add(u[i+j], product.Mul(s[i], b))
		}
	}
	return u
}

func (s series) scale(c float64) series { return s.times(linear(c)) }

func (s series) over(t series) series {
	for k := range s {
		for j := range k {
			s[k] = num(0).Sub(s[k], mul(s[j], t[k-j]))
		}
		s[k] = quo(s[k], t[0])
	}
	return s
}

// log returns log(s/s(0)).
func (s series) log() series {
	d := s
	for k := range d {
		d[k] = mul(s[k], num(float64(k)))
	}
	d = d.over(s)
	for k := 1; k < len(d); k++ {
		d[k] = quo(d[k], num(float64(k)))
	}
	return d
}

// exp returns exp(s - s(0)).
func (s series) exp() series {
	e := linear(1)
	for k := 1; k < len(e); k++ {
		for j := 1; j <= k; j++ {
			e[k] = add(e[k], mul(num(float64(j)), mul(s[j], e[k-j])))
		}
		e[k] = quo(e[k], num(float64(k)))
	}
	return e
}

// moments returns the raw moments of a cumulant generating function.
func (s series) moments() []*big.Float {
	e, factorials := s.exp(), byRatio(topOrder, num)
	for k := range e {
		e[k] = mul(e[k], factorials[k])
	}
	return e[:]
}

func normal(mean, sd float64) *law {
	l := newLaw("normal", linear(0, mean).plus(linear(0, 0, sd/2).scale(sd)).moments(), -inf, inf)
	l.parts, l.logPrice = []part{normalPart(1, mean, sd)}, true
	return l
}

func normalJumps(rate, mean, sd float64) series {
	return linear(0, mean, sd*sd/2).exp().scale(rate)
}

// merton has an atom if sigma is zero, and lives on a lattice if sd is too.
func merton(sigma, rate, mean, sd float64) *law {
	k := normalJumps(rate, mean, sd).plus(linear(0, 0, sigma*sigma/2))
	l := newLaw(fmt.Sprintf("Merton(%.3g, %.3g, %.3g, %.3g)", sigma, rate, mean, sd), k.moments(), -inf, inf)
	l.parts = poissonParts(rate, func(p, n float64) part { return normalPart(p, n*mean, math.Sqrt(sigma*sigma+n*sd*sd)) })
	l.logPrice = math.Abs(mean) < 0.5
	return l
}

func poisson(rate float64) *law {
	l := merton(0, rate, 1, 0)
	l.name, l.Lower = fmt.Sprintf("Poisson(%.3g)", rate), 0
	return l
}

// negativeBinomial is the law of a count whose intensity rises with it.
func negativeBinomial(r, p float64) *law {
	k := linear(1).plus(linear(0, 1).exp().scale(-p)).log().scale(-r)
	l := newLaw(fmt.Sprintf("negative binomial(%.3g, %.3g)", r, p), k.moments(), 0, inf)
	l.Jumpy = true
	for n := 0.0; n < l.mean+80*l.sd+100; n++ {
		l.parts = append(l.parts, atom(n, math.Exp(lgamma(n+r)-lgamma(r)-lgamma(n+1)+r*math.Log1p(-p)+n*math.Log(p))))
	}
	return l
}

func binomial(n, p float64) *law {
	k := linear(1 - p).plus(linear(0, 1).exp().scale(p)).log().scale(n)
	l := newLaw(fmt.Sprintf("binomial(%g, %.3g)", n, p), k.moments(), 0, n)
	l.Jumpy = true
	for j := 0.0; j <= n; j++ {
		l.parts = append(l.parts, atom(j, math.Exp(lgamma(n+1)-lgamma(j+1)-lgamma(n-j+1)+j*math.Log(p)+(n-j)*math.Log1p(-p))))
	}
	return l
}

// cir is the law of a square-root process at a date: a Poisson mixture of gamma
// laws. It has an atom at zero if shape is zero.
func cir(shape, rate float64) *law {
	k := linear(1, -1).log().scale(-shape).plus(linear(0, rate).over(linear(1, -1)))
	l := newLaw(fmt.Sprintf("CIR(%.3g, %.3g)", shape, rate), k.moments(), 0, inf)
	l.parts = poissonParts(rate, func(p, n float64) part { return gammaPart(p, shape+n, 1, 1) })
	return l
}

func byTransform(name string, k series, cgf func(z complex128) complex128) *law {
	l := newLaw(name, k.moments(), -inf, inf)
	l.cgf, l.logPrice = cgf, true
	return l
}

func re(x float64) complex128 { return complex(x, 0) }

func kou(locationNoise, sigma, rate, p, up, down float64) *law {
	k := linear(rate * p).over(linear(1, -up)).plus(linear(rate * (1 - p)).over(linear(1, down))).plus(linear(0, locationNoise, sigma*sigma/2))
	return byTransform(fmt.Sprintf("Kou(%.3g, %.3g, %.3g, %.3g, %.3g)", sigma, rate, p, up, down), k, func(z complex128) complex128 {
		return z*(re(locationNoise)+re(sigma*sigma/2)*z) + re(rate)*(re(p)/(1-re(up)*z)+re(1-p)/(1+re(down)*z)-1)
	})
}

// nig is the normal inverse Gaussian law, which moves by jumps alone.
func nig(alpha, beta, delta float64) *law {
	root := math.Sqrt(alpha*alpha - beta*beta)
	k := linear(root*root, -2*beta, -1).log().scale(0.5).exp().scale(-delta * root)
	return byTransform(fmt.Sprintf("NIG(%.3g, %.3g, %.3g)", alpha, beta, delta), k, func(z complex128) complex128 {
		return re(delta) * (re(root) - cmplx.Sqrt(re(root*root)-z*(re(2*beta)+z)))
	})
}

// A heston is the log return in Heston's model, or with jumps in Bates's.
type heston struct{ kappa, theta, sigma, rho, v0, t, locationNoise, rate, jump, jumpSD float64 }

// law solves the Riccati equation. With b = κ - ρσz and d² = b² - σ²(z² - z),
// it needs only cosh(dt/2) and sinh(dt/2)/d, which are series in d².
func (h heston) law() *law {
	b, source := linear(h.kappa, -h.rho*h.sigma), linear(0, -1, 1)
	square := b.times(b).plus(source.scale(-h.sigma * h.sigma)).scale(h.t / 2).scale(h.t / 2)
	cosh, sinh, power := linear(), linear(), linear(1)
	for k := 1.0; k < 150+2*h.kappa*h.t; k += 2 {
		cosh, power = cosh.plus(power), power.times(inverse(k))
		sinh, power = sinh.plus(power), power.times(square).times(inverse(k+1))
	}
	sinh = sinh.scale(h.t / 2)
	below, level := cosh.plus(b.times(sinh)), h.kappa*h.theta/(h.sigma*h.sigma)
	k := b.scale(h.t).plus(below.log().scale(-2)).scale(level).plus(source.times(sinh).over(below).scale(h.v0))
	k = k.plus(linear(0, h.locationNoise*h.t)).plus(normalJumps(h.rate*h.t, h.jump, h.jumpSD))
	return byTransform(fmt.Sprintf("Heston%.3g", h), k, func(z complex128) complex128 {
		b := re(h.kappa) - re(h.rho*h.sigma)*z
		d := cmplx.Sqrt(b*b - re(h.sigma*h.sigma)*(z*z-z))
		g, e := (b-d)/(b+d), cmplx.Exp(-d*re(h.t))
		jumps := re(h.rate) * (cmplx.Exp(z*(re(h.jump)+re(h.jumpSD*h.jumpSD/2)*z)) - 1)
		return re(level)*((b-d)*re(h.t)-2*cmplx.Log((1-g*e)/(1-g))) + re(h.v0/(h.sigma*h.sigma))*(b-d)*(1-e)/(1-g*e) + re(h.t)*(re(h.locationNoise)*z+jumps)
	})
}

func inverse(x float64) series {
	s := linear()
	s[0] = quo(num(1), num(x))
	return s
}

// invert integrates exp(K(z) - z k) transform(z) along Re z = 1/2.
func (l *law) invert(k float64, transform func(z complex128) complex128) (sum float64) {
	for u, size := 0.0, 1.0; size > 1e-17; {
		step := min(0.25+u/3, 2/(l.sd+math.Abs(k-l.mean)))
		for i, y := range nodes {
			z := complex(0.5, u+step*y)
			term := cmplx.Exp(l.cgf(z)-z*re(k)) * transform(z)
			sum, size = sum+step*weights[i]*real(term)/math.Pi, cmplx.Abs(term)*(u+1)
		}
		u += step
	}
	return sum
}
