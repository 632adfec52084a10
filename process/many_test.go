package process_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

// joined returns a text for each of d indices, which stand for %[1]d, with a separator.
func joined(d int, format, separator string) string {
	parts := make([]string, d)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}

// A sum of independent square-root processes that share their speed and volatility is
// itself one, whose level and start are the sums of theirs.
func TestManyFactorsAgainstTheirSum(t *testing.T) {
	const d = 30 // a cube then takes the multinomial theorem, and a square does not
	many := "param k = 0.5, x = 1; " +
		joined(d, "factor X%[1]d = x + %[1]d/10; brownian W%[1]d; dX%[1]d = (%[1]d/100 - k*X%[1]d) dt + 0.3*sqrt(X%[1]d) dW%[1]d", "; ") +
		"; let S = " + joined(d, "X%d", " + ")
	one := "param k = 0.5, x = 1; factor S = 30*x + 43.5; brownian W; dS = (4.35 - k*S) dt + 0.3*sqrt(S) dW"
	for _, result := range []string{
		"E[S(1)^3]", "skew(S(1))", "cov(S(1), S(2))", "E[S(1)*S(2)^2]", "var(S(inf))", "var(E[S(2) | 1])",
		"diff(var(S(1)), k)", "diff(diff(E[S(1)^3], x), x)", "diff(E[(k*S(1))^3], k)",
	} {
		numtest.Same(t, result, modeltest.Show(t, many, result), modeltest.Show(t, one, result))
	}
}

// Each factor jumps by 1 at its own rate 1, and all by 1 at the rate 2. The cumulant of
// order k of their sum at the date 1 is then d + 2 d^k.
func TestManyFactorsThatJump(t *testing.T) {
	const d = 25
	model := "poisson M rate 2; " + joined(d, "factor X%[1]d = 0; poisson N%[1]d rate 1; dX%[1]d = dN%[1]d + dM", "; ") +
		"; let S = " + joined(d, "X%d", " + ")
	cumulant := func(k float64) float64 { return d + 2*math.Pow(d, k) }
	numtest.Near(t, "the skewness", modeltest.Show(t, model, "skew(S(1))"), cumulant(3)/math.Pow(cumulant(2), 1.5), 1e-9)
}

func TestStateSpaceOfManyCoupledFactors(t *testing.T) {
	const d = 64
	for _, c := range []struct {
		in, constant string
		want         process.Verdict
	}{{" in [0, inf)", "0", process.Holds}, {"", "0", process.Holds}, {" in [0, inf)", "-1000", process.Fails}} {
		model := joined(d, "factor X%[1]d = 1"+c.in+"; brownian W%[1]d; dX%[1]d = ("+c.constant+" + S - 80*X%[1]d) dt + sqrt(X%[1]d) dW%[1]d", "; ") +
			"; let S = " + joined(d, "X%d", " + ")
		for _, got := range modeltest.Load(t, model).Process().Conditions(t.Context()) {
			if got.Name == "state-space" && got.Verdict != c.want {
				t.Errorf("with the range %q and the constant %s it %v", c.in, c.constant, got.Verdict)
			}
		}
	}
}
