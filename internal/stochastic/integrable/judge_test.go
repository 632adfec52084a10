package integrable_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/integrable"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	normal    = "factor X = 0; brownian W; dX = dW"
	lognormal = "factor S = 1, U = 2, A = 0; brownian W, B; corr(W, B) = 0.4; dS = 0.05*S dW; dU = 0.02*U dt + 0.3*U dB; dA = S dt"
	heston    = "factor X = 0, v = 0.0317, I = 0; brownian W, B; corr(W, B) = -0.516; dX = -v/2 dt + sqrt(v) dW; " +
		"dv = 0.5*(0.0472 - v) dt + 1.15*sqrt(v) dB; dI = v dt"
	sabr     = "factor s = 0.5, X = 0; brownian W, B; corr(W, B) = 0.5; ds = 0.5*s dW; dX = -s^2/2 dt + s dB"
	defaults = "factor S = 1 in [0, inf); brownian W; poisson N rate 0.03; dS = 0.1*S dW - S dN"
	paper    = "factor A = 0.005, B = 0.88, C = 1, D = 25000; brownian V, W; corr(V, W) = 0.97; dA = 0.0003*(B - A) dt; " +
		"dB = 0.17*(1 - B) dt + 0.34*B dV; dC = 0.0045*(D - C) dt; dD = 0.018*(0.0013 - D) dt + 0.12*D dW"
)

// A family is a model with payoffs whose means are finite, infinite and undefined. Those
// that are open have no mean either, but need not be shown to have none.
type family struct {
	name, model                       string
	finite, infinite, undefined, open []string
}

