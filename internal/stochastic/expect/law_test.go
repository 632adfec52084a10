package expect_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

var (
	laws    = flag.Int("laws", 3, "how many laws of each family TestLawsInClosedForm draws")
	lawSeed = flag.Uint64("law-seed", 1, "the seed of those laws")
)

// A knownLaw is that of a variable on a model.
type knownLaw struct {
	model, y string
	closed   interface {
		Prob(x float64) float64
		CDF(x float64) float64
		Survival(x float64) float64
	}
}

func drawLaws(rng *rand.Rand) []knownLaw {
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) }
	mean, sd, sigma := between(1e-3, 1e3), between(1e-3, 1e2), between(0.01, 3)
	a, b, scale, nu := between(0.3, 50), between(0.5, 20), between(1e-4, 1e4), between(1.2, 20)
	squareRoot := fmt.Sprintf("brownian W; dX = (%v*%v - X) dt + sqrt(2*%v*X) dW", a, scale, scale)
	return []knownLaw{
		{fmt.Sprintf("factor X = %v; brownian W; dX = %v dW", mean, sd), "X(1)", distuv.Normal{Mu: mean, Sigma: sd}},
		{fmt.Sprintf("factor X = 1; brownian W; dX = %v*X dW", sigma), "X(1)", logNormal{distuv.Normal{Mu: -sigma * sigma / 2, Sigma: sigma}}},
		{"factor X = 0 in [0, inf); " + squareRoot, "X(1)", distuv.Gamma{Alpha: a, Beta: 1 / (scale * -math.Expm1(-1))}},
		{"factor X = 1; " + squareRoot, "X(inf)", distuv.Gamma{Alpha: a, Beta: 1 / scale}},
		{fmt.Sprintf("factor X = 0.5 in [0, 1]; brownian W; dX = (%v*(1 - X) - %v*X) dt + sqrt(2*X*(1 - X)) dW", a, b+1), "X(inf)", distuv.Beta{Alpha: a, Beta: b + 1}},
		{fmt.Sprintf("factor X = 0; brownian W; dX = -(%v - 1)*X dt + sqrt(2*(%v + X^2)) dW", nu, nu), "X(inf)", distuv.StudentsT{Sigma: 1, Nu: nu}},
	}
}

// logNormal has digits in its tails.
type logNormal struct{ log distuv.Normal }

func (l logNormal) Prob(x float64) float64     { return l.log.Prob(math.Log(x)) / x }
func (l logNormal) CDF(x float64) float64      { return l.log.CDF(math.Log(max(x, 0))) }
func (l logNormal) Survival(x float64) float64 { return l.log.CDF(2*l.log.Mu - math.Log(max(x, 0))) }

func TestLawsInClosedForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(*lawSeed, 2))
	count, sharp, worst := 0, 0, 0.0
	for range *laws {
		for _, l := range drawLaws(rng) {
			for _, tail := range []float64{1e-9, 0.02, rng.Float64() / 2, -0.1, -1e-9} { // negative for the upper
				level, excess := fmt.Sprint(tail), func(x float64) float64 { return l.closed.CDF(x)/tail - 1 }
				if tail < 0 {
					level, excess = fmt.Sprint("1 - ", -tail), func(x float64) float64 { return 1 + l.closed.Survival(x)/tail }
				}
				q, qError := modeltest.Value(t, l.model, fmt.Sprintf("quantile(%s, %s)", l.y, level))
				const reference = 1e-6 // gonum's accuracy in the far tails
				if excess(q-qError) > reference || excess(q+qError) < -reference || qError > 1e-4*max(math.Abs(q), 1e-2/l.closed.Prob(q)*math.Abs(tail)) {
					t.Errorf("%s: the quantile at %s is %v ± %v, whose probability is off by %v", l.model, level, q, qError, excess(q))
				}
				f, fError := modeltest.Value(t, l.model, fmt.Sprintf("density(%s, %v)", l.y, q))
				want := l.closed.Prob(q)
				if math.Abs(f-want) > fError+1e-12*want || fError > 1e-3*want {
					t.Errorf("%s: the density at %v is %v ± %v, want %v", l.model, q, f, fError, want)
				}
				count++
				worst = max(worst, math.Abs(f-want)/fError)
				if fError <= 2e-6*want {
					sharp++
				}
			}
		}
	}
	t.Logf("%d of %d densities are within 2e-6; the worst miss is %.2g of the error", sharp, count, worst)
	if sharp < count*9/10 {
		t.Errorf("only %d of %d densities are sharp", sharp, count)
	}
}

