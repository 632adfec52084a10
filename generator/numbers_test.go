package generator_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/expm"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// moment returns E[p(X_1)] from X_0 = x, by the moment formula of degree n.
func moment(t *testing.T, g *generator.Generator, n int, p string, x []float64, at generator.Values) (float64, error) {
	b := must(g.Basis(n))
	entries, err := must(g.Matrix(t.Context(), n)).Sparse(t.Context(), at)
	if err != nil {
		return 0, err
	}
	c := must(basis.CoordinatesWeighted(b, must(poly.Parse(poly.Float64{}, g.Factors(), p))))
	h := must(basis.EvalWeighted(b, poly.Float64{}, x))
	moments, _, err := expm.Action(t.Context(), 1, entries, mat.NewVecDense(len(h), h))
	if err != nil {
		return 0, err
	}
	return mat.Dot(mat.NewVecDense(len(c), c), moments.ColView(0)), nil
}

func generatorOf(t *testing.T, model string) *generator.Generator {
	return modeltest.Load(t, model).Process().Generator()
}

// S jumps by the factor exp(z), so E[S(1)^k] = exp(rate (E[exp(k z)] - 1)), which is
// infinite from k mean = 1 on. There the formula 1/(1 - k mean) is finite and wrong.
func TestGeneratorOfAProcessInNumbers(t *testing.T) {
	g := generatorOf(t, "param base = 1, rate = 2*base, m = 0.25 in (0, 1); factor S = 1; poisson N rate rate; mark z ~ exponential(m); dS = S*(exp(z) - 1) dN")
	for _, c := range []struct {
		at      generator.Values
		want    float64
		refusal string
	}{
		{at: nil, want: math.Exp(2)},
		{at: generator.Values{"base": 1.5}, want: math.Exp(3)},
		{at: generator.Values{"rate": 1, "m": 0.1}, want: math.Exp(0.25)},
		{at: generator.Values{"m": 0.6}, refusal: "infinite"},
		{at: generator.Values{"m": -1}, refusal: "outside its range"},
		{at: generator.Values{"base": -1}, refusal: "negative"},
		{at: generator.Values{"base": 1e308}, refusal: "limit of float64"},
		{at: generator.Values{"mean": 0.1}, refusal: "mean is not a parameter"},
		{at: generator.Values{"S": 0.1}, refusal: "S is not a parameter"},
		{at: generator.Values{"m": math.NaN()}, refusal: "not a finite number"},
	} {
		got, err := moment(t, g, 2, "S^2", []float64{1}, c.at)
		if c.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("at %v: got %v, %v, want an error with %q", c.at, got, err, c.refusal)
			}
		} else if err != nil || math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("at %v: got %v, %v, want %v", c.at, got, err, c.want)
		}
	}
}

func TestMarksWithoutALawTakeTheirMomentsAsValues(t *testing.T) {
	g := generatorOf(t, "factor X = 0; poisson N rate 3; mark z; dX = z dN")
	if got, err := moment(t, g, 2, "X^2", []float64{0}, generator.Values{"E[z]": 2, "E[z^2]": 5}); err != nil || math.Abs(got-51) > 1e-10 {
		t.Errorf("got %v, %v, want 3*5 + (3*2)^2", got, err)
	}
	if got, err := moment(t, g, 2, "X^2", []float64{0}, nil); err == nil {
		t.Errorf("got %v without the moments", got)
	}
}

// The engine takes another way: the fewest monomials, in ball arithmetic.
func TestMomentFormulaAgreesWithExpectations(t *testing.T) {
	const model = "param k = 0.7, s = 0.3; factor X = 0.5, Y = 0.2; brownian W; poisson N rate 1 + X/4; mark z ~ normal(0.1, s); " +
		"dX = (exp(-t) - k*X) dt + s dW + z dN; dY = (X^2 - Y) dt"
	g := generatorOf(t, model)
	want, _ := modeltest.Value(t, model, "E[X(1)^2*Y(1) + Y(1)^2]")
	if got, err := moment(t, g, 4, "X^2*Y + Y^2", []float64{0.5, 0.2, 1}, nil); err != nil || math.Abs(got-want) > 1e-9*want {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestEntriesAreRoundedOnce(t *testing.T) {
	g := must(generator.New(generator.Spec{Factors: []string{"x"}, Drift: parse("exp(e) - 1 - a*x"), Covariation: [][]sym.Expr{parse("(b + 0.1)*x^2")}}))
	m := must(g.Matrix(t.Context(), 2))
	got := must(m.Dense(t.Context(), generator.Values{"a": 0.15, "b": 0.2, "e": 1e-30}))
	if want := mat.NewDense(3, 3, []float64{0, 0, 0, 1e-30, -0.15, 0, 0, 2e-30, 0}); !mat.Equal(got, want) {
		t.Errorf("got\n%v", mat.Formatted(got))
	}
	for refusal, at := range map[string]generator.Values{"b has no value": {"a": 1, "e": 1}, "limit of float64": {"a": 1, "b": 1, "e": 1000}} {
		if _, err := m.Dense(t.Context(), at); err == nil || !strings.Contains(err.Error(), refusal) {
			t.Errorf("at %v: got the error %v", at, err)
		}
	}
}

func TestDenseLimit(t *testing.T) {
	g := must(generator.New(generator.Spec{Factors: []string{"x", "y"}, Drift: parse("1", "1")}))
	if _, err := must(g.Matrix(t.Context(), 127)).Dense(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got the error %v", err)
	}
}