var families = []family{{
	name: "normal", model: normal,
	finite:    []string{"exp(0.499*X(1)^2)", "1/sqrt(abs(X(1)))", "log(abs(X(1)))", "exp(50*abs(X(1) - X(2)))", "exp(-X(1)^4)"},
	infinite:  []string{"exp(0.5*X(1)^2)", "1/abs(X(1))", "exp(exp(X(1)))", "1/(X(1) - 30)^2"},
	undefined: []string{"1/X(1)", "sqrt(X(1) + 20)", "log(X(1))"},
}, {
	name: "lognormal", model: lognormal,
	finite: []string{
		"max(S(2)/S(1) - 1, 0)", "sqrt(max(S(1) - 1, U(1) - 1, 0))", "log(S(1))^2", "max(S(1)/A(1) - 1, 0)", "S(1)^-7.5", "exp(-S(1))",
		"1/(S(1) + U(2))", "exp(log(S(1))/2 + 3*log(U(2)))", "log(A(1))", "sqrt(A(2) - A(1))", "exp(min(S(1), 5))",
	},
	infinite:  []string{"exp(S(1))", "exp(sqrt(S(1))/100)", "max(exp(S(1)) + U(1) - 3, 0)", "exp(1/S(1))", "1/abs(S(1) - 2)"},
	undefined: []string{"log(S(1) - 0.1)"},
	open:      []string{"exp(A(1))", "exp(S(1)*U(1))", "1/abs(S(1) - U(1))", "S(1)^U(1)"},
}, {
	name: "Heston", model: heston,
	finite: []string{
		"max(exp(X(1)) + exp(X(2)) + exp(X(30)) - 3, 0)", "max(exp(X(2) - X(1)) - 1, 0)", "sqrt(I(1))", "exp(sqrt(v(1)))",
		"max(exp(X(1)) - 1, 0)/sqrt(I(1))", "I(0.1)^-9",
		"max(exp(X(1)) - 1, 0)*max(v(1) - 0.1, 0)", "log(v(1))", "log(1 + exp(X(30)))", "exp(3*X(1))", "exp(30*X(1))/(1 + exp(30*X(1)))*sqrt(v(2))", "exp(-I(9))*abs(exp(X(9)) - 1)",
	},
	infinite: []string{
		"exp(3*X(3.1))", "max(exp(3*X(3.1)) - exp(X(1)), 0)", "exp(3*(X(9) - X(1)))", "exp(X(1)^2/1000)", "1/v(1)", "1/abs(X(1))",
		"exp(3*X(4))*abs(X(4))", "exp(v(1)^1.1)",
	},
	undefined: []string{"sqrt(X(1) + 5)"},
}, {
	name:   "Stein-Stein",
	model:  "factor s = 0.2, I = 0; brownian W; ds = 4*(0.2 - s) dt + 0.3 dW; dI = s^2 dt",
	finite: []string{"log(I(1))", "I(1)^-9"},
}, {
	// An early jump leaves an integral that is less than ε with a probability of the order of ε.
	name:  "a volatility that can vanish",
	model: "factor s = 0.2, I = 0; brownian W; poisson N rate 1; ds = 0.3*s dW - s dN; dI = s^2 dt",
	open:  []string{"1/I(1)"},
}, {
	name: "SABR", model: sabr,
	finite:   []string{"max(100*exp(X(1.4)) - 70, 0)", "max(70 - 100*exp(X(1.4)), 0)", "exp((X(1) + X(2))/2)", "sqrt(abs(X(1)))*exp(X(1)/2)"},
	infinite: []string{"exp(s(1))"},
	open:     []string{"exp(1.001*X(1))", "exp(-0.5*X(1))", "exp(X(1))*sqrt(s(1))"},
}, {
	name: "Jacobi volatility",
	model: "factor V = 0.04 in [0.01, 0.08], X = 0, Y = 0; brownian W, B; dV = 0.5*(0.04 - V) dt + sqrt((V - 0.01)*(0.08 - V)) dW; " +
		"dX = (-V/2 - X) dt + sqrt(V) dB; dY = X dt",
	finite:   []string{"exp(20*X(5))", "exp(Y(1) - X(2))", "1/V(1)", "exp(X(1)*V(1))", "(0.08 - V(1))^-0.57", "log(V(inf) - 0.01)"},
	infinite: []string{"(0.08 - V(1))^-0.572", "1/(V(1) - 0.01)"},
}, {
	name:   "quintic",
	model:  "factor Z = 0, X = 0; brownian W, B; let p = 0.1 + Z + Z^3/5 + Z^5/5; dZ = -3*Z dt + dW; dX = -p^2/2 dt + p dB",
	finite: []string{"max(exp(X(1)) - 1, 0)", "exp(X(1)/3)", "sqrt(E[p(2)^2 | 1])", "abs(X(1))^1.5"},
	open:   []string{"exp(2*X(1))"},
}, {
	name: "linear", model: paper,
	finite:   []string{"max((C(5) + D(5))/A(5) - 3500, 0)", "sqrt(B(1)/(A(1) + 2*B(1)))", "log(A(1))", "(A(1)/A(2))^2.5"},
	infinite: []string{"exp(B(1))"},
}, {
	name: "credit",
	model: "factor Y = 1 in (0, 1], X = 0.2 in [0, 1]; brownian W; dY = -0.25*X dt; " +
		"dX = (0.2*Y - 1.05*X) dt + 0.75*sqrt(X*(Y - X)) dW",
	finite: []string{"max(X(1)/Y(1) - 0.2, 0)", "log(Y(1))"},
}, {
	name: "default", model: defaults,
	finite:   []string{"sqrt(S(1))", "log(1 + S(1))", "1/max(S(1), 0.1)"},
	infinite: []string{"log(S(1))", "1/S(1)"},
	open:     []string{"sqrt(S(1)/S(2))"},
}, {
	name: "losses of any size", model: "factor S = 1; brownian W; poisson N rate 1; mark z ~ uniform(-1, 0); dS = S dW + z*S dN",
	finite: []string{"sqrt(S(1))"},
	open:   []string{"1/S(1)"},
}, {
	name: "absorption", model: "factor v = 1 in [0, inf); brownian W; dv = sqrt(v) dW",
	finite:   []string{"sqrt(v(1))", "exp(1.99*v(1))"},
	infinite: []string{"log(v(1))", "v(1)^-0.01", "exp(2.01*v(1))"},
}, {
	name: "jumps of a price", model: "factor S = 1; brownian W; poisson N rate 1; mark z ~ exponential(0.25); dS = S dW + S*(exp(z) - 1) dN",
	finite:   []string{"S(1)^3.99", "S(1)^-9.5", "max(S(2)/S(1) - 1, 0)", "max(S(1) + S(2) - 1, 0)"},
	infinite: []string{"S(1)^4.01"},
}, {
	name: "jumps of a log price",
	model: "factor s = 0.5, X = 0; brownian W, B; poisson N rate 1; mark z ~ exponential(2); ds = 0.5*s dW; " +
		"dX = -s^2/2 dt + s dB + z dN",
	finite: []string{"exp(0.499*X(1))"},
	open:   []string{"exp(0.5*X(1))"},
}, {
	name: "Hawkes", model: "factor L = 1, C = 0; poisson N rate L; dL = 1.3*(1.4 - L) dt + 0.3 dN; dC = dN",
	finite:   []string{"sqrt(C(1))", "1/L(1)", "exp(C(1)/2)", "max(C(2) - C(1) - 1, 0)", "sqrt(L(inf))"},
	infinite: []string{"log(C(1))", "exp(3*C(5))"},
}, {
	name: "Student", model: "factor X = 0; brownian W; dX = -2*X dt + sqrt(5 + X^2) dW",
	finite:   []string{"max(X(inf) - 6, 0)", "abs(X(inf))^4.9", "abs(X(1))^20.5"},
	infinite: []string{"abs(X(inf))^5.1", "exp(X(inf)/10)", "exp(X(1)/10)"},
}, {
	name: "seasons", model: "factor v = 1; brownian W; dv = (2 + sin(6*t) - v) dt + sqrt(v) dW",
	finite: []string{"1/v(3)", "sqrt(v(3))", "exp(v(3)/2)"},
	open:   []string{"v(3)^-7"},
}, {
	name: "seasonal jumps", model: "factor X = 0; poisson N rate 1 + sin(6*t); mark z ~ exponential(0.5); dX = z dN",
	finite:   []string{"exp(1.99*X(1))"},
	infinite: []string{"exp(2.01*X(1))"},
}}