// mixed has a normal X, a count N, a J and a C with atoms at 0, and a G that lives on 2^k.
const mixed = `param mu = 0.1, s = 0.3, p = 0.05, x = 0.2
factor X = 0, C = 0, N = 0, J = 0 in [0, inf), G = 1, r = 0.04 in [0, inf), U = 0.1 in [0, inf)
brownian W, B, V; poisson M rate 2; mark z ~ exponential(1); mark w ~ normal(-0.1, 0.3)
dX = mu dt + s dW; dN = dM; dJ = z dM; dC = w dM; dG = G dM
dr = (0.04 - r) dt + 0.6*sqrt(r) dB; dU = 0.5*(0.07 - U) dt + 0.25*sqrt(U) dV
let phi(u) = exp(-u^2/2)/sqrt(2*pi)
let f = phi((x - mu)/s)/s
let u = -1.6448536269514727`

func TestDensitiesAndQuantiles(t *testing.T) {
	for _, c := range []struct {
		got, want string
		within    float64
	}{
		{"density(1e6 + X(1), 1e6 + x)", "f", 2e-6},
		{"density(X(1), mu - 30*s)/phi(30)", "1/s", 1e-5},
		{"density(r(1), 1e-40)*1e-40/P[r(1) <= 1e-40]", "2*0.04/0.6^2", 1e-5},
		{"density(abs(X(1) - mu), 0)", "2*phi(0)/s", 1e-5},
		{"density(max(X(1), 0), x)", "f", 2e-6},
		{"density(r(1), -1)", "0", 0},
		{"density(U(0.1), 0)", "0", 1e-8},
		{"density(J(1), 1e-9)", "2*exp(-2)", 1e-5},
		{"density(normal_cdf((X(1) - mu)/s), 0.3)", "1", 2e-6},
		{"quantile(X(1) - mu, 0.5)", "0", 1e-7},
		{"quantile(X(0) + 3, p)", "3", 0},
		{"quantile(N(1), 0.5)", "2", 1e-8},
		{"quantile(N(1), 0.1)", "0", 1e-8},
		{"quantile(N(1), 1 - 1e-9)", "15", 1e-7},
		{"quantile(G(1), 0.5)", "4", 1e-8},
		{"quantile(J(1), 0.1)", "0", 1e-8},
		{"quantile(C(0.5), 0.5)", "0", 1e-8},
		{"quantile(min(X(1), x), 0.9)", "x", 1e-8},
		{"quantile(X(1) - E[abs(X(1) - mu)], p)", "mu + s*u - 2*s*phi(0)", 1e-6},

		{"diff(density(X(1), x), x)", "diff(f, x)", 1e-5},
		{"diff(density(X(1), x), s)", "diff(f, s)", 1e-5},
		{"diff(quantile(X(1), p), s)", "u", 1e-5},
		{"diff(quantile(X(1), 1 - p), s)", "-u", 1e-5},
		{"diff(quantile(X(1), p), p)", "s/phi(u)", 1e-5},
		{"diff(quantile(X(1) - E[abs(X(1) - mu)], p), s)", "u - 2*phi(0)", 1e-4},
		{"diff(diff(quantile(exp(X(1)), p), mu), s)", "u*exp(mu + s*u)", 1e-3},

		{"E[X(1)*(X(1) <= quantile(X(1), p))]/p", "mu - s*phi(u)/p", 1e-6},
		{"density(X(1), quantile(X(1), p))", "phi(u)/s", 1e-6},

		{"density(X(1), x) with tolerance = 1e-9", "f", 5e-9},
		{"density(X(1), x) with method = grid", "f", 2e-6},
		{"density(X(1), x) with method = maxent", "f", 1e-5},
		{"density(X(1), x) with method = qmc, tolerance = 1e-3", "f", 1e-2},
		{"density(X(1), x) with method = mc, paths = 20000", "f", 0.2},
		{"quantile(X(1), p) with method = grid", "mu + s*u", 1e-6},
		{"quantile(X(1), p) with method = maxent, moments = 4", "mu + s*u", 1e-5},
		{"quantile(X(1), p) with method = qmc, tolerance = 1e-3", "mu + s*u", 1e-2},
		{"quantile(X(1), p) with method = mc, paths = 20000", "mu + s*u", 0.1},

		{"E[normal_cdf(X(1))] with method = transform", "normal_cdf(mu/sqrt(1 + s^2))", 1e-6},
		{"E[normal_cdf(3e4*X(1))] with method = transform", "normal_cdf(mu/sqrt(1/9e8 + s^2))", 1e-6},
		{"E[normal_cdf(3e4*X(1))] with method = grid", "normal_cdf(mu/sqrt(1/9e8 + s^2))", 1e-6},
		{"E[normal_cdf(X(1))] with method = qmc, tolerance = 1e-4", "normal_cdf(mu/sqrt(1 + s^2))", 1e-4},
		{"E[log(normal_cdf((X(1) - mu)/s))] with method = grid", "-1", 2e-6},
		{"E[normal_cdf((X(1) - mu)/s)^-0.5] with method = grid", "2", 4e-6},
	} {
		got, err := modeltest.Value(t, mixed, c.got)
		want, slack := modeltest.Value(t, mixed, c.want)
		if math.Abs(got-want) > err+slack || err > c.within {
			t.Errorf("%s = %v ± %v, want %v within %v", c.got, got, err, want, c.within)
		}
	}
}

