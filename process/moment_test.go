package process_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

var n = expr.Num

func build(t numtest.T, s process.Spec) *process.Process {
	t.Helper()
	p, err := process.New(context.Background(), s)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return p
}

func at(p *process.Process, name string, date float64) expr.Expr {
	return p.At(expr.Var(name), n(date))
}

// randomProcess draws a linear jump-diffusion with entries of either sign.
func randomProcess(t *rapid.T) *process.Process {
	number := func(lo, hi int) expr.Expr { return n(float64(rapid.IntRange(lo, hi).Draw(t, "number")) / 20) }
	pair := func(lo, hi int) []expr.Expr { return []expr.Expr{number(lo, hi), number(lo, hi)} }
	z := expr.Var("z")
	s, err := process.LinearJumpDiffusion{
		Initial: pair(1, 40), Theta: pair(-20, 40),
		Kappa: [][]expr.Expr{pair(-10, 40), pair(-10, 40)}, Sigma: [][]expr.Expr{pair(-8, 8), pair(-8, 8)},
		Intensity: number(0, 30), Size: []expr.Expr{z, number(-20, 20).Mul(z.PowInt(2))},
		Marks: []process.Mark{{Name: "z", Law: process.Uniform(n(-0.3), number(0, 10))}},
	}.Spec()
	if err != nil {
		t.Fatal(err)
	}
	return build(t, s)
}

func randomPolynomial(t *rapid.T, p *process.Process, dates ...float64) expr.Expr {
	y := n(1)
	for _, date := range dates {
		x := at(p, rapid.SampledFrom([]string{"X1", "X2"}).Draw(t, "factor"), date)
		y = rapid.SampledFrom([]expr.Expr{y.Mul(x), y.Sub(x), y.Mul(x).Add(n(0.5)), y.Add(x.PowInt(2))}).Draw(t, "step")
	}
	return y
}

// The two sides run in opposite directions: one forward on moments, and the other
// backward on coefficients.
func TestTowerLaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := randomProcess(t)
		dates := rapid.SliceOfN(rapid.SampledFrom([]float64{0.25, 0.5, 1, 1.5}), 1, 3).Draw(t, "dates")
		y := randomPolynomial(t, p, dates...).Add(expr.Pi())
		given := n(rapid.SampledFrom([]float64{0.1, 0.5, 0.7}).Draw(t, "given"))
		numtest.Same(t, "E[E[Y | s]] and E[Y]", p.E(p.Given(given).E(y)), p.E(y))
	})
}

func TestSemigroupLaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := randomProcess(t)
		y := randomPolynomial(t, p, 2, 2).Add(expr.Pi())
		weight := at(p, "X1", 0.5)
		twoSteps := p.Given(n(0.5)).E(p.Given(n(1.25)).E(y))
		numtest.Same(t, "two steps and one", p.E(weight.Mul(twoSteps)), p.E(weight.Mul(p.Given(n(0.5)).E(y))))
	})
}

func TestErrorsHoldAgainstBigFloats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := randomProcess(t)
		x := p.E(randomPolynomial(t, p, 0.5, 1).Add(expr.Pi()).PowInt(2))
		value, bound := numtest.Eval(t, x)
		r, err := (&expr.Evaluator{Digits: 40}).Eval(context.Background(), x)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := r.Big()
		if gap, _ := want.Sub(want, big.NewFloat(value)).Float64(); math.Abs(gap) > bound || bound > 1e-10*value {
			t.Fatalf("%v ± %g is off by %g", value, bound, gap)
		}
	})
}

func TestAverageOverManyDates(t *testing.T) {
	const days = 250
	p := build(t, process.OrnsteinUhlenbeck(n(2), n(1), n(0.3), n(0)))
	var terms []expr.Expr
	var variance float64
	for i := 1.0; i <= days; i++ {
		terms = append(terms, at(p, "X", i/days))
		for j := 1.0; j <= days; j++ {
			variance += 0.09 / 4 * (math.Exp(-2*math.Abs(i-j)/days) - math.Exp(-2*(i+j)/days))
		}
	}
	numtest.Near(t, "the variance", p.Var(expr.Sum(terms...)), variance, 1e-10)
	numtest.Near(t, "the kurtosis", p.Kurt(expr.Sum(terms...)), 3, 1e-10)
}