func verdict(t testing.TB, j *integrable.Judge, model, payoff string) string {
	t.Helper()
	finite, err := j.Decide(t.Context(), modeltest.Expectation(t, model, payoff))
	switch {
	case errors.Is(err, sde.ErrInfinite):
		return "infinite"
	case errors.Is(err, sde.ErrUndefined):
		return "undefined"
	case err != nil:
		t.Fatal(err)
	case finite:
		return "finite"
	}
	return "open"
}

func TestFamilies(t *testing.T) {
	j := integrable.NewJudge()
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			for want, payoffs := range map[string][]string{"finite": f.finite, "infinite": f.infinite, "undefined": f.undefined} {
				for _, payoff := range payoffs {
					if got := verdict(t, j, f.model, payoff); got != want {
						t.Errorf("%s is judged %s, want %s", payoff, got, want)
					}
				}
			}
			for _, payoff := range f.open {
				if verdict(t, j, f.model, payoff) == "finite" {
					t.Errorf("%s is judged finite", payoff)
				}
			}
		})
	}
}

// Each payoff is finite for a number below a limit that is known in closed form, and
// infinite above it.
func TestThresholds(t *testing.T) {
	j, random := integrable.NewJudge(), rand.New(rand.NewPCG(1, 2))
	draw := func(lo, hi float64) float64 { return math.Round(1e4*lo*math.Pow(hi/lo, random.Float64())) / 1e4 }
	for range 12 {
		kappa, theta, sigma, rho, date := draw(0.1, 5), draw(0.01, 1), draw(0.3, 2), draw(0.1, 0.9), draw(0.01, 5)
		model := fmt.Sprintf("factor X = 0, v = 0.1; brownian W, B; corr(W, B) = %v; dX = -v/2 dt + sqrt(v) dW; "+
			"dv = %v*(%v - v) dt + %v*sqrt(v) dB", rho, kappa, theta, sigma)
		limits := map[string]float64{
			fmt.Sprintf("v(%v)^-%%v", date):                    2 * kappa * theta / (sigma * sigma),
			fmt.Sprintf("max(exp(%%v*v(%v)) - X(9), 0)", date): 2 * kappa / (sigma * sigma * -math.Expm1(-kappa*date)),
		}
		// ψ' = σ² ψ²/2 + b ψ + u (u - 1)/2 leaves from 0 and explodes as a tangent does.
		const u = 8
		b := rho*sigma*u - kappa
		if square := sigma*sigma*u*(u-1) - b*b; square > 0 {
			limits["max(exp(8*X(%v)) - v(0.001), 0)"] = 2 * math.Atan2(math.Sqrt(square), b) / math.Sqrt(square)
		}
		for payoff, limit := range limits {
			for want, share := range map[string]float64{"finite": 0.9999, "infinite": 1.0001} {
				payoff := fmt.Sprintf(payoff, share*limit)
				if got := verdict(t, j, model, payoff); got != want {
					t.Errorf("%s is judged %s, want %s\n%s", payoff, got, want, model)
				}
			}
		}
	}
}

