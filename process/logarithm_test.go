package process_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

// A piece is a part of a price's dynamics, as written in S and in X = log S. Both need its
// declarations, in which $ stands for a number between 0.1 and 0.4.
type piece struct{ declarations, inPrice, inLogarithm string }

var (
	// The first two are affine, and so have quick options.
	volatilities = []piece{
		{"factor v = $/4 in [0, inf); dv = 3*($/4 - v) dt + $*sqrt(v) dZ", "S*sqrt(v) dW", "sqrt(v) dW - v/2 dt"},
		{"param b = $", "0.3*S dW - b*S*log(S/40) dt", "0.3 dW - (b*(X - log(40)) + 0.045) dt"},
		{"factor v = $; dv = 4*($ - v) dt + $/2 dZ", "v*S dW", "v dW - v^2/2 dt"},
		{
			"factor v = $ in [0, 1]; brownian V; let Q = v*(1 - v); dv = 2*($ - v) dt + $*sqrt(Q) dV",
			"S*(sqrt(v - Q/4) dW - sqrt(Q)/2 dV)", "sqrt(v - Q/4) dW - sqrt(Q)/2 dV - v/2 dt",
		},
	}
	rates = []piece{
		{"param r = $/10", "r*S dt", "r dt"},
		{"factor r = $/10; brownian U; dr = $*(0.03 - r) dt + 0.01 dU", "r*S dt", "r dt"},
		{"param r = $/10", "r*sin(3*t)*S dt", "r*sin(3*t) dt"},
	}
	priceJumps = []piece{
		{"param unused = 0", "0 dt", "0 dt"},
		{"poisson N rate 0.7; mark z ~ normal(-$/2, $)", "compensated(S*(exp(z) - 1) dN)", "z dN - 0.7*E[exp(z) - 1] dt"},
		{
			"param delta = $; levy N size z ~ nig(9, -4, delta)",
			"compensated(S*(exp(z) - 1) dN)", "compensated(z dN) - delta*(sqrt(65) - sqrt(72) + 4/sqrt(65)) dt",
		},
		{"poisson N rate 2; param k = -$", "k*S dN", "log(1 + k) dN"},
		{"poisson N rate 1; param m = -$; mark Y ~ lognormal(m, 0.2), z ~ normal(m, 0.2)", "compensated(S*(Y - 1) dN)", "z dN - (E[Y] - 1) dt"},
		{
			"poisson N rate 1; param k = $; mark J ~ discrete([-k, 0.1], [0.3, 0.7]), z ~ discrete([log(1 - k), log(1.1)], [0.3, 0.7])",
			"compensated(J*S dN)", "z dN - E[J] dt",
		},
	}
)

// twins returns a random model, written in a price and in its logarithm. Both know X and S.
func twins(random *rand.Rand, k int) (inPrice, inLogarithm string) {
	common, price, logarithm := "param S0 = 50; brownian W, Z; corr(W, Z) = -$", "0 dt", "0 dt"
	for _, p := range []piece{volatilities[k%len(volatilities)], rates[k/len(volatilities)%len(rates)], priceJumps[k%len(priceJumps)]} {
		common += "; " + p.declarations
		price += " + " + p.inPrice
		logarithm += " + " + p.inLogarithm
	}
	for strings.Contains(common, "$") {
		common = strings.Replace(common, "$", fmt.Sprintf("%.3f", 0.1+0.3*random.Float64()), 1)
	}
	return common + "; factor S = S0; let X = log(S); dS = " + price, common + "; factor X = log(S0); let S = exp(X); dX = " + logarithm
}