func TestLawsThatAreRefused(t *testing.T) {
	for result, message := range map[string]string{
		"density(N(1), 1)":                 "isolated values",
		"density(G(1), 2)":                 "an atom",
		"density(J(1), 0)":                 "an atom",
		"density(max(X(1), 0), 0)":         "an atom",
		"density(min(X(1), x), x)":         "an atom",
		"density(X(0), x)":                 "not random",
		"density(X(1), X(2))":              "the point at which",
		"quantile(X(1), 0)":                "strictly between 0 and 1",
		"quantile(X(1), 30*p)":             "strictly between 0 and 1",
		"diff(quantile(N(1) + mu, p), mu)": "an atom",

		"quantile(X(1), 1e-9) with method = mc, paths = 1000": "too far in the tail",
		"E[normal_cdf(X(1))] with method = maxent":            "normal_cdf",
	} {
		t.Run(result, func(t *testing.T) { numtest.Refused(t, modeltest.Show(t, mixed, result), message) })
	}
}

func TestLawsThatWarn(t *testing.T) {
	for result, message := range map[string]string{
		"density(G(1), 3)":        "no mass near",
		"quantile(N(1), exp(-2))": "cannot be told",
	} {
		r, err := new(expr.Evaluator).Eval(t.Context(), modeltest.Show(t, mixed, result))
		if err != nil || !strings.Contains(strings.Join(r.Warnings(), " "), message) {
			t.Errorf("%s = %v with %q and the error %v", result, r, r.Warnings(), err)
		}
	}
}

func TestOwnNamesComeFirst(t *testing.T) {
	const model = "param density = 2, normal_cdf = 3; factor X = 1; brownian W; dX = density dW; let quantile(a, b) = a + b"
	if got, _ := modeltest.Value(t, model, "quantile(density, normal_cdf) + var(X(1))"); got != 9 {
		t.Errorf("got %v, want 9", got)
	}
}