func TestEveryMethodIsJudged(t *testing.T) {
	for _, method := range []string{"auto", "maxent", "fourier", "mc, paths = 1000", "qmc", "grid", "transform"} {
		for _, c := range [][2]string{{lognormal, "exp(S(1))"}, {heston, "exp(3*X(3.1))"}, {normal, "1/abs(X(1))"}, {defaults, "log(S(1))"}} {
			_, err := modeltest.Show(t, c[0], "E["+c[1]+"] with method = "+method).Eval(t.Context())
			if err == nil || !strings.Contains(err.Error(), "is infinite") {
				t.Errorf("%s by %s: the error is %v", c[1], method, err)
			}
		}
	}
}

func TestACapMakesAMeanFinite(t *testing.T) {
	const model = "factor S = 1, U = 2; brownian W, B; dS = 0.05*S dW; dU = 0.3*U dB"
	a, aErr := modeltest.Value(t, model, "E[min(U(1), exp(S(1)))]")
	b, bErr := modeltest.Value(t, model, "E[min(exp(S(1)), U(1))]")
	if !(math.Abs(a-b) <= aErr+bErr) {
		t.Errorf("the two orders give %v and %v", a, b)
	}
}

func TestWhatIsOpenIsWarnedOf(t *testing.T) {
	for payoff, want := range map[string]bool{"exp(1.5*X(1))": true, "max(exp(X(1)) - 1, 0)": false} {
		r, err := modeltest.Show(t, sabr, "E["+payoff+"] with method = mc, paths = 1000").Eval(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if warnings := strings.Join(r.Warnings(), "; "); strings.Contains(warnings, "to be finite") != want {
			t.Errorf("%s has the warnings %q", payoff, warnings)
		}
	}
}

func TestCancellationLeavesNoVerdict(t *testing.T) {
	j, e := integrable.NewJudge(), modeltest.Expectation(t, heston, "max(exp(3*X(1)) - v(2), 0)")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := j.Decide(ctx, e); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	if finite, err := j.Decide(t.Context(), e); !finite || err != nil {
		t.Errorf("afterwards the verdict is %v, %v", finite, err)
	}
}

func BenchmarkCall(b *testing.B) {
	j, e := integrable.NewJudge(), modeltest.Expectation(b, sabr, "max(100*exp(X(1.4)) - 70, 0)")
	for b.Loop() {
		if finite, _ := j.Decide(b.Context(), e); !finite {
			b.Fatal("the call is not shown to be finite")
		}
	}
}
