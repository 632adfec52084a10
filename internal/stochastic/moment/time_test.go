package moment_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// timed is a model of one factor with some dynamics.
func timed(dynamics string) string {
	return "param a = 1, b = 2, T1 = 1, T2 = 2, T = 3, H = 0.1, k = -1; factor X = 1; brownian W; dX = " + dynamics
}

// agree fails unless a result has ten digits, and an error that covers a closed form.
func agree(t *testing.T, model, result, want string) {
	t.Helper()
	got, radius := modeltest.Value(t, model, result)
	exact, slack := modeltest.Value(t, model, want)
	if math.Abs(got-exact) > radius+slack+1e-15*math.Abs(exact) || radius > 1e-9*math.Abs(exact) {
		t.Errorf("%s\n%s = %v ± %g, want %v", model, result, got, radius, exact)
	}
}

func TestSteps(t *testing.T) {
	for _, tc := range []struct{ dynamics, result, want string }{
		{"piecewise([T1, T2], [a, b, k])*X dt", "E[X(T)]", "exp(2)"},
		{"piecewise([T1, T2], [a, b, k])*X dt", "E[X(T1)*X(1.5)]", "exp(3)"},
		{"piecewise([T1, T2], [a, b, k])*X dt", "diff(E[X(T)], T2)", "3*exp(2)"},
		{"piecewise([-1, 0], [a, b, k])*X dt", "E[X(1)]", "exp(-1)"},
		{"piecewise([T1, T2], [X, b - X, t]) dt + dW", "E[E[X(T) | 0.5]]", "4.5 + (exp(1) - 2)/exp(1)"},
		{"piecewise([1], [sqrt(X), X]) dW", "E[X(2)^2]", "2*exp(1)"},
		{"((t < 1)*sqrt(X) + (t >= 1)*X) dW", "E[X(2)^2]", "2*exp(1)"},
		{"(1 < t < 2) dW", "var(X(T))", "1"},
		{"max(t - 1, 0)*X dt", "E[X(T)]", "exp(2)"},
		{"abs(t - 1) dt + min(t, 1) dW", "E[X(2)^2]", "4 + 4/3"},
		{"min(max(b*t, 1), 4) dt", "E[X(T)]", "1 + 0.5 + 3.75 + 4"},
		{"(k*t + 2 > 0) dt", "E[X(T)]", "3"},
		{"((a - 1)*t + 2 > 0) dt", "E[X(T)]", "4"},
		{"((exp(k*t) > 0.5) + (t^2 > b) + (log(t) < 1)) dt", "E[X(T)]", "1 + log(2) + 3 - sqrt(2) + exp(1)"},
		{"min(sqrt(t), b) dt", "E[X(5)]", "1 + 16/3 + 2"},
		{"((t < 1)/(2 - t) + 1) dt", "E[X(T)]", "4 + log(2)"},
		{"(piecewise([1], [5*X, b]) - X) dt + dW", "E[X(inf)^2]", "4.5"},
		{"(min(t, 4) - X/(1 + min(t, 1))) dt", "E[X(inf)]", "8"},
		{"piecewise([1], [1, b])*X dN; poisson N rate piecewise([0.5], [a, 2*b])", "E[X(2)]", "exp(0.5 + 2 + 8)"},
		{"(exp((t > 1)*z) - 1)*X dN; poisson N rate 1; mark z ~ normal(0, 1)", "E[X(2)]", "exp(exp(0.5) - 1)"},
		{"dW; factor Y = 0; brownian B; dY = dB; d[X, Y] = piecewise([1], [0.5, -0.25]) dt", "cov(X(2), Y(2))", "0.25"},
	} {
		agree(t, timed(tc.dynamics), tc.result, tc.want)
	}
}

