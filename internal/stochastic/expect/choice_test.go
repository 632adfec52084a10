package expect_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/verify"
)

// explained returns a result with its explanation.
func explained(t *testing.T, model, result string) dsl.Value {
	t.Helper()
	run, err := modeltest.Load(t, model+"; show x = "+result).Run(t.Context(), dsl.RunOptions{Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	return run.Values[0]
}

// Models for which the different methods are the cheapest.
const (
	feller   = "factor v = 1 in [0, inf); brownian W; dv = sqrt(v) dW"
	smoothed = "factor Z = 1 in (0, inf), Y = 1 in (0, inf); brownian W; dZ = (Y - Z) dt; dY = 0.2*(1 - Y) dt + 0.4*Y dW"
	student  = "factor X = 0; brownian W; dX = -2*X dt + sqrt(5 + X^2) dW"
	alleles  = `factor X = 0.3 in [0, 1], Y = 0.3 in [0, 1]; dX = (1 - 3*X)/2 dt; dY = (1 - 3*Y)/2 dt
		d[X, X] = X*(1 - X) dt; d[Y, Y] = Y*(1 - Y) dt; d[X, Y] = -X*Y dt`
)

func TestAutoSaysWhatItTookAndWhy(t *testing.T) {
	for _, c := range []struct{ model, result, method, why string }{
		{feller, "P[v(1) <= 0]", "transform", "the cheapest that meets the tolerance"},
		{student, "P[X(inf) > 10]", "grid", "not transform: the model is not affine"},
		{smoothed, "E[max(Z(0.25) + Y(0.25) - 2, 0)]", "fourier", "not grid: it would take longer"},
		{smoothed, "E[max(Z(10) - 1, 0)]", "grid", "not moments: the law is too far from a normal one"},
	} {
		v := explained(t, c.model, c.result)
		if v.Err != nil {
			t.Fatal(v.Err)
		}
		why := strings.Join(v.Explanation.Steps[0].Why, "\n")
		if v.Method() != c.method || !strings.Contains(why, c.why) {
			t.Errorf("%s: took %s, and says\n%s", c.result, v.Method(), why)
		}
	}
}

func TestANamedMethodSaysWhyItDoesNotApply(t *testing.T) {
	v := explained(t, student, "P[X(inf) > 10] with method = transform")
	if v.Err == nil || !strings.Contains(v.Err.Error(), "transform cannot value this payoff: the model is not affine") {
		t.Errorf("got %v", v)
	}
}

// X + Y has the stationary density 2x, and only moments reach it.
func TestTheLastResortIsTheRangeThatMomentsAllow(t *testing.T) {
	v := explained(t, alleles, "P[X(inf) + Y(inf) < 0.7]")
	value, err := v.Float64()
	if v.Err != nil || math.Abs(value-0.49) > err || err < 0.01 || err > 0.2 || len(v.Warnings()) != 1 {
		t.Errorf("got %v ± %v with %v", v, err, v.Warnings())
	}
}

func TestAWideQuantileWarns(t *testing.T) {
	v := explained(t, alleles, "quantile(X(inf) + Y(inf), 0.49)")
	value, err := v.Float64()
	if v.Err != nil || math.Abs(value-0.7) > err || len(v.Warnings()) == 0 {
		t.Errorf("got %v ± %v with %v", v, err, v.Warnings())
	}
}

func TestASolverJudgesAPrescribedMethod(t *testing.T) {
	const count = "factor n = 0 in [0, inf); poisson N rate 16; dn = dN"
	for _, c := range []struct {
		model, result string
		truth         float64
	}{
		{student, "P[X(inf) > 10] with method = fourier", 8.54737878714818e-5},
		{count, "P[n(1) <= 12] with method = maxent, moments = 4", 0.193121542461},
	} {
		value, err := modeltest.Value(t, c.model, c.result)
		if miss := math.Abs(value - c.truth); miss > err+1e-12 || err > 1.01*miss {
			t.Errorf("%s: got %v ± %v, which is %v off", c.result, value, err, miss)
		}
	}
}

func TestNoVerdictRestsOnAValueInDoubt(t *testing.T) {
	claims, err := modeltest.Load(t, alleles+"; claim P[X(inf) + Y(inf) < 0.7] < 100").Claims(t.Context())
	if err != nil || claims[0].Verdict != verify.Undecided || !strings.Contains(claims[0].Detail, "in doubt") {
		t.Errorf("got %+v, %v", claims, err)
	}
}

// By symmetry this derivative is zero, which no method gets to a relative tolerance.
func TestADerivativeOfZeroNeedsNoDigits(t *testing.T) {
	const model = "param K = 0; factor X = 0, v = 0.04 in [0, inf); brownian V, W; dX = sqrt(v) dV; dv = (0.04 - v) dt + 0.3*sqrt(v) dW"
	v := explained(t, model, "diff(E[abs(X(1) - K)], K)")
	value, err := v.Float64()
	if v.Err != nil || math.Abs(value) > err || err > 1e-8 || v.Warnings() != nil || len(v.Explanation.Steps[0].Why) > 2 {
		t.Errorf("got %v ± %v with %v after %q", v, err, v.Warnings(), v.Explanation.Steps[0].Why)
	}
}

var trustedDraws = flag.Int("draws", 1, "of each family in the study of trusted moments, which -v prints")

// The errors of the methods of moments were tuned on laws in one variable. Wherever auto
// trusts them, they must also hold on these diffusions, which the grid values too.
func TestTrustedMoments(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	draw := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	families := []func() (model, g string){
		func() (string, string) {
			return fmt.Sprintf("factor A = 1 in (0, inf), B = %.3g in (0, inf); dA = %.3g*(B - A) dt; dB = %.3g*(1 - B) dt + %.3g*B dW",
				draw(0.5, 1.5), draw(0.01, 2), draw(0.1, 2), draw(0.1, 0.6)), "A + B/4"
		},
		func() (string, string) {
			return fmt.Sprintf("factor A = %.3g in [0, 1], B = 0.3 in [0, 1]; dA = %.3g*(B - A) dt + %.3g*sqrt(A*(1 - A)) dV; dB = (0.4 - B) dt + %.3g*sqrt(B*(1 - B)) dW",
				draw(0.05, 0.6), draw(0.1, 2), draw(0.1, 1), draw(0.1, 1)), "A - B/2"
		},
		func() (string, string) {
			return fmt.Sprintf("factor A = 1 in (0, inf), B = 1 in [0, inf); dA = %.3g*A dV; dB = %.3g*(1 - B) dt + %.3g*sqrt(B) dW",
				draw(0.05, 0.4), draw(0.2, 3), draw(0.2, 1.5)), "A*B"
		},
		func() (string, string) {
			return fmt.Sprintf("factor A = 0, B = 0; dA = (%.3g*B - A) dt + sqrt(1 + %.3g*A^2) dV; dB = -%.3g*B dt + sqrt(1 + %.3g*B^2) dW",
				draw(0.1, 2), draw(0.01, 0.5), draw(0.1, 2), draw(0.01, 0.5)), "A + B"
		},
	}
	var ratios []float64
	for range *trustedDraws {
		for _, family := range families {
			model, g := family()
			model += fmt.Sprintf("; brownian V, W; let g = (%s)(%.3g); let K = E[g] + %.2f*sd(g)", g, draw(0.05, 2), draw(2, 11)-3)
			result := []string{"E[max(g - K, 0)]", "P[g > K]"}[rng.IntN(2)]
			own := explained(t, model, result)
			if own.Err != nil || own.Explanation.Steps[0].Moments == 0 {
				continue
			}
			reference := explained(t, model, result+" with method = grid")
			if reference.Err != nil {
				continue
			}
			value, err := own.Float64()
			truth, slack := reference.Float64()
			ratios = append(ratios, math.Abs(value-truth)/(err+slack))
			if math.Abs(value-truth) > err+slack {
				t.Errorf("%s; %s: got %v ± %v, and %v ± %v by the grid", model, result, value, err, truth, slack)
			}
		}
	}
	if len(ratios) < *trustedDraws {
		t.Fatalf("only %d values came from moments", len(ratios))
	}
	t.Logf("%d values from moments; the worst is off by %.2g of the errors", len(ratios), slices.Max(ratios))
}
