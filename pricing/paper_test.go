package pricing_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

// fourFactors is the model of section 5.2, with a bubble, and with beta above its
// least value so that no term of a formula drops out.
const fourFactors = `
param beta = 0.02, k0D = 0.01, k1D = 0.3, thetaD = 90, sigmaD = 0.12
param gamma = 0.053, k0I = 0.04, k1I = 0.17, sigmaI = 0.34, rho = 0.6, T = 2
factor X0I = 0.9 in (0, inf), X1I = 0.88 in (0, inf), X0D = 1 in (0, inf), X1D = 100 in (0, inf), L = 5 in (0, inf)
brownian B1, B2
dX0I = k0I*(X1I - X0I) dt
dX1I = k1I*(1 - X1I) dt + sigmaI*X1I dB1
dX0D = k0D*(X1D - X0D) dt
dX1D = k1D*(thetaD - X1D) dt + sigmaD*X1D*(rho dB1 + sqrt(1 - rho^2) dB2)
dL = 0.1*L dB2
discount = exp(-gamma*t)*X0I
dividends = exp(beta*t)*X0D
bubble = L
`

func TestPaperIdentities(t *testing.T) {
	for name, sides := range map[string][2]string{
		"the dividend rate": {"E[dividend_rate(2)^2]", "exp(4*beta)*E[((beta - k0D)*X0D(2) + k0D*X1D(2))^2]"},
		"the future":        {"diff(dividend_future(0, 1, T), T)", "E[dividend_rate(T)]"},
		"the bond":          {"bond(0, 3)", "exp(-3*gamma)*(1 - 0.1*exp(-3*k0I) - 0.12*k0I*(exp(-3*k1I) - exp(-3*k0I))/(k0I - k1I))/0.9"},
		"the short rate":    {"price(short_rate(T), T)", "-diff(bond(0, T), T)"},
		"the swap":          {"swap(0, 1, 3, 1, 0.02)", "bond(0, 1) - bond(0, 3) - 0.02*(bond(0, 2) + bond(0, 3))"},
		"the stock's drift": {"diff(price(stock(T), T), T)", "-price(dividend_rate(T), T)"},
		"the bubble":        {"price(stock(5000), 5000)", "5/0.9"},
		"the stock forward": {"stock_forward(0, 2)", "price(stock(2), 2)/bond(0, 2)"},
		"the duration":      {"duration(0)", "-diff(stock(0), gamma)/(stock(0) - 5/0.9)"},
		"the convexity":     {"dividend_forward(0, 1, 2)", "dividend_future(0, 1, 2) + cov(discount(2), dividends(1, 2))/(bond(0, 2)*discount(0))"},
	} {
		numtest.Same(t, name, modeltest.Show(t, fourFactors, sides[0]), modeltest.Show(t, fourFactors, sides[1]))
	}
}

func TestPaperLimits(t *testing.T) {
	for text, want := range map[string]float64{
		"log(E[dividend_rate(1e7)]/dividend_rate(0))/1e7":            0.02,
		"-log(bond(0, 1e7))/1e7":                                     0.053,
		"corr(dividend_rate(1e-6), discount(1e-6)*short_rate(1e-6))": -0.6,
	} {
		if got, _ := modeltest.Value(t, fourFactors, text); math.Abs(got-want) > 1e-5 {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

// Parity holds only if the dividends are discounted from the end of their period.
func TestDividendOptionParity(t *testing.T) {
	parity := modeltest.Show(t, fourFactors, "price(max(dividends(1, 2) - 1, 0), 2) - price(max(1 - dividends(1, 2), 0), 2)")
	want, _ := modeltest.Value(t, fourFactors, "(dividend_forward(0, 1, 2) - 1)*bond(0, 2)")
	numtest.Near(t, "a call less a put", parity, want, 1e-5)
}

// Section 5.2 bounds gamma - beta by 0 and by sigmaI*sigmaD*rho - k1I - k1D, among others.
func TestStockIsInfiniteOnTheBound(t *testing.T) {
	numtest.Refused(t, modeltest.Show(t, strings.Replace(fourFactors, "gamma = 0.053", "gamma = 0.02", 1), "stock(0)"), "eigenvalue 0 ")
	volatile := func(sigmaI string) string {
		return strings.NewReplacer("sigmaI = 0.34", "sigmaI = "+sigmaI, "sigmaD = 0.12", "sigmaD = 1", "rho = 0.6", "rho = 1").Replace(fourFactors)
	}
	numtest.Refused(t, modeltest.Show(t, volatile("0.503"), "stock(0)"), "eigenvalue 0.033 at X1I*X1D")
	if stock, _ := modeltest.Value(t, volatile("0.502"), "stock(0)"); stock <= 0 {
		t.Errorf("just inside the bound the stock is %v", stock)
	}
}

func TestBubbleWarnings(t *testing.T) {
	for bubble, want := range map[string]string{"L": "", "L - 1": "arbitrage", "exp(t)*L": "no martingale"} {
		m := modeltest.Load(t, strings.Replace(fourFactors, "bubble = L", "bubble = "+bubble, 1))
		if got := strings.Join(m.Market().Warnings(t.Context()), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("the bubble %s gives the warnings %q", bubble, got)
		}
	}
}