func TestSmoothFunctions(t *testing.T) {
	for _, tc := range []struct{ dynamics, result, want string }{
		{"sin(t)*X dt", "E[X(20)]", "exp(1 - cos(20))"},
		{"t*X dt + X dW", "E[E[X(T) | 1]^2]", "exp(10)"},
		{"-X/(b - t) dt + dW", "cov(X(0.5), X(1.999))", "0.5*0.001/2"},
		{"-X/(b - t) dt + dW", "diff(diff(var(X(1)), b), b)", "-1/4"},
		{"exp(-t^2) dt", "E[X(T)]", "1 + sqrt(pi)*(normal_cdf(3*sqrt(2)) - 0.5)"},
		{"normal_cdf(t) dt", "E[X(1)]", "1 + normal_cdf(1) + (exp(-0.5) - 1)/sqrt(2*pi)"},
		{"tanh(20*(t - 1)) dt", "E[X(2)]", "1"},
		{"(1 + log(1 + t))*(1 + t)^(1 + t) dt", "E[X(1)]", "4"},
		{"t^(H - 0.5) dW", "var(X(T))", "T^(2*H)/(2*H)"},
		{"t^(H - 0.5) dW", "diff(var(X(T)), H)", "diff(T^(2*H)/(2*H), H)"},
		{"(T - t)^(H - 0.5) dW", "diff(var(X(T)), T)", "T^(2*H - 1)"},
		{"(log(t) - X/sqrt(t)*(t > 1)) dt", "E[X(0.5)]", "0.5 + log(0.5)/2"},
		{"-X/sqrt(t) dt", "E[X(4)]", "exp(-4)"},
		{"max(t - T1, 0)^0.3 dt", "diff(E[X(T)], T1)", "-2^0.3"},
		{"dN; poisson N rate 1/sqrt(t)", "var(X(4))", "4"},
		{"0 dW; d[X, X] = 1/sqrt(t) dt", "var(X(4))", "4"},
		// These values are mpmath's.
		{"(H*(1 - exp(-t))/t)^2 dt", "E[X(1)]", "1 + 0.00645751112851244261911664"},
		{"1/sqrt(1 - exp(-2*t)) dt", "E[X(1)]", "2.65745445415307726261154"},
		{"5000*(1 + sin(t)/2)*(1/(1 + t) - X) dt", "E[X(3)]", "0.250011676214312117"},
		{"(2 + sin(3*t))*(1/(1 + t) - X) dt + exp(-t^2/2)*sqrt(X) dW + t/(1 + t)*X dN; poisson N rate sqrt(1 + t)",
			"E[X(2)^2]", "1.73933215958805220705033"},
		// A rotation, whose speed changes.
		{"t*Y dt; factor Y = 0; dY = -t*X dt", "E[X(6)]", "cos(18)"},
	} {
		agree(t, timed(tc.dynamics), tc.result, tc.want)
	}
}

func TestFiftyDigitsInTime(t *testing.T) {
	for _, tc := range []struct{ dynamics, want string }{
		{"piecewise([1], [a, b])*X dt", "exp(5)"},
		{"X*(1/sqrt(t) + (t > 1)/(1 + t)) dt", "2*exp(2*sqrt(3))"},
	} {
		evaluator := expr.Evaluator{Digits: 50}
		r, err := evaluator.Eval(t.Context(), modeltest.Show(t, timed(tc.dynamics), "1 + (E[X(T)] - "+tc.want+")"))
		if err != nil {
			t.Fatal(err)
		}
		value, radius := r.Big()
		miss := new(big.Float).Sub(value, big.NewFloat(1))
		if miss.Abs(miss).Cmp(radius) > 0 || radius.Cmp(big.NewFloat(1e-49)) > 0 {
			t.Errorf("%s is off by %g ± %g", tc.dynamics, miss, radius)
		}
	}
}