// Radii must not grow by a factor at each date, or no precision would do.
func TestThousandsOfDates(t *testing.T) {
	p := build(t, process.OrnsteinUhlenbeck(n(1), n(0), n(1), n(0)))
	var terms []expr.Expr
	var variance, before float64 // before is cov(X(i), the sum up to i - 1)
	for i := 1.0; i <= 3000; i++ {
		own := -math.Expm1(-i/50) / 2
		terms = append(terms, at(p, "X", i/100))
		variance += own + 2*before
		before = (before + own) * math.Exp(-0.01)
	}
	numtest.Near(t, "the variance", p.Var(expr.Sum(terms...)), variance, 1e-10)
}

func TestStationaryLaws(t *testing.T) {
	cir := build(t, process.CIR(n(1.5), n(0.04), n(0.3), n(0.09)))
	v := cir.At(expr.Var("v"), expr.Inf())
	numtest.Near(t, "CIR's kurtosis", cir.Kurt(v), 3+distuv.Gamma{Alpha: 4.0 / 3, Beta: 1}.ExKurtosis(), 1e-10)
	numtest.Same(t, "independence of the past", cir.E(v.Mul(at(cir, "v", 1))), cir.E(v).Mul(cir.E(at(cir, "v", 1))))

	jacobi := build(t, process.Jacobi(n(2), n(0.25), n(1), n(0.5)))
	numtest.Near(t, "Jacobi's variance", jacobi.Var(jacobi.At(expr.Var("X"), expr.Inf())), distuv.Beta{Alpha: 1, Beta: 3}.Variance(), 1e-10)

	walk := build(t, process.OrnsteinUhlenbeck(n(0), n(0), n(1), n(0)))
	numtest.Refused(t, walk.E(walk.At(expr.Var("X"), expr.Inf()).PowInt(2)), "does not exist")
}

func TestMarkMomentsAgainstQuadrature(t *testing.T) {
	type piece struct {
		density  func(float64) float64
		from, to float64
	}
	for name, tc := range map[string]struct {
		law    process.Law
		pieces []piece
	}{
		"normal":      {process.Normal(n(0.2), n(0.5)), []piece{{distuv.Normal{Mu: 0.2, Sigma: 0.5}.Prob, -7, 7}}},
		"exponential": {process.Exponential(n(0.4)), []piece{{distuv.Exponential{Rate: 2.5}.Prob, 0, 40}}},
		"gamma":       {process.Gamma(n(3), n(0.25)), []piece{{distuv.Gamma{Alpha: 3, Beta: 4}.Prob, 0, 30}}},
		"uniform":     {process.Uniform(n(-1), n(2)), []piece{{distuv.Uniform{Min: -1, Max: 2}.Prob, -1, 2}}},
		"Kou": {process.DoubleExponential(n(0.4), n(0.1), n(0.2)), []piece{
			{func(z float64) float64 { return 4 * math.Exp(-10*z) }, 0, 8},
			{func(z float64) float64 { return 3 * math.Exp(5*z) }, -12, 0},
		}},
	} {
		for _, c := range []float64{0, 0.75} {
			want := 0.0
			for _, p := range tc.pieces {
				want += quad.Fixed(func(z float64) float64 { return z * z * z * math.Exp(c*z) * p.density(z) }, p.from, p.to, 100, nil, 0)
			}
			z := expr.Var("z")
			mean := process.MarkMean(z.PowInt(3).Mul(expr.Exp(n(c).Mul(z))), process.Mark{Name: "z", Law: tc.law})
			numtest.Near(t, fmt.Sprint(name, " with c = ", c), mean, want, 1e-10)
		}
	}
	z := expr.Var("z")
	numtest.Near(t, "lognormal", process.MarkMean(z.PowInt(2), process.Mark{Name: "z", Law: process.LogNormal(n(0.1), n(0.5))}), math.Exp(0.7), 1e-10)
	mean := expr.Param("mean", n(0.5), expr.Interval{})
	numtest.Refused(t, process.MarkMean(expr.Exp(n(2).Mul(z)), process.Mark{Name: "z", Law: process.Exponential(mean)}), "infinite")
}

