package density_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	. "github.com/polyjump/polyjump/density"
)

// A contract is a payoff with its true expectation under some law.
type contract struct {
	name   string
	payoff Payoff
	truth  float64
	// accuracy is the absolute error of truth.
	accuracy float64
}

func callOn(f Payoff, strike float64) Payoff { return Max(Sub(f, Const(strike)), Const(0)) }

// value prices a payoff with a kink at k, which plain computes directly and
// whose transform the laws without parts use.
func (l *law) value(name string, f Payoff, k float64, plain func(x float64) float64, transformed func() float64) contract {
	c := contract{name: fmt.Sprintf("%s at %.2f sd", name, (k-l.mean)/l.sd), payoff: f}
	if l.parts == nil {
		c.truth, c.accuracy = transformed(), 1e-13*(1+math.Exp(k))
	} else {
		c.truth = l.expect(plain, k)
	}
	c.accuracy += 2e-12*math.Abs(c.truth) + 1e-28
	return c
}

func (l *law) call(k float64) contract {
	return l.value("call", callOn(G(), k), k, func(x float64) float64 { return max(x-k, 0) }, func() float64 {
		return l.invert(k, func(z complex128) complex128 { return 1 / (z * z) })
	})
}

func (l *law) put(k float64) contract {
	return l.value("put", Max(Sub(Const(k), G()), Const(0)), k, func(x float64) float64 { return max(k-x, 0) }, func() float64 {
		return l.call(k).truth - l.mean + k
	})
}

func (l *law) digital(k float64) contract {
	below := func(x float64) float64 {
		if x <= k {
			return 1
		}
		return 0
	}
	return l.value("digital", LessEq(G(), Const(k)), k, below, func() float64 {
		return 1 - l.invert(k, func(z complex128) complex128 { return 1 / z })
	})
}

func (l *law) callOnExp(k float64) contract {
	strike := math.Exp(k)
	return l.value("call on exp", callOn(Exp(G()), strike), k, func(x float64) float64 { return max(math.Exp(x)-strike, 0) }, func() float64 {
		return math.Exp(real(l.cgf(1))) + strike*l.invert(k, func(z complex128) complex128 { return 1 / (z * (z - 1)) })
	})
}

// curved returns payoffs of a positive variable that are not sums of
// exponentials and powers between their kinks.
func (l *law) curved(which int, k float64) contract {
	root := math.Sqrt(k)
	switch which {
	case 0:
		return l.value("root", Sqrt(G()), k, math.Sqrt, nil)
	case 1:
		return l.value("call on root", callOn(Sqrt(G()), root), k, func(x float64) float64 { return max(math.Sqrt(x)-root, 0) }, nil)
	case 2:
		return l.value("discount", Quo(Const(k), Add(Const(k), G())), k, func(x float64) float64 { return k / (k + x) }, nil)
	}
	return l.value("floored log", Log(Max(G(), Const(k))), k, func(x float64) float64 { return math.Log(max(x, k)) }, nil)
}

// A dice draws parameters.
type dice struct{ *rand.Rand }

func (d dice) uniform(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }
func (d dice) spread(lo, hi float64) float64  { return lo * math.Pow(hi/lo, d.Float64()) }

func (d dice) heston() heston {
	return heston{kappa: d.spread(0.5, 5), theta: d.spread(0.02, 0.2), sigma: d.uniform(0.15, 1), rho: d.uniform(-0.9, 0.2), v0: d.spread(0.02, 0.2), t: d.spread(0.1, 5)}
}

var families = []struct {
	name string
	draw func(d dice) *law
}{
	{"Heston", func(d dice) *law { return d.heston().law() }},
	{"Bates", func(d dice) *law {
		h := d.heston()
		h.rate, h.jump, h.jumpSD = d.spread(0.05, 2), d.uniform(-0.2, 0.05), d.uniform(0.03, 0.25)
		return h.law()
	}},
	{"Merton", func(d dice) *law {
		return merton(d.spread(0.04, 0.4), d.spread(0.03, 5), d.uniform(-0.3, 0.1), d.spread(0.02, 0.3))
	}},
	{"Kou", func(d dice) *law {
		return kou(0, d.spread(0.04, 0.4), d.spread(0.05, 5), d.uniform(0.1, 0.7), d.spread(0.02, 0.3), d.spread(0.03, 0.4))
	}},
	{"normal inverse Gaussian", func(d dice) *law {
		alpha := d.spread(4, 30)
		return nig(alpha, alpha*d.uniform(-0.6, 0.3), d.spread(0.05, 1))
	}},
	{"gamma", func(d dice) *law { return gamma(d.spread(0.15, 40)) }},
	{"CIR", func(d dice) *law { return cir(d.spread(0.15, 5), d.spread(0.05, 10)) }},
	{"lognormal, σ < 0.3", func(d dice) *law { return lognormal(d.uniform(0.03, 0.3)) }},
	{"lognormal, σ > 0.3", func(d dice) *law { return lognormal(d.uniform(0.3, 1)) }},
	{"inverse gamma", func(d dice) *law { return inverseGamma(d.spread(4.2, 60)) }},
	{"beta", func(d dice) *law { return beta(d.spread(0.3, 15), d.spread(0.3, 15)) }},
	{"normal mixture", func(d dice) *law { return mixture(d.uniform(0.05, 0.5), d.uniform(0, 5), d.spread(0.4, 3)) }},
	{"with an atom", func(d dice) *law {
		if d.IntN(2) == 0 {
			return cir(0, d.spread(0.3, 10))
		}
		return merton(0, d.spread(0.3, 20), d.uniform(-0.2, 0.1), d.spread(0.05, 0.3))
	}},
	{"counts", func(d dice) *law {
		switch d.IntN(3) {
		case 0:
			return poisson(d.spread(0.2, 200))
		case 1:
			return binomial(float64(2+d.IntN(60)), float64(1+d.IntN(15))/16)
		}
		return negativeBinomial(d.spread(0.5, 20), d.uniform(0.1, 0.8))
	}},
}

// contracts draws five contracts, the last of them far from the money.
func (d dice) contracts(l *law) []contract {
	strike := func(reach float64) float64 {
		for {
			if k := l.mean + l.sd*d.uniform(-reach, reach); k > l.Lower && k < l.Upper {
				return k
			}
		}
	}
	outOfTheMoney := func(k float64) contract {
		if k < l.mean {
			return l.put(k)
		}
		return l.call(k)
	}
	third := l.call(strike(1))
	if l.logPrice {
		third = l.callOnExp(strike(2))
	} else if l.Lower == 0 {
		third = l.curved(d.IntN(4), strike(2))
	}
	return []contract{l.call(strike(0.3)), outOfTheMoney(strike(2.5)), third, l.digital(strike(2.5)), outOfTheMoney(strike(9))}
}
