package grid_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"gonum.org/v1/gonum/mathext"
)

// laterFamilies have other dynamics and payoffs than those on which the method was built.
var laterFamilies = []family{
	{"Student", 2, func(r source) contract {
		// The process starts at the centre and has long forgotten it.
		nu, kappa, x := r.scale(1.5, 12), r.scale(0.1, 10), r.scale(0.1, 100)
		model := fmt.Sprintf("factor X = 0; brownian W; dX = -%v*X dt + sqrt(%v*(%v + X^2)) dW", kappa, 2*kappa/(nu-1), nu)
		truth := mathext.RegIncBeta(nu/2, 0.5, nu/(nu+x*x)) / 2
		return contract{model, fmt.Sprintf("1*(X(%v) > %v)", 80/kappa, x), truth, 1e-14}
	}},
	{"beta", 2, func(r source) contract {
		a, b, x := r.scale(0.05, 30), r.scale(0.05, 30), r.between(0, 1)
		x = mathext.InvRegIncBeta(a, b, 0.02+0.96*x)
		x = min(max(x, 1e-5), 1-1e-5)
		model := fmt.Sprintf("factor X = 0.5 in [0, 1]; brownian W; dX = (%v*(1 - X) - %v*X) dt + sqrt(2*X*(1 - X)) dW", a, b)
		return contract{model, fmt.Sprintf("1*(X(%v) < %v)", 35/(a+b), x), mathext.RegIncBeta(a, b, x), 1e-13}
	}},
	{"inverse gamma", 2, func(r source) contract {
		kappa, sigma := r.scale(0.2, 5), r.scale(0.1, 1.5)
		shape := 1 + 2*kappa/(sigma*sigma)
		x := math.Exp(r.between(-1.5, 3) / math.Sqrt(shape))
		model := fmt.Sprintf("factor X = %v in (0, inf); brownian W; dX = %v*(1 - X) dt + %v*X dW", r.scale(0.1, 10), kappa, sigma)
		put := x*mathext.GammaIncRegComp(shape, (shape-1)/x) - mathext.GammaIncRegComp(shape-1, (shape-1)/x)
		return contract{model, fmt.Sprintf("max(%v - X(%v), 0)", x, 40/kappa), put, 1e-13}
	}},
	{"displaced", 2, func(r source) contract {
		shift, sigma, t := r.scale(0.001, 10), r.scale(0.05, 0.6), r.date()
		sd := sigma * math.Sqrt(t)
		strike := (0.02 + shift) * math.Exp(sd*r.between(-2, 3))
		model := fmt.Sprintf("factor F = 0.02 in (-%v, inf); brownian W; dF = %v*(F + %[1]v) dW", shift, sigma)
		return contract{model, fmt.Sprintf("max(F(%v) - (%v), 0)", t, strike-shift), black(0.02+shift, strike, sd), 1e-14}
	}},
	{"reverting jumps", 1, func(r source) contract {
		kappa, sigma, rate, mean, t := r.scale(0.2, 20), r.scale(0.05, 1), r.scale(0.1, 20), r.scale(0.05, 1), r.scale(0.02, 3)
		model := fmt.Sprintf("factor X = 0; brownian W; poisson N rate %v; mark z ~ gamma(1, %v); dX = -%v*X dt + %v dW + z dN", rate, mean, kappa, sigma)
		span := -math.Expm1(-2*kappa*t) / (2 * kappa)
		sd := math.Sqrt(span * (sigma*sigma + 2*max(rate, 1/t)*mean*mean))
		x := -rate*mean*math.Expm1(-kappa*t)/kappa + sd*r.between(-1, 3)
		above := inverted(func(u float64) complex128 {
			jumps := cmplx.Log(complex(1, -u*mean*math.Exp(-kappa*t))) - cmplx.Log(complex(1, -u*mean))
			return complex(-sigma*sigma*span*u*u/2, 0) + complex(rate/kappa, 0)*jumps
		}, x, sd)
		return contract{model, fmt.Sprintf("1*(X(%v) > %v)", t, x), above, 1e-12}
	}},
	{"compound Poisson", 1, func(r source) contract {
		rate, m, s, t := r.scale(0.2, 10), r.between(-0.2, 0.2), r.scale(0.05, 0.3), r.scale(0.1, 3)
		model := fmt.Sprintf("factor X = 0; poisson N rate %v; mark z ~ normal(%v, %v); dX = 0.1 dt + z dN", rate, m, s)
		strike := (0.1+rate*m)*t + r.between(-1, 2)*math.Sqrt(rate*t*(m*m+s*s))
		truth := poissonMean(rate*t, func(n float64) float64 { return bachelier(0.1*t+n*m-strike, s*math.Sqrt(n)+1e-300) })
		return contract{model, fmt.Sprintf("max(X(%v) - (%v), 0)", t, strike), truth, 1e-15}
	}},
	{"many dates", 1, func(r source) contract {
		// Sparre Andersen's theorem gives the chance that a symmetric walk stays positive.
		n, dt := int(r.scale(2, 60)), r.scale(0.003, 1)
		var events []string
		truth := 1.0
		for i := 1; i <= n; i++ {
			events = append(events, fmt.Sprintf("(S(%d*%v) > 1)", i, dt))
			truth *= 1 - 0.5/float64(i)
		}
		return contract{"factor S = 1 in (0, inf); brownian W; dS = 0.02*S dt + 0.2*S dW", strings.Join(events, "*"), truth, 0}
	}},
	{"disc", 1, func(r source) contract {
		t, radius := r.date(), r.scale(0.1, 4)
		model := fmt.Sprintf("factor X = 0, Y = 0; brownian W, V; dX = %v*Y dt + dW; dY = -%[1]v*X dt + dV", r.between(0, 3)/t)
		return contract{model, fmt.Sprintf("1*(X(%v)^2 + Y(%[1]v)^2 > %v)", t, radius*radius*t), math.Exp(-radius * radius / 2), 0}
	}},
	{"two roots", 1, func(r source) contract {
		// Square-root processes with the same rate and volatility add up to one.
		p := squareRoot{r.scale(0.01, 0.1), r.scale(0.1, 3), r.scale(0.01, 0.1), r.scale(0.05, 0.8)}
		t, a, b := r.scale(0.05, 20), r.between(0.1, 0.9), r.between(0.1, 0.9)
		model := fmt.Sprintf("factor u = %v in [0, inf), v = %v in [0, inf); brownian W, V; du = %v*(%v - u) dt + %v*sqrt(u) dW; dv = %[3]v*(%[6]v - v) dt + %[5]v*sqrt(v) dV",
			a*p.v, (1-a)*p.v, p.kappa, b*p.theta, p.sigma, (1-b)*p.theta)
		mean := p.theta + (p.v-p.theta)*math.Exp(-p.kappa*t)
		strike := mean * math.Exp(r.between(-1, 1)*min(p.sigma*math.Sqrt(min(t, 1/p.kappa)/mean), 1.5))
		chance, put := p.below(t, strike)
		if r.either() {
			return contract{model, fmt.Sprintf("1*(u(%v) + v(%[1]v) < %v)", t, strike), chance, 1e-10}
		}
		return contract{model, fmt.Sprintf("max(%v - u(%v) - v(%[2]v), 0)", strike, t), put, 1e-10 * strike}
	}},
}