func TestAPriceAgreesWithItsTwinInLogarithms(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 4))
	compared := 0
	for k := range 12 {
		inPrice, inLogarithm := twins(random, k)
		results := []string{"E[X(1)]", "skew(X(2))", "cov(X(1), X(2) - X(0.5))", "E[E[X(2) | 1]^2]", "E[S(1)]"}
		if k%len(volatilities) < 2 {
			results = append(results, "sd(S(1))", "E[sqrt(S(1)/S(0.5))]", "E[max(S(1) - 55, 0)]", "diff(E[max(45 - S(1), 0)], S0)")
		}
		for _, result := range results {
			// Transforms are quick, and where they take the twin they must take the price.
			twin, err := modeltest.Show(t, inLogarithm, result+" with method = transform").Eval(t.Context())
			if err != nil {
				continue
			}
			compared++
			want, wantErr := twin.Float64()
			got, gotErr := modeltest.Value(t, inPrice, result+" with method = transform")
			if !(math.Abs(got-want) <= gotErr+wantErr && gotErr <= max(2*wantErr, 1e-9*math.Abs(want))) {
				t.Errorf("%s is %v ± %.2g, and in logarithms %v ± %.2g\n%s", result, got, gotErr, want, wantErr, inPrice)
			}
		}
	}
	if compared < 76 {
		t.Errorf("only %d results were compared", compared)
	}
}

const (
	hestonInPrices = "param r = 0.03; factor S = 100, v = 0.04 in [0, inf); brownian W, Z; corr(W, Z) = -0.7; " +
		"dv = 2*(0.05 - v) dt + 0.5*sqrt(v) dZ; dS = r*S dt + S*sqrt(v) dW"
	bankAccount = "factor r = 0.03, B = 1, S = 100; brownian W, Z; corr(W, Z) = 0.3; " +
		"dr = 0.5*(0.04 - r) dt + 0.02 dZ; dB = r*B dt; dS = r*S dt + 0.2*S dW; discount = 1/B"
)

// vasicekBond is the price of a bond under the rate of bankAccount.
func vasicekBond(T float64) float64 {
	const a, b, sigma, r = 0.5, 0.04, 0.02, 0.03
	duration := -math.Expm1(-a*T) / a
	return math.Exp((b-sigma*sigma/(2*a*a))*(duration-T) - sigma*sigma*duration*duration/(4*a) - duration*r)
}

func TestPricesAgainstClosedForms(t *testing.T) {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	// Jamshidian's call at 1 on the bond that ends at 3.
	spread := 0.02 * -math.Expm1(-1) / 0.5 * math.Sqrt(-math.Expm1(-1))
	h := math.Log(vasicekBond(3)/(0.9*vasicekBond(1)))/spread + spread/2
	// The logarithm of the exponential Ornstein-Uhlenbeck process reverts to 4 - 0.3²/2.
	const reverting = "factor S = 50; brownian W; dS = S*(4 - log(S)) dt + 0.3*S dW"
	decay := math.Exp(-1)
	for _, c := range []struct {
		model, result string
		want          float64
	}{
		{ // by QuantLib's BatesEngine
			hestonInPrices + " - 0.01*S dt + compensated(S*(exp(z) - 1) dN); poisson N rate 0.5; mark z ~ normal(-0.1, 0.2); discount = exp(-r*t)",
			"price(max(S(1) - 105, 0), 1)", 8.148471243011372,
		},
		{hestonInPrices, "E[log(E[S(3) | 1]/S(1))]", 0.06},
		{hestonInPrices, "diff(E[S(2)], S)", math.Exp(0.06)},
		{hestonInPrices, "generator(S^2)(0)", 1e4 * (0.06 + 0.04)},
		{hestonInPrices, "generator(log(S))(0)", 0.03 - 0.02},
		{hestonInPrices + " + t*S dt", "E[S(2)]", 100 * math.Exp(0.06+2)},
		{hestonInPrices + " + piecewise([0.5], [0.01, 0.05])*S dt", "E[log(E[S(2) | 0.25]/S(0.25))]", 0.03*1.75 + 0.01*0.25 + 0.05*1.5},
		{bankAccount, "bond(0, 5)", vasicekBond(5)},
		{bankAccount, "short_rate(0)", 0.03},
		{bankAccount, "price(S(2), 2)", 100},
		{bankAccount, "price(max(bond(1, 3) - 0.9, 0), 1)", vasicekBond(3)*normal(h) - 0.9*vasicekBond(1)*normal(h-spread)},
		{reverting, "E[E[S(1) | 0.4]]", math.Exp(decay*math.Log(50) + (1-decay)*3.955 + 0.09*(1-decay*decay)/4)},
		{reverting, "E[S(inf)]", math.Exp(3.955 + 0.09/4)},
		{"factor S = 2, Y = 0; brownian W; dS = 0.2*S dW; dY = log(S) dt", "E[Y(3)]", 3*math.Log(2) - 0.02*4.5},
	} {
		got, err := modeltest.Value(t, c.model, c.result)
		if !(math.Abs(got-c.want) <= err+1e-12*math.Abs(c.want) && err <= 1e-6*math.Abs(c.want)) {
			t.Errorf("%s is %v ± %.2g, want %v\n%s", c.result, got, err, c.want, c.model)
		}
	}
}

