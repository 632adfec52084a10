package pricing_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// In this model every quantity at the date 1 is a function of one normal variable.
const quadraticGaussian = `
factor X = 0.2
brownian W
dX = -0.5*X dt + 0.3 dW
discount = exp(-0.05*t)*(1 + X^2)
let B = bond(1, 3)
let L = (1/B - 1)/2
`

// priceAtOne integrates a payoff of the bond from 1 to 3 against the law of X(1).
// Fine panels stand in for a search for the kinks.
func priceAtOne(payoff func(bond float64) float64) (price float64) {
	variance := func(t float64) float64 { return 0.09 * (1 - math.Exp(-t)) }
	law := distuv.Normal{Mu: 0.2 * math.Exp(-0.5), Sigma: math.Sqrt(variance(1))}
	const panels = 200_000
	for i := range panels {
		x := -2 + 4*(float64(i)+0.5)/panels
		bond := math.Exp(-0.1) * (1 + x*x*math.Exp(-2) + variance(2)) / (1 + x*x)
		price += law.Prob(x) * math.Exp(-0.05) * (1 + x*x) * payoff(bond) / 1.04 * 4 / panels
	}
	return price
}

func TestPayoffsAsPeopleWriteThem(t *testing.T) {
	caplet := func(b float64) float64 { return b * max((1/b-1)/2-0.04, 0) }
	for text, payoff := range map[string]func(bond float64) float64{
		"price(max(L - 0.04, 0), 3)":               caplet,
		"price(max(L - 0.04, 0)/(1 + 2*L), 1)":     caplet,
		"price(min(max(L, 0.03), 0.06), 3)":        func(b float64) float64 { return b * min(max((1/b-1)/2, 0.03), 0.06) },
		"price(min(max(B - 0.9, 0), 0.05), 1)":     func(b float64) float64 { return min(max(b-0.9, 0), 0.05) },
		"price(max(0.05 - abs(B - 0.9), 0), 1)":    func(b float64) float64 { return max(0.05-math.Abs(b-0.9), 0) },
		"price(max(0.85 - B, B - 0.95, 0), 1)":     func(b float64) float64 { return max(0.85-b, b-0.95, 0) },
		"price((B > 0.9)*(B - 0.8)*(B < 0.95), 1)": func(b float64) float64 { return indicator(0.9 < b && b < 0.95) * (b - 0.8) },
	} {
		got, err := modeltest.Value(t, quadraticGaussian, text)
		if want := priceAtOne(payoff); math.Abs(got-want) > err+1e-4*want || err > 1e-4*want {
			t.Errorf("%s = %v ± %g, want %v", text, got, err, want)
		}
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// With several factors, each payoff must reduce to the same plain options as its twin.
func TestEquivalentPayoffs(t *testing.T) {
	const model = `
factor Z = 1 in (0, inf), Y = 0.8 in (0, inf), C = 0 in [0, inf), D = 3 in (0, inf)
brownian W, B
corr(W, B) = -0.4
dZ = 0.05*(Y - Z) dt
dY = 0.5*(1 - Y) dt + 0.2*Y dW
dD = 0.1*(3 - D) dt + 0.25*D dB
dC = D dt
discount = exp(-0.06*t)*Z
dividends = C
let S = stock(1)
let L = 1/bond(1, 2) - 1
let call(K) = max(S - K, 0)
`
	for _, twins := range [][2]string{
		{"price(max(L - 0.06, 0), 2)", "1.06*price(max(1/1.06 - bond(1, 2), 0), 1)"},
		{"price(max(L - 0.06, 0)/(1 + L), 1)", "1.06*price(max(1/1.06 - bond(1, 2), 0), 1)"},
		{"price(min(call(50), 5), 1)", "price(call(50) - call(55), 1)"},
		{"price(max(min(S - 40, 60 - S), 0), 1)", "price(call(40) - 2*call(50) + call(60), 1)"},
		{"price(max(abs(S - 50) - 3, 0), 1)", "price(call(53) + max(47 - S, 0), 1)"},
		{"price(max(call(50), 0), 1)", "price(call(50), 1)"},
		{"price(S > 50, 1)", "(price(call(49.99), 1) - price(call(50.01), 1))/0.02"},
		{"price((S > 50)*(S - 50), 1)", "price(call(50), 1)"},
		{"price(D(1) <= 3, 1)", "(price(max(3.001 - D(1), 0), 1) - price(max(2.999 - D(1), 0), 1))/0.002"},
		{"P[abs(S - 50) > 3]", "P[S > 53] + P[S < 47]"},
		{"E[log(D(1)/Y(1))]", "E[log(D(1))] - E[log(Y(1))]"},
		{"E[D(2)*max(D(1) - 3, 0)]", "E[(3 + (D(1) - 3)*exp(-0.1))*max(D(1) - 3, 0)]"},
	} {
		text := fmt.Sprintf("%s/(%s) with moments = 8", twins[0], twins[1])
		if ratio, _ := modeltest.Value(t, model, text); math.Abs(ratio-1) > 1e-4 {
			t.Errorf("%s = %v", text, ratio)
		}
	}
	const option = "price(max(dividends(0, 1) - 3.2, 0), 1)"
	forward, a := modeltest.Value(t, model, option)
	if inside, b := modeltest.Value(t, model, option+" with moments = 12"); math.Abs(forward-inside) > a+b || a > 1e-6*forward {
		t.Errorf("the forward measure gives %v ± %g, and the discount factor inside %v ± %g", forward, a, inside, b)
	}
}
