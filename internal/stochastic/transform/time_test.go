package transform_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A model whose generator is multiplied by a pace is the plain one at the integral of that pace.
func TestTimeChanges(t *testing.T) {
	paces := map[string]func(*rand.Rand) (pace string, integral float64){
		"steps": func(r *rand.Rand) (string, float64) {
			at, a, b := 0.1+r.Float64(), 3*r.Float64(), 3*r.Float64()
			return fmt.Sprintf("piecewise([%v, 1.5, 3], [%v, 0, %v, 9])", at, a, b), at*a + b/2
		},
		"power": func(r *rand.Rand) (string, float64) {
			p := short(0.1 + 0.8*r.Float64())
			return fmt.Sprintf("t^%v", p), math.Pow(2, p+1) / (p + 1)
		},
		"root after a break": func(r *rand.Rand) (string, float64) {
			at := short(0.1 + r.Float64())
			return fmt.Sprintf("sqrt(max(t - %v, 0))", at), math.Pow(2-at, 1.5) / 1.5
		},
		"near a pole": func(r *rand.Rand) (string, float64) {
			gap := short(math.Pow(1e-3, r.Float64()))
			return fmt.Sprintf("1/(2 + %v - t)", gap), math.Log1p(2 / gap)
		},
	}
	const model = `factor X = 0, v = 0.1; brownian W, B; corr(W, B) = -0.6; poisson N rate PACE*v; mark z ~ normal(-0.1, 0.2)
dX = -PACE*v/2 dt + sqrt(PACE*v) dW + z dN; dv = PACE*(0.2 - 2*v) dt + 0.7*sqrt(PACE*v) dB`
	for name, draw := range paces {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(*seed, 0))
			for range *draws / 4 {
				pace, integral := draw(r)
				strike := 0.7 + 0.7*r.Float64()
				want, err := solve(t, strings.ReplaceAll(model, "PACE", "1"), fmt.Sprintf("max(exp(X(%v)) - %v, 0)", integral, strike), 1e-13)
				if err != nil {
					t.Fatal(err)
				}
				for _, tolerance := range []float64{1e-6, 1e-9} {
					got, err := solve(t, strings.ReplaceAll(model, "PACE", "("+pace+")"), fmt.Sprintf("max(exp(X(2)) - %v, 0)", strike), tolerance)
					if err != nil || !(math.Abs(got.Value-want.Value) <= got.Error+want.Error && got.Error <= tolerance*want.Value) {
						t.Errorf("at the pace %s, got %v ± %.2g and %v, want %v", pace, got.Value, got.Error, err, want.Value)
					}
				}
			}
		})
	}
}

func TestStepsInTime(t *testing.T) {
	const (
		count = "factor X = 0; poisson N rate 3*(t > 1); dX = dN"
		late  = "factor v = 0 in [0, inf), I = 0; brownian W; dv = (t > 9) dt + sqrt(v) dW; dI = v dt"
	)
	for _, c := range []struct {
		model, payoff string
		want          float64
	}{
		{"factor S = 1; brownian W; dS = piecewise([1], [0.3, -0.4])*S dW", "max(S(2) - 1, 0)", math.Erf(0.25 / math.Sqrt2)},
		{"factor X = 1; brownian W; dX = (t > 1) dW", "max(X(1), 0.5)", 1},
		{"factor X = 0; brownian W; dX = (t > 1) dW", "max(X(2) - X(0.5), 0)", 1 / math.Sqrt(2*math.Pi)},
		{count, "1*(X(2) <= 1)", 4 * math.Exp(-3)},
		{"factor S = 1; brownian W; dS = t^-0.4*S dW", "max(S(1) - 1, 0)", math.Erf(math.Sqrt(5. / 8))},
		{"factor X = 0; poisson N rate 2; dX = piecewise([1], [1, -3]) dt + dN", "max(X(2), 0)", 2 + 6*math.Exp(-4)},
	} {
		r, err := solve(t, c.model, c.payoff, 1e-5)
		if err != nil || !(math.Abs(r.Value-c.want) <= r.Error+1e-15 && r.Error <= 1e-5*c.want) {
			t.Errorf("%s on %s is %v ± %.2g and %v, want %v", c.payoff, c.model, r.Value, r.Error, err, c.want)
		}
	}

	// Sizes that change leave the lattice unknown, which may cost digits. The constant is I0(3).
	r, err := solve(t, strings.Replace(count, "dN", "piecewise([1.5], [1, -1]) dN", 1), "1*(abs(X(2)) < 0.5)", 1e-6)
	if want := math.Exp(-3) * 4.880792585865024; err == nil && math.Abs(r.Value-want) > r.Error {
		t.Errorf("a difference of counts gave %v ± %.2g, want %v", r.Value, r.Error, want)
	}

	// The Riccati equation blows up before the date 9, when v is still zero.
	r, err = solve(t, late, "exp(I(10))", 1e-6)
	if want := math.Pow(math.Cos(math.Sqrt(0.5)), -2); sde.HasNoValue(err) || err == nil && math.Abs(r.Value-want) > r.Error {
		t.Errorf("a variance that starts late gave %v and %v", r.Value, err)
	}
	if _, err := solve(t, strings.Replace(late, "v = 0", "v = 1", 1), "exp(I(10))", 1e-6); !errors.Is(err, sde.ErrInfinite) {
		t.Errorf("a variance that starts today gave %v", err)
	}
}