func TestFunctionsOfTime(t *testing.T) {
	time := expr.Time()
	p := build(t, process.Spec{Factors: []process.Factor{{
		Name:  "X",
		Drift: time.Mul(expr.Exp(n(0.5).Sub(time))).Add(expr.Sin(n(1).Sub(n(3).Mul(time))).PowInt(2)).Add(n(2).Pow(time)),
		Noise: []expr.Expr{expr.Cos(time)},
	}}})
	integral := func(f func(float64) float64, from float64) float64 { return quad.Fixed(f, from, 2, 40, nil, 0) }
	drift := func(s float64) float64 { return s*math.Exp(0.5-s) + math.Pow(math.Sin(1-3*s), 2) + math.Exp2(s) }
	x := at(p, "X", 2)
	numtest.Near(t, "the mean", p.E(x), integral(drift, 0), 1e-10)
	numtest.Near(t, "the variance", p.Var(x), 1+math.Sin(4)/4, 1e-10)
	numtest.Near(t, "the conditional drift", p.E(p.Given(n(0.7)).E(x).Sub(at(p, "X", 0.7))), integral(drift, 0.7), 1e-10)
}

func TestDerivativesOfMoments(t *testing.T) {
	param := func(name string, v float64) expr.Expr { return expr.Param(name, n(v), expr.Interval{}) }
	kappa, theta, sigma, T := param("kappa", 1.5), param("theta", 0.2), param("sigma", 0.3), param("T", 2)
	p := build(t, process.OrnsteinUhlenbeck(kappa, theta, sigma, n(1)))
	x0, decay := p.Initial("X"), expr.Exp(kappa.Mul(T).Neg())
	longRun := sigma.PowInt(2).Quo(n(2).Mul(kappa))
	got := p.E(p.At(expr.Var("X"), T).PowInt(2)).Add(p.Var(p.At(expr.Var("X"), expr.Inf())))
	want := theta.Add(x0.Sub(theta).Mul(decay)).PowInt(2).Add(longRun.Mul(n(2).Sub(decay.PowInt(2))))
	for i, a := range []expr.Expr{kappa, theta, sigma, T, x0} {
		numtest.Same(t, fmt.Sprint("derivative ", i), expr.Diff(got, a), expr.Diff(want, a))
		numtest.Same(t, fmt.Sprint("second derivative ", i), expr.Diff(expr.Diff(got, a), kappa), expr.Diff(expr.Diff(want, a), kappa))
	}
}

// One evaluator must follow a date across another, and onto today.
func TestRebindingReordersDates(t *testing.T) {
	s := expr.Param("s", n(0.5), expr.Interval{})
	p := build(t, process.OrnsteinUhlenbeck(n(0), n(0), n(1), n(0)))
	cov := p.Cov(p.At(expr.Var("X"), s), at(p, "X", 1))
	var ev expr.Evaluator
	for _, date := range []float64{0.25, 3, 1, 0, 0.75, -1, 2} {
		if err := ev.Set(s, date); err != nil {
			t.Fatal(err)
		}
		r, err := ev.Eval(t.Context(), cov)
		if got, _ := r.Float64(); (err != nil) != (date < 0) || err == nil && math.Abs(got-min(date, 1)) > 1e-12 {
			t.Errorf("cov(W(%v), W(1)) = %v (%v)", date, got, err)
		}
	}
}

// A result of zero is tried with thousands of bits, where threads share the rows.
func TestLongNumbersInParallel(t *testing.T) {
	p := build(t, process.GeometricBrownian(n(0.01), n(0), n(1)))
	numtest.Refused(t, p.Kurt(at(p, "S", 1).Sub(at(p, "S", 2))), "variance is zero")
}

// A large power of a sum takes the multinomial route and several batches of rows.
// The sum of independent normal factors is normal, so its moments are known.
func TestLargeSubspace(t *testing.T) {
	const d = 8
	var s process.Spec
	var terms []expr.Expr
	c := expr.Param("c", n(0.5), expr.Interval{})
	for i := range d {
		name := fmt.Sprint("X", i)
		s.Factors = append(s.Factors, process.Factor{Name: name, Initial: n(float64(i)), Noise: append(make([]expr.Expr, i), n(1))})
		terms = append(terms, n(float64(1-i%2*2)).Mul(expr.Var(name)))
	}
	p := build(t, s)
	sum := p.At(expr.Sum(terms...).Mul(c).Add(n(3)), n(1)) // at c = 1/2, with mean 1 and variance 2
	want := []float64{1, 1}
	for k := 2; k <= 8; k++ {
		want = append(want, want[k-1]+2*float64(k-1)*want[k-2])
	}
	moment := p.E(sum.PowInt(8))
	numtest.Near(t, "the eighth moment", moment, want[8], 1e-10)
	// The mean moves by -4 and the variance by 8.
	numtest.Near(t, "its derivative", expr.Diff(moment, c), -4*8*want[7]+8*28*want[6], 1e-10)
}
