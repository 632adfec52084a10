package gaussian_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	. "github.com/polyjump/polyjump/internal/testing/solvertest"
)

// black returns the mean of a call on a lognormal variable. Its two terms would cancel
// far out of the money, so there it sums a series in the deviation.
func black(forward, strike, sd float64) float64 {
	d := math.Log(strike/forward)/sd + sd/2
	if d < 2 || sd > d/2 {
		return forward*cdf(sd-d) - strike*cdf(-d)
	}
	// The ratios of the tail's repeated integrals obey a continued fraction.
	ratio, sum := 0.0, 0.0
	for n := 400.0; n >= 1; n-- {
		ratio = 1 / (d + (n+1)*ratio)
		sum = sd * ratio * (1 + sum)
	}
	return strike * cdf(-d) * sum
}

func pair(r Random) (model string, sa, sb, rho float64) {
	sa, sb = r.Scale(0.02, 1.5), r.Scale(0.02, 1.5)
	rho = []float64{-1, 1, 1 - 0x1p-20, r.Between(-1, 1), r.Between(-1, 1), r.Between(-1, 1)}[r.IntN(6)]
	return fmt.Sprintf("factor A = 1, B = 1\nbrownian W, V\ncorr(W, V) = %v\ndA = %v*A dW\ndB = %v*B dV", rho, sa, sb), sa, sb, rho
}

var families = map[string]func(Random) Case{
	"call": func(r Random) Case {
		spot, rate, sigma, time := r.Scale(1e-6, 1e9), r.Between(-0.1, 0.2), r.Scale(0.05, 1.5), r.Scale(1.0/365, 30)
		sd := sigma * math.Sqrt(time)
		forward := spot * math.Exp(rate*time)
		strike := forward * math.Exp(sd*r.Between(-5, 20))
		return Case{
			Model:  fmt.Sprintf("factor S = %v\nbrownian W\ndS = %v*S dt + %v*S dW", spot, rate, sigma),
			Payoff: fmt.Sprintf("max(S(%v) - %v, 0)", time, strike), Want: black(forward, strike, sd),
		}
	},
	"mean reversion": func(r Random) Case {
		start, kappa, sigma := r.Between(-3, 3), r.Scale(1e-3, 1e4), r.Scale(1e-2, 1e3)
		time := []float64{math.Inf(1), r.Scale(0.01, 30)}[r.IntN(2)]
		mean, sd := 1+(start-1)*math.Exp(-kappa*time), sigma*math.Sqrt(-math.Expm1(-2*kappa*time)/(2*kappa))
		level, date := mean+sd*r.Between(-25, 3), fmt.Sprint(time)
		if math.IsInf(time, 1) {
			date = "inf"
		}
		return Case{
			Model:  fmt.Sprintf("factor X = %v\nbrownian W\ndX = %v*(1 - X) dt + %v dW", start, kappa, sigma),
			Payoff: fmt.Sprintf("(X(%s) < %v)", date, level), Want: cdf((level - mean) / sd),
		}
	},
	"seasons": func(r Random) Case {
		sigma, omega, time := r.Scale(0.05, 1), r.Scale(0.5, 20), r.Scale(0.5, 30)
		sd := sigma * math.Sqrt(time*4.5+4*math.Sin(omega*time)/omega+math.Sin(2*omega*time)/(4*omega))
		return Case{
			Model:  fmt.Sprintf("factor X = 0\nbrownian W\ndX = 0.01*t dt + %v*(2 + cos(%v*t)) dW", sigma, omega),
			Payoff: fmt.Sprintf("max(exp(X(%v)) - 2, 0)", time), Want: black(math.Exp(0.005*time*time+sd*sd/2), 2, sd),
		}
	},
	"integral": func(r Random) Case {
		s, t, u := r.Scale(0.01, 3), r.Scale(3, 30), r.Scale(1e-3, 0.2)
		variance := u*u*t*t*t/3 + s - 2*u*(s*t-s*s/2)
		return Case{
			Model:  "factor X = 0, I = 0\nbrownian W\ndX = dW\ndI = X dt",
			Payoff: fmt.Sprintf("cos(%v*I(%v) - X(%v))", u, t, s), Want: math.Exp(-variance / 2),
		}
	},
	"geometric average": func(r Random) Case {
		sigma, n, strike := r.Scale(0.05, 1), 2+r.IntN(30), r.Scale(0.5, 3)
		product, count := "S(1)", float64(n)
		for k := 2; k <= n; k++ {
			product += fmt.Sprintf("*S(%d)", k)
		}
		variance := sigma * sigma * (count + 1) * (2*count + 1) / (6 * count)
		return Case{
			Model:  fmt.Sprintf("factor S = 1 in (0, inf)\nbrownian W\ndS = %v*S dW", sigma),
			Payoff: fmt.Sprintf("max((%s)^(1/%d) - %v, 0)", product, n, strike),
			Want:   black(math.Exp(variance/2-sigma*sigma*(count+1)/4), strike, math.Sqrt(variance)),
		}
	},
	"exchange": func(r Random) Case {
		model, sa, sb, rho := pair(r)
		sd := math.Sqrt((sa-sb)*(sa-sb) + 2*(1-rho)*sa*sb)
		k := math.Exp(sd * r.Between(-3, 12))
		return Case{Model: model, Payoff: fmt.Sprintf("max(A(1) - %v*B(1), 0)", k), Want: black(1, k, sd)}
	},
	"forward start": func(r Random) Case {
		sigma, gap := r.Scale(0.1, 1), r.Scale(1.0/365, 10)
		sd := sigma * math.Sqrt(gap)
		k := math.Exp(sd * r.Between(-3, 6))
		return Case{
			Model:  fmt.Sprintf("factor S = 1\nbrownian W\ndS = %v*S dW", sigma),
			Payoff: fmt.Sprintf("max(S(5 + %v) - %v*S(5), 0)", gap, k), Want: black(1, k, sd),
		}
	},
	"orthant": func(r Random) Case {
		model, sa, sb, rho := pair(r)
		return Case{
			Model:  model,
			Payoff: fmt.Sprintf("(min(A(1)*exp(%v^2/2), B(1)*exp(%v^2/2)) > 1)", sa, sb), Want: math.Acos(-rho) / (2 * math.Pi),
		}
	},
	"pole": func(r Random) Case {
		at, power := r.Between(-10, 10), r.Between(-0.99, 3)
		return Case{Model: standard, Payoff: fmt.Sprintf("exp(%[1]v*x - (%[1]v)^2/2)*abs(x - %[1]v)^(%v)", at, power), Want: absolute(power)}
	},
	"disc": func(r Random) Case {
		a, b, radius := r.Between(-4, 4), r.Between(-4, 4), r.Scale(1e-2, 5)
		return Case{
			Model:  standard,
			Payoff: fmt.Sprintf("exp(%[1]v*(x - %[1]v/2) + %[2]v*(y - %[2]v/2))*((x - %[1]v)^2 + (y - %[2]v)^2 < %v^2)", a, b, radius),
			Want:   -math.Expm1(-radius * radius / 2),
		}
	},
}

func TestCoverage(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) { Study(t, gaussian.New(), family) })
	}
}
