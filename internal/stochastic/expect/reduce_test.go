package expect_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

// The models of these tests, whose laws are known.
const (
	// X and Y are independent Brownian motions.
	brownian = "factor X = 0, Y = 0; brownian W, Z; dX = dW; dY = dZ"
	// S and D are independent, with the lognormal laws [price] and [discount].
	lognormal = "factor S = 1 in (0, inf), D = 1 in (0, inf); brownian W, Z; dS = 0.1*S dW; dD = -0.05*D dt + 0.1*D dZ"
	// C counts in steps of 0.1 at the rate 2.
	counting = "factor C = 0 in [0, inf); poisson N rate 2; dC = 0.1 dN"
)

var (
	normal = distuv.UnitNormal
	counts = distuv.Poisson{Lambda: 2}
)

// price and discount are S(1) and D(1), as functions of a standard normal variate.
func price(z float64) float64    { return math.Exp(0.1*z - 0.005) }
func discount(z float64) float64 { return math.Exp(-0.05) * price(z) }

// bachelier returns E[max(sd·z - strike, 0)] for a standard normal z.
func bachelier(sd, strike float64) float64 {
	return sd*normal.Prob(strike/sd) - strike*normal.Survival(strike/sd)
}

// black returns the mean of a call on a lognormal price.
func black(forward, strike, sd float64) float64 {
	d := math.Log(forward/strike)/sd + sd/2
	return forward*normal.CDF(d) - strike*normal.CDF(d-sd)
}

// mean returns E[f(z)] for a standard normal z and a smooth f.
func mean(f func(z float64) float64) float64 {
	return quad.Fixed(func(z float64) float64 { return f(z) * normal.Prob(z) }, -12, 12, 120, nil, 0)
}

// A reference is a result with its true value.
type reference struct {
	result string
	want   float64
}

// check requires of each result that its error holds, and is at most the tolerance.
func check(t *testing.T, model string, tolerance float64, references []reference) {
	t.Helper()
	for _, r := range references {
		t.Run(r.result, func(t *testing.T) {
			got, err := modeltest.Value(t, model, r.result)
			if !(math.Abs(got-r.want) <= err+1e-14 && err <= tolerance) {
				t.Errorf("got %.12g ± %.2g, want %.12g ± %.2g", got, err, r.want, tolerance)
			}
		})
	}
}

func TestDenominatorsCancel(t *testing.T) {
	check(t, lognormal, 1e-12, []reference{
		{"E[D(1)*(S(1)/D(1))]", 1},
		{"E[D(1)*(1 + S(1)^2/D(1))]", math.Exp(-0.05) + math.Exp(0.01)},
		{"E[(1 + S(1))/(1/D(1) + S(1)/D(1))]", math.Exp(-0.05)},
		{"E[1/(1 + (1/D(1) - 1))]", math.Exp(-0.05)},
	})
}

// A rate fixed at 1 and paid at 2 is worth the difference of two bonds. A caplet
// is an option to exchange D(1) for 1.
func TestPaymentInArrears(t *testing.T) {
	const model = lognormal + "; let rate = D(1)/E[D(2) | 1] - 1"
	check(t, model, 1e-12, []reference{
		{"E[D(2)*rate]", math.Exp(-0.05) - math.Exp(-0.1)},
		{"E[D(2)/D(1)]", math.Exp(-0.05)},
	})
	check(t, lognormal, 1e-4, []reference{
		{"E[D(2)*max(1/D(1) - 1, 0)]", math.Exp(-0.05) * black(1, math.Exp(-0.05), 0.1)},
	})
	check(t, brownian, 1e-5, []reference{{"E[X(2)*(X(1) > 0)]", normal.Prob(0)}})
}

func TestPositiveFactors(t *testing.T) {
	bond, sd := math.Exp(-0.05), 0.1*math.Sqrt2
	exchange := black(1, bond, sd) // Margrabe's formula
	check(t, lognormal, 1e-4, []reference{
		{"E[D(1)*max(S(1)/D(1) - 1, 0)]", exchange},
		{"E[D(1)*abs(S(1)/D(1) - 1)]", 2*exchange - (1 - bond)},
		{"E[D(1)*max(S(1) - 1, 0)]", bond * black(1, 1, 0.1)},
		{"E[max(S(1), D(1))]", bond + exchange},
	})
	check(t, lognormal, 1e-3, []reference{
		{"E[D(1)*(S(1) > 1)]", bond * normal.CDF(-0.05)},
		{"P[S(1)/D(1) > 1]", normal.CDF(0.05 / sd)},
	})
}

