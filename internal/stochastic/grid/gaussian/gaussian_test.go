package gaussian_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	. "github.com/polyjump/polyjump/internal/testing/solvertest"
)

// In this model x, y, z and w are independent standard normal variables.
const standard = `factor X = 0, Y = 0, Z = 0, V = 0, U = 0
brownian A, B, C, D, F
dX = dA
dY = dB
dZ = dC
dV = dD
dU = dF
let x = X(1)
let y = Y(1)
let z = Z(1)
let w = V(1)`

func cdf(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
func pdf(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }

// absolute returns E[|x|^p].
func absolute(p float64) float64 { return math.Pow(2, p/2) * math.Gamma((p+1)/2) / math.SqrtPi }

// bell returns E[exp(-k (x - c)^2)].
func bell(k, c float64) float64 { return math.Exp(-k*c*c/(1+2*k)) / math.Sqrt(1+2*k) }

// between returns P[a < x < a + h] for a small h.
func between(a, h float64) float64 {
	m := a + h/2
	return h * pdf(m) * (1 + h*h*(m*m-1)/24)
}

func TestOneVariable(t *testing.T) {
	for payoff, want := range map[string]float64{
		"log(abs(x)^2)":                          -2 * 0.635181422730739,
		"log(exp(abs(x)^3))":                     absolute(3),
		"1/(exp(log(1 + sqrt(abs(x)))) - 1)":     absolute(-0.5),
		"abs(x^3)^(-0.3)":                        absolute(-0.9),
		"cos(x)":                                 math.Exp(-0.5),
		"sin(x)":                                 0,
		"sin(x)/x":                               math.Sqrt(math.Pi/2) * math.Erf(1/math.Sqrt2),
		"exp(-x^4)":                              0.620282559595265,
		"log(abs(x))":                            -0.635181422730739,
		"abs(x)^(-0.999)":                        absolute(-0.999),
		"exp(x - 1/2)/abs(x - 1)^0.95":           absolute(-0.95),
		"exp(x - 1/2)*log((x - 1)^2)":            -2 * 0.635181422730739,
		"(x > 0)*sqrt(x)":                        absolute(0.5) / 2,
		"sqrt(max(x, 0))":                        absolute(0.5) / 2,
		"abs(x)^151":                             absolute(151),
		"exp(30*x)":                              math.Exp(450),
		"exp(100*x - 5000)":                      1,
		"exp(0.499*x^2)":                         1 / math.Sqrt(0.002),
		"1/(1 + exp(5000*x))":                    0.5,
		"(x > 30)":                               cdf(-30),
		"(x > 50)":                               0,
		"(exp(30*x) > exp(29*x + 1))":            cdf(-1),
		"((x - 1)*(x - 1.0001) < 0)":             between(1, 1e-4),
		"(sin(3*x) > 0)":                         0.5,
		"exp(-1e8*(x - 1.3)^2)":                  bell(1e8, 1.3),
		"exp(x - 1/2 - 1e8*(x - 1)^2)":           bell(1e8, 0),
		"(x - 1)^2*exp(x - 1/2 - 1e6*(x - 1)^2)": math.Pow(1+2e6, -1.5),
		"sqrt(x^2 - 2*x + 1)":                    2*pdf(1) + 2*cdf(1) - 1,
		"max(max(x, 0) - x, 0)":                  pdf(0),
		"2^x":                                    math.Exp(math.Ln2 * math.Ln2 / 2),
	} {
		if r := (Case{Model: standard, Payoff: payoff, Want: want}).Check(t, gaussian.New(), 1e-9); !r.Finite {
			t.Errorf("%s is not shown to be finite", payoff)
		}
	}
}

// Next to 0 the operand of the outer root is rounded to zero, which is no further pole.
func TestAbsorbedDigits(t *testing.T) {
	Case{Model: standard, Payoff: "sqrt(abs(exp(log(1 + sqrt(max(x, 0)))) - 1))", Want: absolute(0.25) / 2}.Check(t, gaussian.New(), 1e-6)
}

func TestSeveralVariables(t *testing.T) {
	for payoff, want := range map[string]float64{
		"max(x, y)^2":                           1,
		"max(x, y, z)^2":                        1 + math.Sqrt(3)/(2*math.Pi),
		"abs(x*y)":                              2 / math.Pi,
		"cos(x*y)":                              1 / math.Sqrt2,
		"sqrt(x^2 + y^2)":                       math.Sqrt(math.Pi / 2),
		"1/sqrt(x^2 + y^2)":                     math.Sqrt(math.Pi / 2),
		"log(abs(x))*(y > 0)":                   -0.635181422730739 / 2,
		"(x^2 + y^2 < 1)":                       -math.Expm1(-0.5),
		"(x > 12)*(y > 15)":                     cdf(-12) * cdf(-15),
		"(x > 1)*(y > 2)*(z > 3)":               cdf(-1) * cdf(-2) * cdf(-3),
		"(1 < x < 1.0001)*(2 < y < 2.0001)":     between(1, 1e-4) * between(2, 1e-4),
		"((x - 1)^2 + (y - 2)^2 < 1e-8)":        math.Pi * 1e-8 * pdf(1) * pdf(2) * (1 + 3e-8/8),
		"exp(-1e6*((x - 1)^2 + (y + 2)^2))":     bell(1e6, 1) * bell(1e6, 2),
		"exp(20*x)*(y > 1)":                     math.Exp(200) * cdf(-1),
		"exp(0.3*(x^2 + y^2))":                  2.5,
		"max(x + y + z + w + U(1), 0)":          math.Sqrt(5) * pdf(0),
		"(exp(x)*exp(y)/exp(z + w + U(1)) > 1)": 0.5,
	} {
		Case{Model: standard, Payoff: payoff, Want: want}.Check(t, gaussian.New(), 1e-6)
	}
}

func TestNoValue(t *testing.T) {
	for cause, payoffs := range map[error][]string{
		sde.ErrInfinite: {
			"1/abs(x)", "1/abs(x - 1e-28)", "1/abs(x^3 + x^5)^0.34", "1/(x - 50)^2", "1/abs(x - 1e6)", "exp(exp(0.05*x))", "exp(x^2/2)", "exp(1e-9*x^3)", "exp(1/x)",
			"1/(x^2 - 0.2*x + 0.01)", "(x > 60)*exp(x^2)", "1/(1 - cos(x))^0.5", "1/abs(exp(x) - 2)",
			"exp(exp(x) - exp(y))", "max(y, 0)/abs(x)", "exp(x^2 + y^2)",
		},
		sde.ErrUndefined: {
			"1/x", "1/(x + 100)", "sqrt(x + 100)", "log(1e4 - exp(0.01*x))", "x/abs(x)*exp(x^2)", "(60 < x < 61)*sqrt(-x)",
			"x/y", "log(max(x, 0))", "sqrt((x - 1)^2 - 1e-10)", "sqrt(x^2 + y^2 - 1e-4)",
		},
		sde.Unsuited(""): {"max(x, y, z, w, U(1))^2", "1/(x^2 + y^2)", "exp(x^2)*cos(x)", "(sin(1000*x) > 0)"},
	} {
		for _, payoff := range payoffs {
			Case{Model: standard, Payoff: payoff}.Refused(t, gaussian.New(), cause)
		}
	}
}

func TestOtherModels(t *testing.T) {
	for _, model := range []string{
		"dX = sqrt(X) dW", "dX = dW + dN", "dX = (1 - X) dt + X dW",
	} {
		Case{Model: "factor X = 1\nbrownian W\npoisson N rate 1\n" + model, Payoff: "cos(X(1))"}.Refused(t, gaussian.New(), sde.Unsuited(""))
	}
}

// Quantities that are equal but for rounding are equal.
func TestTies(t *testing.T) {
	const model = "factor X = 0.1, Y = 0.3\nbrownian W\ndX = 0.1 dW\ndY = 0.3 dW"
	Case{Model: model, Payoff: "(3*X(1) > Y(1))", Want: 0}.Check(t, gaussian.New(), 1e-6)
	Case{Model: model, Payoff: "(3*X(1) >= Y(1))", Want: 1}.Check(t, gaussian.New(), 1e-6)
}

func TestDifference(t *testing.T) {
	const h = 0x1p-13
	terms := []sde.Weighted{
		{Weight: 0.5 / h, Expectation: modeltest.Expectation(t, standard, "(x <= 3 + 2^-13)")},
		{Weight: -0.5 / h, Expectation: modeltest.Expectation(t, standard, "(x <= 3 - 2^-13)")},
	}
	r, err := gaussian.New().Sum(t.Context(), terms, sde.Goal{Tolerance: 1e-6, Seconds: 1})
	if want := between(3-h, 2*h) / (2 * h); err != nil || math.Abs(r.Value-want) > r.Error || r.Error > 1e-6*want {
		t.Errorf("got %+v, %v; want %v", r, err, want)
	}
}

func TestCancellation(t *testing.T) {
	terms := []sde.Weighted{{Weight: 1, Expectation: modeltest.Expectation(t, standard, "max(x, y, z, w)^2")}}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := gaussian.New().Sum(ctx, terms, sde.Goal{Tolerance: 1e-6, Seconds: 100}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSum(b *testing.B) {
	for _, payoff := range []string{
		"max(exp(0.3*x) - 1.1, 0)", "log(abs(x))", "max(exp(0.3*x), exp(0.2*y), 1.1)^2", "max(exp(0.3*x) + exp(0.2*y) + exp(0.4*z) - 3, 0)",
		"max(exp(0.3*x), exp(0.2*y), exp(0.4*z), 1.1)^2",
	} {
		terms, s := []sde.Weighted{{Weight: 1, Expectation: modeltest.Expectation(b, standard, payoff)}}, gaussian.New()
		goal := sde.Goal{Tolerance: 1e-6, Seconds: 100}
		b.Run(payoff, func(b *testing.B) {
			for b.Loop() {
				if _, err := s.Sum(b.Context(), terms, goal); err != nil {
					b.Fatal(err)
				}
			}
			cost, _ := s.Cost(b.Context(), terms[0].Expectation, goal)
			b.ReportMetric(1e9*cost, "ns-foreseen")
		})
	}
}
