package mark

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/integrate/quad"
)

// An instance is a law with numbers for its arguments.
type instance struct {
	family Family
	args   []float64
}

func of(f Family, args ...float64) instance { return instance{f, args} }

func (l instance) String() string { return fmt.Sprint(l.family.Syntax().Name, l.args) }

func (l instance) distribution(t *testing.T) Distribution {
	t.Helper()
	d, err := NewDistribution(l.family, l.args)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

var instances = []instance{
	of(Normal, 0.25, 0.5), of(Normal, -1, 0),
	of(LogNormal, -0.5, 0.25), of(LogNormal, 0.5, 0),
	of(Exponential, 0.5), of(Exponential, 0),
	of(Gamma, 3.5, 0.25), of(Gamma, 0.25, 0.5), of(Gamma, 1, 0.5), of(Gamma, 2, 0),
	of(Uniform, -1, 2), of(Uniform, 1, 1.125), of(Uniform, -3, -0.5), of(Uniform, 2, 2),
	of(DoubleExponential, 0.375, 0.25, 0.5), of(DoubleExponential, 1, 0.5, 8), of(DoubleExponential, 0, 8, 0.5),
	of(DoubleExponential, 0.25, 0, 0.5), of(DoubleExponential, 0.25, 0.5, 0), of(DoubleExponential, 0.25, 0, 0),
	of(Discrete, 2, -1, 7, 2, 0.25, 0.5, 0, 0.25),
}

func eachInstance(t *testing.T, test func(t *testing.T, l instance, d Distribution)) {
	for _, l := range instances {
		t.Run(l.String(), func(t *testing.T) { test(t, l, l.distribution(t)) })
	}
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

// quadrature returns points and weights for the part of d in (from, to]: its
// atoms, and Gauss-Legendre panels on its density that shrink towards zero.
func quadrature(d Distribution, from, to float64) []Atom {
	const nodes, far = 24, 80
	rule := slices.DeleteFunc(d.Atoms(), func(a Atom) bool { return a.Value <= from || a.Value > to })
	lower, upper := max(from, d.Quantile(0), -far), min(to, d.Quantile(1), far)
	cuts := []float64{lower, upper, 0}
	for x := 0x1p-240; x < far; x = min(2*x, x+0.25) {
		cuts = append(cuts, x, -x)
	}
	cuts = slices.DeleteFunc(cuts, func(x float64) bool { return x < lower || x > upper })
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	x, w := make([]float64, nodes), make([]float64, nodes)
	for i := 1; i < len(cuts); i++ {
		quad.Legendre{}.FixedLocations(x, w, cuts[i-1], cuts[i])
		for j := range x {
			rule = append(rule, Atom{x[j], w[j] * d.Density(x[j])})
		}
	}
	return rule
}

// integrate returns the sum of z^k exp(c z) over a rule, and of its absolute value.
func integrate(rule []Atom, k int, c complex128) (sum complex128, size float64) {
	for _, a := range rule {
		weight := a.Probability * math.Pow(a.Value, float64(k)) * math.Exp(real(c)*a.Value)
		sum += cmplx.Rect(weight, imag(c)*a.Value)
		size += math.Abs(weight)
	}
	return sum, size
}

func TestEveryFamilyHasInstances(t *testing.T) {
	for _, name := range Names(false) {
		if !slices.ContainsFunc(instances, func(l instance) bool { return l.family == Lookup(name) }) {
			t.Errorf("no law of the family %s is tested", name)
		}
	}
	if f := Lookup("cauchy"); f != nil {
		t.Errorf("found %v", f)
	}
}

func TestTransformAgainstQuadrature(t *testing.T) {
	eachInstance(t, func(t *testing.T, l instance, d Distribution) {
		rule := quadrature(d, math.Inf(-1), math.Inf(1))
		for _, c := range []complex128{0, 1e-9i, 0.75, -1, 0.5 + 2i, -0.25 - 9i, 40i} {
			if l.family == LogNormal && d.Atoms() == nil && c != 0 {
				continue
			}
			for _, k := range []int{0, 1, 2, 7} {
				got, err := d.Transform(k, c)
				want, size := integrate(rule, k, c)
				if err != nil || !(cmplx.Abs(got-want) <= 1e-13*size) {
					t.Errorf("k = %d, c = %v: got %v, %v, want %v", k, c, got, err, want)
				}
			}
		}
	})
}

// High orders and small arguments are where the textbook formulas cancel.
func TestTransformKeepsItsDigits(t *testing.T) {
	for _, l := range []instance{of(Uniform, 0, 1), of(Uniform, -2, 1), of(Uniform, 5, 5+1e-9)} {
		d := l.distribution(t)
		rule := quadrature(d, math.Inf(-1), math.Inf(1))
		for _, c := range []complex128{1e-300, 1e-4, -3, 20, -20, 30.9i, 31.1i, -45, 45} {
			got, _ := d.Transform(30, c)
			if want, size := integrate(rule, 30, c); !(cmplx.Abs(got-want) <= 1e-13*size) {
				t.Errorf("%v at %v: got %v, want %v", l, c, got, want)
			}
		}
	}
	// (1 - c/n)^-n is exp(c + c²/2n + ...).
	const n, c = 1e12, 0.5 + 3i
	got, _ := of(Gamma, n, 1/n).distribution(t).Transform(0, c)
	if want := cmplx.Exp(c + c*c/(2*n)); !(cmplx.Abs(got-want) <= 1e-14) {
		t.Errorf("a narrow gamma law: got %v, want %v", got, want)
	}
}

func TestStrip(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		law          instance
		lower, upper float64
	}{
		{of(Normal, 1, 2), -inf, inf}, {of(Uniform, 1, 2), -inf, inf}, {of(Discrete, 3, 1), -inf, inf},
		{of(Exponential, 0.5), -inf, 2}, {of(Exponential, 0), -inf, inf}, {of(Gamma, 3, 0.25), -inf, 4},
		{of(DoubleExponential, 0.5, 0.5, 0.25), -4, 2}, {of(DoubleExponential, 1, 0.5, 0.25), -inf, 2},
		{of(DoubleExponential, 0.5, 0, 0.25), -4, inf},
	} {
		d := c.law.distribution(t)
		if lower, upper := d.Strip(); lower != c.lower || upper != c.upper {
			t.Errorf("%v: the strip is (%g, %g), want (%g, %g)", c.law, lower, upper, c.lower, c.upper)
		}
		for _, x := range []float64{-5, -4, -3.999, 1.999, 2, 3.999, 4, 5} {
			_, err := d.Transform(1, complex(x, 1))
			if outside := x <= c.lower || x >= c.upper; errors.Is(err, ErrInfinite) != outside {
				t.Errorf("%v at Re c = %g: the error is %v", c.law, x, err)
			}
		}
	}
}

func TestLogNormalHasNoTransform(t *testing.T) {
	d := of(LogNormal, 0, 1).distribution(t)
	if lower, upper := d.Strip(); !math.IsInf(lower, -1) || upper != 0 {
		t.Errorf("the strip is (%g, %g)", lower, upper)
	}
	for c, want := range map[complex128]error{0: nil, 1e-9: ErrInfinite, -1: ErrNoClosedForm, 1i: ErrNoClosedForm} {
		if _, err := d.Transform(1, c); !errors.Is(err, want) {
			t.Errorf("at %v the error is %v, want %v", c, err, want)
		}
	}
}

// The tolerance is relative, so this checks tails as small as 1e-190 too.
func TestProbabilitiesAgainstQuadrature(t *testing.T) {
	eachInstance(t, func(t *testing.T, _ instance, d Distribution) {
		inf := math.Inf(1)
		for _, x := range []float64{-inf, -5, -1, -1e-20, 0, 1e-20, 0.25, 1.0625, 2, 5, inf} {
			_, below := integrate(quadrature(d, -inf, x), 0, 0)
			_, above := integrate(quadrature(d, x, inf), 0, 0)
			if !near(d.CDF(x), below, 1e-12) || !near(d.Survival(x), above, 1e-12) {
				t.Errorf("at %g: got %g and %g, want %g and %g", x, d.CDF(x), d.Survival(x), below, above)
			}
		}
	})
}

func TestClosedForms(t *testing.T) {
	d := func(f Family, args ...float64) Distribution { return of(f, args...).distribution(t) }
	for i, c := range []struct{ got, want float64 }{
		{d(Normal, 1, 2).Survival(21), 7.619853024160526e-24},
		{d(Normal, 1, 2).Quantile(0.975), 1 + 2*1.959963984540054},
		{d(LogNormal, 1, 2).Quantile(0.5), math.E},
		{d(Gamma, 3, 2).Survival(1000), math.Exp(-500) * (1 + 500 + 500*500/2)},
		{d(Gamma, 0.5, 2).Survival(400), math.Erfc(20 / math.Sqrt2)},
		{d(Gamma, 0.5, 2).Density(0), math.Inf(1)},
		{d(Gamma, 1, 2).Density(0), 0.5},
		{d(Gamma, 2, 2).Density(math.Inf(1)), 0},
		{d(Exponential, 2).Quantile(1e-300), 2e-300},
		{d(DoubleExponential, 1, 2, 3).Quantile(1e-300), 2e-300},
		{d(DoubleExponential, 1e-30, 2, 3).Quantile(1), math.Inf(1)},
		{d(Uniform, 0.1, 0.3).Quantile(1), 0.3},
		{d(Discrete, 0, 1, 1, 1e-30).Survival(0.5), 1e-30},
		{d(Discrete, 0, 1, 1, 1e-30).Quantile(1), 1},
	} {
		if !near(c.got, c.want, 1e-13) {
			t.Errorf("case %d: got %g, want %g", i, c.got, c.want)
		}
	}
}

func TestQuantileInvertsCDF(t *testing.T) {
	laws := slices.Clone(instances)
	for _, shape := range []float64{1e-4, 0.02, 0.9, 19, 150, 1e4, 1e7} {
		laws = append(laws, of(Gamma, shape, 3))
	}
	for _, l := range laws {
		d := l.distribution(t)
		for _, p := range []float64{1e-200, 1e-40, 1e-15, 1e-6, 0.01, 0.25, 0.5, 0.625, 0.75, 0.99, 1 - 1e-6, 1 - 1e-15} {
			x := d.Quantile(p)
			margin := 1e-12*math.Abs(x) + 1e-300
			left, right := x-margin, x+margin
			ok := d.CDF(left) <= p && p <= d.CDF(right)
			if p > 0.5 {
				ok = d.Survival(right) <= 1-p && 1-p <= d.Survival(left)
			}
			if !ok {
				t.Errorf("%v: the quantile of %g is %g, where the CDF is %g and the survival %g", l, p, x, d.CDF(x), d.Survival(x))
			}
		}
		for _, p := range []float64{-0.1, 1.1, math.NaN()} {
			if x := d.Quantile(p); !math.IsNaN(x) {
				t.Errorf("%v: the quantile of %g is %g", l, p, x)
			}
		}
	}
}

func TestAtoms(t *testing.T) {
	for _, c := range []struct {
		law  instance
		want []Atom
	}{
		{of(Normal, 3, 1), nil},
		{of(Normal, 3, 0), []Atom{{3, 1}}},
		{of(LogNormal, 0, 0), []Atom{{1, 1}}},
		{of(Exponential, 0), []Atom{{0, 1}}},
		{of(Gamma, 3, 0), []Atom{{0, 1}}},
		{of(Uniform, 3, 3), []Atom{{3, 1}}},
		{of(DoubleExponential, 0.25, 1, 0), []Atom{{0, 0.75}}},
		{of(DoubleExponential, 1, 1, 0), nil},
		{of(Discrete, 2, -1, 7, 2, 0.125, 0.5, 0, 0.375), []Atom{{-1, 0.5}, {2, 0.5}}},
	} {
		if diff := cmp.Diff(c.want, c.law.distribution(t).Atoms()); diff != "" {
			t.Errorf("%v:\n%s", c.law, diff)
		}
	}
}

type variates struct{ *rand.Rand }

func (v variates) Uniform() float64 { return v.Float64() }
func (v variates) Normal() float64  { return v.NormFloat64() }

func TestDrawsFollowCDF(t *testing.T) {
	const n = 20_000
	eachInstance(t, func(t *testing.T, _ instance, d Distribution) {
		source := variates{rand.New(rand.NewPCG(1, 2))}
		sample := make([]float64, n)
		for i := range sample {
			sample[i] = d.Draw(source)
		}
		slices.Sort(sample)
		for x := -4.001; x < 8; x += 1.0 / 32 {
			below, _ := slices.BinarySearch(sample, x)
			if got := float64(below) / n; math.Abs(got-d.CDF(x)) > 0.014 { // Kolmogorov's bound at 0.1%
				t.Errorf("%g of the draws are below %g, want %g", got, x, d.CDF(x))
			}
		}
	})
}

var outOfRange = []instance{
	of(Normal, 0, -1), of(LogNormal, 0, -1), of(Exponential, -1), of(Gamma, 0, 1), of(Gamma, 1, -1), of(Uniform, 1, 0),
	of(DoubleExponential, -0.5, 1, 1), of(DoubleExponential, 1.5, 1, 1), of(DoubleExponential, 0.5, -1, 1), of(DoubleExponential, 0.5, 1, -1),
	of(Discrete), of(Discrete, 1, 0), of(Discrete, 1, 2, 0.5, 0.25), of(Discrete, 1, 2, -0.5, 1.5),
}

func TestBadArguments(t *testing.T) {
	malformed := []instance{of(nil), of(Normal, 1), of(Discrete, 1, 2, 1), of(Normal, math.NaN(), 1), of(Exponential, math.Inf(1))}
	for _, l := range slices.Concat(outOfRange, malformed) {
		if _, err := NewDistribution(l.family, l.args); err == nil {
			t.Errorf("%v is accepted", l)
		}
	}
}