// Here the weight changes the law of the variable.
func TestChangeOfMeasure(t *testing.T) {
	check(t, brownian, 1e-2, []reference{
		// Given U = X + Y, X is normal with the mean U/2 and the variance 1/2.
		{"E[X(1)^2*(X(1) + Y(1) > 1)]", normal.Survival(1/math.Sqrt2) + normal.Prob(1/math.Sqrt2)/(2*math.Sqrt2)},
	})
}

func TestPiecewiseLinearPayoffs(t *testing.T) {
	bond, sd := math.Exp(-0.05), 0.1*math.Sqrt2
	call := func(k float64) float64 { return black(1, k*bond, sd) }
	digital := func(k float64) float64 { return bond * normal.CDF(-math.Log(k*bond)/sd-sd/2) }
	const model = lognormal + "; let u = S(1)/D(1)"
	check(t, model, 2e-3, []reference{
		{"E[D(1)*min(max(u - 1, 0), 0.2)]", call(1) - call(1.2)},
		{"E[D(1)*max(0.1 - abs(u - 1), 0)]", call(0.9) - 2*call(1) + call(1.1)},
		{"E[D(1)*max(u - 1, 0)*(u <= 1.2)]", call(1) - call(1.2) - 0.2*digital(1.2)},
		{"E[D(1)*(u > 1)*(u < 1.2)]", digital(1) - digital(1.2)},
		{"E[D(1)*max(2*(u > 1.1)*u - 2, 0)]", 2*call(1.1) + 0.2*digital(1.1)},
	})
}

func TestFunctionsOfOnePolynomial(t *testing.T) {
	check(t, brownian, 1e-4, []reference{
		{"E[max(X(1) - 0.5, 0) + max(2*Y(2) - 1, 0) + X(1)^2]", bachelier(1, 0.5) + bachelier(2*math.Sqrt2, 1) + 1},
		{"E[max(X(1) + Y(1), 0) - max(1 - 2*X(1) - 2*Y(1), 0)]", bachelier(math.Sqrt2, 0) - bachelier(2*math.Sqrt2, -1)},
		{"E[abs(X(2) - X(1))]", 2 * normal.Prob(0)},
		{"P[X(1)^2 > 1]", 2 * normal.Survival(1)},
		{"E[exp(X(1)/4)*exp(X(1)/4)]", math.Exp(0.125)},
		{"E[max(X(1), Y(1))]", bachelier(math.Sqrt2, 0)},
	})
	check(t, lognormal, 1e-4, []reference{
		{"E[sqrt(S(1))]", mean(func(z float64) float64 { return math.Sqrt(price(z)) })},
		{"E[D(1)^1.5]", mean(func(z float64) float64 { return math.Pow(discount(z), 1.5) })},
		{"E[1/(1 + S(1))]", mean(func(z float64) float64 { return 1 / (1 + price(z)) })},
		{"E[log(2*S(1)/D(1)^2)]", math.Ln2 - 0.005 + 2*0.055},
	})
}

func TestExpectationInsideAnother(t *testing.T) {
	check(t, brownian, 1e-5, []reference{
		{"E[max(X(1) - E[abs(Y(1))], 0)]", bachelier(1, 2*normal.Prob(0))},
		{"var(max(X(1), 0))", 0.5 - 1/(2*math.Pi)},
	})
}

func TestConditionalExpectation(t *testing.T) {
	check(t, brownian, 1e-12, []reference{
		{"E[E[3*X(3)^2 | 1]^2]", 9 * (3 + 4 + 4)}, // 3·(X(1)² + 2), squared
		{"E[X(3)^2 | 0]", 3},
	})
	numtest.Refused(t, modeltest.Show(t, brownian, "E[E[abs(X(2)) | 1]]"), "needs a polynomial")
}

func TestStatistics(t *testing.T) {
	check(t, counting, 1e-10, []reference{
		{"var(C(1))", 0.02}, {"sd(C(2))", 0.2}, {"skew(C(2))", 0.5}, {"kurt(C(2))", 3.25},
		{"cov(C(1), C(4))", 0.02}, {"corr(C(1), C(4))", 0.5},
	})
	numtest.Refused(t, modeltest.Show(t, counting, "skew(C(0))"), "variance is zero")
}