// In both models the price is a local martingale whose mean falls, since its volatility
// explodes under the measure that it defines.
func TestAStrictLocalMartingaleHasNoExactForward(t *testing.T) {
	for _, model := range []string{
		"factor S = 1, s = 0.5; brownian W, Z; corr(W, Z) = 0.5; dS = s*S dW; ds = s dZ",
		"factor S = 1, X = 0, Y = 0; brownian W; dS = Y*S dW; dX = dW; dY = X^2 dt",
	} {
		numtest.Refused(t, modeltest.Show(t, model, "E[E[S(2) | 1]]"), "no exact conditional expectation")
	}
}

func TestAPriceMustStayPositive(t *testing.T) {
	const model = hestonInPrices + " + k*S dN; param k = -0.5; poisson N rate 1; show m = E[S(1)]"
	m := modeltest.Load(t, model)
	if _, err := m.With(t.Context(), dsl.Set("k", -1.5)); err == nil || !strings.Contains(err.Error(), "multiplies S by -0.5") {
		t.Errorf("with a jump past zero the error is %v", err)
	}
	if _, err := m.With(t.Context(), dsl.Set("S", -1)); err == nil || !strings.Contains(err.Error(), "not polynomial") {
		t.Errorf("with a negative start the error is %v", err)
	}
	mean, _ := m.Result("m")
	var e expr.Evaluator
	if err := e.Set(m.Process().Initial("S"), 0); err != nil {
		t.Fatal(err)
	}
	if _, err := e.Eval(t.Context(), mean); err == nil || !strings.Contains(err.Error(), "S(0) = 0 is not positive") {
		t.Errorf("with a start moved to zero the error is %v", err)
	}
}

func TestOnlyWhatNeedsItBecomesALogarithm(t *testing.T) {
	for model, want := range map[string][]string{
		"factor S = 1; brownian W; dS = 0.1*S dt + 0.2*S dW":                    {"S"},
		"factor S = 1, s = 0.2; brownian W, Z; dS = s*S dW; ds = 0.3*s dZ":      {"log(S)", "s"},
		"factor S = 1, v = 1; poisson N rate v; dS = 0.1*S dN; dv = (1 - v) dt": {"log(S)", "v"},
		bankAccount: {"r", "log(B)", "log(S)"},
	} {
		p := modeltest.Load(t, model).Process()
		if got := p.Generator().Factors(); !slices.Equal(got, want) {
			t.Errorf("the factors are %v, want %v\n%s", got, want, model)
		}
		if c := p.Conditions(t.Context())[0]; c.Verdict != process.Holds || strings.Contains(c.Detail, "log(S)") != (len(want) > 1) {
			t.Errorf("the first condition is %v\n%s", c, model)
		}
	}
}