func TestRefusalsInTime(t *testing.T) {
	for _, tc := range []struct{ dynamics, result, want string }{
		{"-X/(2 - t) dt + dW", "var(X(3))", "a pole near t = 2"},
		{"-X/(2 - t) dt + dW", "var(X(2))", "a pole near t = 2"},
		{"X/(1 - t)^2 dt", "E[X(3)]", "a pole near t = "},
		{"1/t dt", "E[X(1)]", "a pole near t = 0"},
		{"tan(t) dt", "E[X(2)]", "a pole near t = 1.571"},
		{"sqrt(1 - t) dt", "E[X(1.5)]", "not positive near t = 1"},
		{"((t < 2)/(1 - t) - X) dt", "E[X(inf)]", "a pole near t = 1"},
		{"(1/(1 + t) - X) dt", "E[X(inf)]", "constant from some date on"},
		{"piecewise([1], [-1, 1])*X dt", "E[X(inf)]", "the eigenvalue 1"},
		{"piecewise([T1], [a, b])*X dt", "diff(E[X(1)], T1)", "does not exist"},
		{"(piecewise([T1], [a, b])*X + (t > 1)) dt", "diff(E[X(2)], T1)", "does not exist"},
		{"1e12*(2 + sin(t))*(1 - X) dt", "E[X(1)]", "limit"},
		{"(exp(t*z) - 1)*X dN; poisson N rate 1; mark z ~ exponential(1)", "E[X(2)]", "near t = 1"},
		{"(exp(piecewise([1], [0.5, b])*z) - 1)*X dN; poisson N rate 1; mark z ~ exponential(1)", "E[X(2)]", "infinite"},
		{"dN; poisson N rate piecewise([1], [a, k])", "E[X(2)]", "an intensity is negative by t = 1"},
		{"sqrt(piecewise([1], [a, k])*X) dW", "var(X(1.1))", "not positive semidefinite by t = 1"},
		{"sqrt(1/(1 + t) - 0.5) dW", "var(X(2))", "not positive semidefinite"},
		{"dN; poisson N rate 1/sqrt(t) - 1", "E[X(2)]", "an intensity is negative"},
	} {
		_, err := modeltest.Show(t, timed(tc.dynamics), tc.result).Eval(t.Context())
		if err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s, %s: got the error %v, want %q", tc.dynamics, tc.result, err, tc.want)
		}
	}
}

// A factor that no result reads keeps the time from being hidden, and changes no moment.
func TestHiddenFactorsAgreeWithTheEquation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := func() string { return fmt.Sprintf("%.2f", 0.1+2*random.Float64()) }
	for range 10 {
		model := fmt.Sprintf("factor X = 1, Y = 0.5; brownian W, B; poisson N rate %s*t; "+
			"dX = (%s*cos(%s*t) - %s*X + Y) dt + exp(-%s*t) dW + dN; dY = (piecewise([%s], [t, 1]) - %s*X - Y) dt + 0.2*Y dB",
			number(), number(), number(), number(), number(), number(), number())
		result := fmt.Sprintf("E[X(%s)^2*(1 + Y(%s)^2)]", number(), number())
		hidden, radius := modeltest.Value(t, model, result)
		solved, slack := modeltest.Value(t, model+"; factor U = 1; dU = t*U dt", result)
		if math.Abs(hidden-solved) > radius+slack || slack > 1e-9*math.Abs(solved) {
			t.Errorf("%s\n%s is %v ± %g with hidden factors, and %v ± %g without", model, result, hidden, radius, solved, slack)
		}
	}
}

// manyPieces returns a model whose variance at the date 10 is returned too.
func manyPieces(n int) (model string, variance float64) {
	dates, values := make([]string, n-1), make([]string, n)
	for k := range n {
		if k > 0 {
			dates[k-1] = fmt.Sprintf("%d/%d", 10*k, n)
		}
		sigma := float64(1 + k%7)
		values[k] = fmt.Sprintf("a*%g", sigma)
		from, to := 10*float64(k)/float64(n), 10*float64(k+1)/float64(n)
		variance += sigma * sigma * (math.Exp(to-10) - math.Exp(from-10))
	}
	return timed(fmt.Sprintf("-X/2 dt + piecewise([%s], [%s]) dW", strings.Join(dates, ", "), strings.Join(values, ", "))), variance
}

func TestManyPieces(t *testing.T) {
	model, want := manyPieces(500)
	if got, _ := modeltest.Value(t, model, "var(X(10))"); math.Abs(got/want-1) > 1e-11 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkPieces(b *testing.B) {
	for _, n := range []int{500, 5000} {
		model, _ := manyPieces(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				modeltest.Value(b, model, "var(X(10))")
			}
		})
	}
}
