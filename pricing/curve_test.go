package pricing_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

const reverting = `param k = 0.5, P = 0.9
factor Z = 1 in (0, inf), Y = 0.8 in (0, inf), C = 0 in [0, inf)
brownian W
dZ = 0.05*(Y - Z) dt
dC = 3*Y dt
`

const (
	steady = "dY = k*(1 - Y) dt + 0.2*Y dW\n"
	plain  = "discount = exp(-0.04*t)*Z\ndividends = C\n"
	curve  = "bootstrap dates = [1, 3], bonds = [0.98, P]\n"
)

func TestACurveIsRepriced(t *testing.T) {
	const flat = "discount = exp(-0.03*t)\n" + "param P = 0.9\n" + curve
	for result, want := range map[string]float64{
		"bond(0, 0.5)": math.Sqrt(0.98), "bond(0, 2)": math.Sqrt(0.98 * 0.9), "bond(0, 5)": 0.9 * math.Exp(-0.06),
		"short_rate(0)": -math.Log(0.98), "short_rate(1)": math.Log(0.98/0.9) / 2, "short_rate(3)": 0.03,
		"diff(bond(0, 2), P)": math.Sqrt(0.98/0.9) / 2,
	} {
		numtest.Near(t, result, modeltest.Show(t, flat, result), want, 1e-10)
	}
	for result, want := range map[string]float64{"bond(0, 1)": 0.98, "price(bond(1, 3), 1)": 0.9, "1 + diff(bond(0, 3), k)": 1} {
		numtest.Near(t, result, modeltest.Show(t, reverting+steady+plain+curve, result), want, 1e-10)
	}
	numtest.Near(t, "without a discount factor", modeltest.Show(t, "param P = 0.9\n"+curve, "bond(0, 5)"), 0.9, 1e-10)
	numtest.Refused(t, modeltest.Show(t, "param P = -1\n"+curve, "bond(0, 5)"), "not positive")
	numtest.Refused(t, modeltest.Show(t, "param T = 1\nbootstrap dates = [2, T], bonds = [1, 1]\n", "bond(0, 5)"), "must rise")
}

func TestAProfileOfTheDiscountFactor(t *testing.T) {
	const model = "discount = exp(-0.04*t - 0.01*(1 - exp(-t)))/(1 + t^2)\n"
	numtest.Near(t, "the bond", modeltest.Show(t, model, "bond(0, 2)"), math.Exp(-0.09+0.01*math.Exp(-2))/5, 1e-10)
	numtest.Near(t, "the short rate", modeltest.Show(t, model, "short_rate(2)"), 0.04+0.01*math.Exp(-2)+0.8, 1e-10)
	numtest.Refused(t, modeltest.Show(t, model+"dividends = t\n", "stock(0)"), "constant in the end")
	numtest.Refused(t, modeltest.Show(t, "discount = 1 - t/2\n", "bond(0, 3)"), "not positive at the date 3")

	// One exponential holds both the rate and a profile that settles.
	const settling = "discount = exp(-(0.04*t + 0.01*min(t, 5)))\ndividends = t\n"
	numtest.Near(t, "the stock", modeltest.Show(t, settling, "stock(0)"), 20+5*math.Exp(-0.25), 1e-10)
}

// The stock is the value of the dividends up to a date, here by Gauss's rule between the
// breaks, plus its own value then. Likewise for its duration.
func TestTheStockPricesItsDividends(t *testing.T) {
	for name, model := range map[string]string{
		"a curve":                  steady + plain + curve,
		"a curve and futures":      steady + plain + curve + "bootstrap futures = [2.5, 2.7]\n",
		"a curve and seasons":      steady + "discount = exp(-0.04*t)*Z\ndividends = C + sin(t)/9\n" + curve,
		"a curve and steps":        "dY = piecewise([2], [k, 2*k])*(1 + (t > 1) - Y) dt + 0.2*Y dW\n" + plain + curve,
		"a polynomial profile":     steady + "discount = exp(-0.04*t)*(1 + t/10)*Z\ndividends = C\n",
		"a profile that is frozen": steady + "discount = exp(-0.04*t)*(1 + min(t, 3)/9)*Z\ndividends = C\n",
	} {
		t.Run(name, func(t *testing.T) {
			var paid, weighted string
			for year := range 4 {
				for j, node := range []float64{0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842, 0.953089922969332} {
					weight := []float64{0.118463442528095, 0.239314335249683, 0.284444444444444, 0.239314335249683, 0.118463442528095}[j]
					term := fmt.Sprintf(" + %v*price(dividend_rate(%v), %[2]v)", weight, float64(year)+node)
					paid += term
					weighted += fmt.Sprintf("%s*%v", term, float64(year)+node)
				}
			}
			for _, result := range []string{
				"(price(stock(4), 4)" + paid + ")/stock(0)",
				"(price(stock(4)*(4 + duration(4)), 4)" + weighted + ")/(stock(0)*duration(0))",
			} {
				numtest.Near(t, result[:30], modeltest.Show(t, reverting+model, result), 1, 1e-9)
			}
		})
	}
}
