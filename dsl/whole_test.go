package dsl_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/verify"
)

func judged(t *testing.T, text string) []dsl.Claim {
	t.Helper()
	m, err := dsl.Load(t.Context(), "model.pj", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	claims, err := m.Claims(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return claims
}

func TestDamagedClaimsOnExponentsAndVectorsAreRefuted(t *testing.T) {
	const model = `
param d = %d, xi = 0.4 in [0, inf), a[d] = 1 in naturals, kappa[d, d] %s = 0.7, s[d] = 0.3
factor X[d]
brownian W
poisson N rate xi
mark z[d] %s
dX = kappa*(1 - X) dt + diag(X)*s dW + diag(X)*z dN
let f = prod(X[i]^a[i] for i in 1..d)
let rest = ((a'*s)^2 - sum(a[i]*s[i]^2 for i in 1..d))/2 + xi*E[prod((1 + z[i])^a[i] for i in 1..d) - 1]
let diagonal = rest - sum(a[i]*kappa[i, i] for i in 1..d)
let image = rest*f + sum(a[i]*(kappa*(1 - X))[i]*X[i]^(a[i] - 1)*prod(X[j]^a[j] for j in 1..i - 1)*prod(X[j]^a[j] for j in i + 1..d) for i in 1..d)
claim %[4]s
claim %[4]s + %s
`
	rng := rand.New(rand.NewPCG(7, 8))
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	for _, damage := range []string{
		"1e-30", "a[d] - 1", "prod(a[d] - i for i in 0..6)", "0^a[1]", "(-1)^a[1] - 1", "abs(s[d]^a[1]) - s[d]^a[1]", "a[1]*a[d]*(xi - 0.4)",
		"E[(1 + z[d])^a[1]] - (1 + E[z[d]])^a[1]", "abs(a[1] - 100) + a[1] - 100", "kappa[d, d] - 0.7",
	} {
		text := fmt.Sprintf(model, 1+rng.IntN(2), pick("lower", "upper", "diagonal"), pick("", "~ normal(0, 1)", "~ discrete([-2, 1], [0.5, 0.5])"),
			pick("eigenvalue(f) == diagonal", "generator(f) == image"), damage)
		claims := judged(t, text)
		if claims[0].Verdict != verify.Proved || claims[1].Verdict != verify.Refuted {
			t.Errorf("%s\n%v\n%v", text, claims[0].Outcome, claims[1].Outcome)
		}
		for _, b := range claims[1].Counterexample {
			if value, _ := b.Value.Rat(); strings.HasPrefix(b.Name, "a[") && (value == nil || !value.IsInt() || value.Sign() < 0) {
				t.Errorf("%s: the counterexample has %v", damage, b)
			}
		}
	}
}

func TestVerdictsOnWholeNumbers(t *testing.T) {
	const model = `
param n = 3 in naturals, sigma = 0.3, y in [0, inf), k in [0, n], a[3] in naturals, c[3] in (0, inf)
factor X = 1
brownian W
mark z
mark g ~ gamma(c[1], c[2])
mark e ~ exponential(y)
dX = (1 - X) dt + sigma*X dW
claim `
	for claim, want := range map[string]string{
		"eigenvalue(X^(n + 1)) < 0":     "refuted at n = 23,",
		"n < 123456":                    "refuted at n = 123456,",
		"1.01^n < 100":                  "refuted at n = 463,",
		"y^(n - 1) > 0":                 "refuted at n = 2, sigma = 0.3, y = 0:",
		"E[X(1)^n] == E[X(1)^3]":        "refuted at n = 0,",
		"E[X(1)^n] > 0":                 "holds, assuming n == 3:",
		"eigenvalue(X^n) >= -n":         "proved.",
		"eigenvalue(X^n) >= -n/2 - 2":   "holds: for all n",
		"generator(X^n) == n*X^(n - 1)": "refuted at X = 1, n = 1",
		"generator(X^n) == n*X^(n - 1) + eigenvalue(X^n)*X^n": "proved.",
		"eigenvalue(X^(n + 1)) != 0":                          "holds: for all n",
		"n^2 != 2":                                            "proved.",
		"k <= 10":                                             "refuted at k = 11, n = 11,",
		"sum(a)*(sum(a) - 1 + sum(c)) >= 0":                   "proved.",
		"E[(1 + z)^n] >= 0":                                   "refuted at E[z] = -3, n = 1",
		"E[g^(n + 1)] == (n + c[1])*c[2]*E[g^n]":              "proved.",
		"E[e^n] == gamma(n + 1)*y^n":                          "proved.",
		"abscissa(n) <= 0":                                    "holds, assuming n == 3:",
		"abscissa(n + 21) <= 0":                               "refuted at ",
		"eigenvalues(n - 2) == {0, -1}":                       "proved, assuming n == 3.",
	} {
		if got := judged(t, model+claim)[0].Outcome.String() + "."; !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", claim, got, want)
		}
	}
}

// A closed form in n is put beside the moment that the law gives for a plain power.
func TestPowersOfMarksAgreeWithTheirMoments(t *testing.T) {
	for _, law := range []string{"exponential(a)", "gamma(p, a)", "double_exponential(p, a, 2)", "normal(0, a)", "lognormal(p, a)"} {
		model := "param n in naturals, a = 0.3 in (0, 1), p = 0.2 in (0, 1)\nfactor X\ndX = 0\nmark z ~ " + law
		formula := formulaOf(t, model+"\nshow m = E[(1 + z)*z^n]")
		if strings.Contains(formula, "E[") {
			t.Errorf("%s has no closed form: %s", law, formula)
		}
		for k := range 6 {
			plain := regexp.MustCompile(`\bn\b`).ReplaceAllString(fmt.Sprintf("\nclaim E[(1 + z)*z^n] == %s", formula), fmt.Sprint(k))
			if got := judged(t, model+plain)[0]; got.Verdict != verify.Proved {
				t.Errorf("%s: %s is %v", law, plain, got.Outcome)
			}
		}
	}
}

func formulaOf(t *testing.T, text string) string {
	t.Helper()
	m, err := dsl.Load(t.Context(), "model.pj", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	formula, err := m.Formula(t.Context(), "m")
	if err != nil {
		t.Fatal(err)
	}
	return formula.String()
}

func TestCounterexamplesKeepJumpsInTheStateSpace(t *testing.T) {
	const model = "factor X = 1 %s\npoisson N rate 1\nmark z\ndX = X*z dN\nclaim E[X(1)] > exp(-1)"
	for space, refuted := range map[string]bool{"": true, "in (0, inf)": false} {
		if got := judged(t, fmt.Sprintf(model, space))[0]; (got.Verdict == verify.Refuted) != refuted {
			t.Errorf("X %s: %v", space, got.Outcome)
		}
	}
}
