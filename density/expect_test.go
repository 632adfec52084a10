package density_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	. "github.com/polyjump/polyjump/density"
)

// holds checks that a result covers the truth with an error of at most limit,
// relative to the truth unless that is zero.
func holds(t *testing.T, r Result, err error, truth, limit float64) {
	t.Helper()
	if truth != 0 {
		limit *= math.Abs(truth)
	}
	switch {
	case err != nil:
		t.Error(err)
	case !(math.Abs(r.Value-truth) <= r.Error+2e-13*math.Abs(truth)):
		t.Errorf("%+v misses %v by %.2g", r, truth, r.Value-truth)
	case !(r.Error <= limit):
		t.Errorf("%+v has an error above %.2g", r, limit)
	}
}

func unbounded(l *law) *law {
	l.Lower, l.Upper = -inf, inf
	return l
}

func jumpy(l *law) *law {
	l.Jumpy = true
	return l
}

func point(x float64) *law {
	return &law{Variable: Variable{Moments: Raw(num(1), num(x), mul(num(x), num(x)))}}
}

// truncated is a source that stops at some order.
type truncated struct {
	Source
	order int
}

func (s truncated) Moments(ctx context.Context, n int, bits uint) (Moments, error) {
	if n > s.order {
		return Moments{}, ErrTooCostly
	}
	return s.Source.Moments(ctx, n, bits)
}

func upTo(order int, l *law) *law {
	l.Moments = truncated{l.Moments, order}
	return l
}

func TestPublishedPrices(t *testing.T) {
	lewis := heston{kappa: 4, theta: 0.25, sigma: 1, rho: -0.5, v0: 0.04, t: 1, locationNoise: -0.01}.law()
	andersen := heston{kappa: 0.5, theta: 0.04, sigma: 1, rho: -0.9, v0: 0.04, t: 10}.law()
	locationNoise := 0.05 - 0.16*0.16/2 - (0.4/0.9 + 0.6/1.2 - 1)
	for _, c := range []struct {
		law                        *law
		strike, rate, price, limit float64
	}{
		{lewis, 80, 0.01, 26.774758743999, 1e-6},
		{lewis, 100, 0.01, 16.070154917029, 1e-6},
		{lewis, 120, 0.01, 9.024913483458, 1e-6},
		{andersen, 100, 0, 13.08467014, 0.05},
	} {
		r, err := Expect(t.Context(), c.law.Variable, callOn(Mul(Const(100), Exp(G())), c.strike), Options{})
		holds(t, r, err, c.price*math.Exp(c.rate), c.limit)
		if r.Wide != (c.law == andersen) {
			t.Errorf("%s: %+v", c.law.name, r)
		}
	}
	l := kou(locationNoise/2, 0.16*math.Sqrt(0.5), 0.5, 0.4, 0.1, 0.2)
	r, err := Expect(t.Context(), l.Variable, callOn(Mul(Const(100), Exp(G())), 98), Options{})
	if err != nil || math.Abs(r.Value*math.Exp(-0.025)-9.14732) > 1e-5 || r.Error > 1e-9 {
		t.Errorf("Kou: %+v, %v", r, err)
	}
}

func TestSpecialCases(t *testing.T) {
	g, c := G(), Const
	cdf := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	pdf := func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
	farCall, _ := Call{Strike: 20, Expiry: 1, Discount: 1}.Normal(1)
	standard, heavyKou := normal(0, 1), kou(0, 0.2, 1, 0.3, 1.5, 0.1)
	softplus := func(x float64) float64 { return math.Log1p(math.Exp(x)) }
	for _, test := range []struct {
		name         string
		law          *law
		f            Payoff
		truth, limit float64
	}{
		{"zero payoff", standard, Payoff{}, 0, 0},
		{"constant variable", point(3), callOn(g, 1), 2, 1e-14},
		{"constant variable on a step", point(3), LessEq(g, c(3)), 1, 1e-14},
		{"polynomial", gamma(2), Add(Pow(g, c(5)), g), 722, 1e-13},
		{"polynomial of high degree", gamma(1), Pow(g, c(15)), math.Gamma(16), 1e-12},
		{"strike below the range", gamma(2), callOn(g, -1), 3, 1e-14},
		{"strike above the range", beta(2, 3), callOn(g, 1.5), 0, 0},
		{"far tail", standard, callOn(g, 20), farCall, 1e-10},
		{"absurd strike", gamma(2), callOn(g, 1e12), 0, 1e-100},
		{"absurd strike on exp", standard, Max(Sub(c(1e200), Exp(g)), c(0)), 1e200, 1e-10},
		{"large mean", normal(1e9, 1), Abs(Sub(g, c(1e9))), 2 * pdf(0), 1e-6},
		{"tiny scale", normal(0, 1e-100), Abs(g), 2e-100 * pdf(0), 1e-12},
		{"square of a call", standard, Pow(callOn(g, 0), c(2)), 0.5, 1e-12},
		{"corridor", standard, Mul(Less(c(-1), g), Less(g, c(2))), cdf(2) - cdf(-1), 1e-12},
		{"roots of a quadratic", standard, Less(Mul(g, g), c(1)), 2*cdf(1) - 1, 1e-12},
		{"close roots", standard, Less(Pow(Sub(g, c(0.3)), c(2)), c(1e-6)), cdf(0.301) - cdf(0.299), 1e-9},
		{"g exp(g)", standard, Mul(g, Exp(g)), math.Exp(0.5), 1e-13},
		{"asset or nothing", normal(0, 3), Mul(Exp(g), Less(c(0), g)), math.Exp(4.5) * cdf(3), 1e-12},
		{"power of a constant", standard, Pow(c(2), g), math.Exp(math.Ln2 * math.Ln2 / 2), 1e-13},
		{"bell", standard, Exp(Mul(c(-1), Mul(g, g))), 1 / math.Sqrt(3), 1e-6},
		{"softplus", standard, Log(Add(c(1), Exp(g))), standard.expect(softplus, 0), 1e-6},
		{"root of a positive part", standard, Sqrt(Max(g, c(0))), math.Gamma(0.75) / math.Sqrt(math.Pi) / math.Pow(2, 0.75), 1e-6},
		{"guarded logarithm", standard, Mul(Less(c(1), g), Log(g)), standard.expect(func(x float64) float64 { return math.Log(max(x, 1)) }, 1), 1e-6},
		{"logarithm at the edge", lognormal(0.2), Log(g), -0.02, 1e-4},
		{"reciprocal at the edge", gamma(12), Quo(c(1), g), 1.0 / 11, 1e-5},
		{"Laplace transform", gamma(0.5), Exp(Mul(c(-3), g)), 0.5, 1e-6},
		{"finite exponential moment", gamma(2), Exp(Mul(c(0.8), g)), 25, 1e-6},
		{"put on an infinite forward", heavyKou, Max(Sub(c(1), Exp(g)), c(0)), -heavyKou.invert(0, func(z complex128) complex128 { return 1 / (z * (1 - z)) }) + 1, 1e-10},
		{"few points", binomial(5, 0.5), LessEq(g, c(2)), 0.5, 1e-11},
		{"few points, strict", binomial(5, 0.5), Less(g, c(2)), 6.0 / 32, 1e-11},
		{"count on a step", jumpy(poisson(1)), LessEq(g, c(1)), 2 / math.E, 1e-6},
		{"count at its end", jumpy(poisson(2)), LessEq(g, c(0)), math.Exp(-2), 1e-6},
		{"count beside a step", jumpy(poisson(1)), LessEq(g, c(0.999)), 1 / math.E, 1e-2},
		{"absorbed", cir(0, 1), LessEq(g, c(0)), 1 / math.E, 1.2},
		{"never at the edge", lognormal(0.2), Less(c(0), g), 1, 1e-6},
		{"two moments", upTo(2, normal(0, 1)), Abs(g), 2 * pdf(0), 1},
		{"infinite kurtosis", inverseGamma(3.5), callOn(g, 0.4), inverseGamma(3.5).call(0.4).truth, 1.1},
		{"wild tail", lognormal(2.5), callOn(g, 1), 2*cdf(1.25) - 1, 1},
		{"twelve moments", upTo(13, unbounded(lognormal(0.17))), callOn(g, 1), 2*cdf(0.085) - 1, 1e-5},
	} {
		t.Run(test.name, func(t *testing.T) {
			r, err := Expect(t.Context(), test.law.Variable, test.f, Options{})
			holds(t, r, err, test.truth, test.limit)
		})
	}
}

func TestRefusals(t *testing.T) {
	g, c := G(), Const
	standard, call := normal(0, 1).Variable, callOn(G(), 1)
	huge := g
	for range 40 {
		huge = Add(huge, huge)
	}
	for _, test := range []struct {
		v    Variable
		f    Payoff
		opts Options
		is   error
		says string
	}{
		{v: standard, f: Log(g), is: ErrDomain, says: "logarithm"},
		{v: standard, f: Max(Sqrt(g), c(1)), is: ErrDomain, says: "root"},
		{v: standard, f: Quo(c(1), Sub(g, c(30))), is: ErrDomain, says: "divides"},
		{v: standard, f: Quo(c(1), Pow(Sub(g, c(0.3)), c(2))), is: ErrDomain, says: "divides"},
		{v: standard, f: Mul(g, c(math.NaN())), is: ErrDomain, says: "not finite"},
		{v: point(0).Variable, f: Log(g), is: ErrDomain, says: "constant 0"},
		{v: binomial(3, 0.5).Variable, f: Log(g), is: ErrDomain, says: "takes the value"},
		{v: standard, f: Exp(Mul(g, g)), is: ErrUndetermined, says: "infinite"},
		{v: gamma(2).Variable, f: Exp(Mul(c(1.1), g)), is: ErrUndetermined, says: "infinite"},
		{v: kou(0, 0.2, 1e-6, 0.3, 1.5, 0.1).Variable, f: callOn(Exp(g), 1), is: ErrUndetermined, says: "infinite"},
		{v: lognormal(0.3).Variable, f: Exp(Mul(c(0.1), g)), is: ErrUndetermined, says: "infinite"},
		{v: inverseGamma(20).Variable, f: Exp(g), is: ErrUndetermined, says: "infinite"},
		{v: gamma(0.8).Variable, f: Quo(c(1), g), is: ErrUndetermined, says: "infinite"},
		{v: inverseGamma(4.5).Variable, f: Pow(call, c(5)), is: ErrUndetermined, says: "power"},
		{v: inverseGamma(4.5).Variable, f: call, opts: Options{Moments: 6}, is: ErrInfiniteMoment},
		{v: standard, f: call, opts: Options{Method: MaxEnt, Moments: 4, Width: 1.5}, is: ErrUndetermined, says: "no density"},
		{v: standard, f: Exp(Mul(c(100), g)), is: ErrUndetermined},
		{v: standard, f: huge, says: "limit"},
		{v: standard, f: call, opts: Options{Moments: 1000}, says: "limit"},
		{v: standard, f: call, opts: Options{Moments: 1}, says: "at least 2"},
		{v: standard, f: call, opts: Options{Width: math.NaN()}, says: "width"},
		{v: standard, f: call, opts: Options{Tolerance: -1}, says: "tolerance"},
		{v: standard, f: call, opts: Options{Method: Quadrature}, says: "not a method"},
		{v: Variable{}, f: call, says: "no source"},
		{v: Variable{Moments: standard.Moments, Lower: 1, Upper: 2}, f: call, says: "outside"},
		{v: Variable{Moments: Raw(num(1), num(2), num(1))}, f: call, says: "negative variance"},
		{v: Variable{Moments: Raw(num(1), num(0), num(1), num(0), num(0.5))}, f: call, says: "no law"},
		{v: Variable{Moments: Raw(num(1), nil, new(big.Float))}, f: call, says: "not a finite number"},
	} {
		r, err := Expect(t.Context(), test.v, test.f, test.opts)
		if err == nil || test.is != nil && !errors.Is(err, test.is) || !strings.Contains(err.Error(), test.says) {
			t.Errorf("got %+v, %v; want %v with %q", r, err, test.is, test.says)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Expect(ctx, standard, call, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// blurred delivers only the bits asked for, and at least a few.
type blurred struct {
	Source
	most uint // the most bits asked for
}

func (s *blurred) Moments(ctx context.Context, n int, bits uint) (Moments, error) {
	m, err := s.Source.Moments(ctx, n, bits)
	if err != nil {
		return m, err
	}
	s.most = max(s.most, bits)
	m.Standard = append([]Number(nil), m.Standard[:n+1]...)
	for k := 3; k <= n; k++ {
		x := &m.Standard[k]
		x.Radius += math.Ldexp(max(1, math.Abs(x.Value)), -int(bits)-1)
		x.Low += x.Radius * math.Sin(float64(k*k))
	}
	return m, nil
}

func TestBitsAreRaisedOnlyAsNeeded(t *testing.T) {
	l := unbounded(lognormal(0.17))
	c := l.call(1)
	for _, test := range []struct {
		opts Options
		most uint
	}{{Options{Method: MaxEnt, Moments: 6}, 32}, {Options{}, 70}} {
		exact, _ := Expect(t.Context(), l.Variable, c.payoff, test.opts)
		source := &blurred{Source: l.Moments}
		r, err := Expect(t.Context(), Variable{Moments: source}, c.payoff, test.opts)
		holds(t, r, err, c.truth, 2*exact.Error/c.truth)
		if math.Abs(r.Value/exact.Value-1) > 1e-6 || source.most > test.most {
			t.Errorf("%+v: %+v with %d bits, against %+v", test.opts, r, source.most, exact)
		}
	}
}

func TestCheckSharpensTheError(t *testing.T) {
	l := unbounded(lognormal(0.17))
	c := l.call(1)
	for _, method := range []Method{MaxEnt, Fourier} {
		for n := 2; n <= 8; n++ {
			plain, err := Expect(t.Context(), l.Variable, c.payoff, Options{Method: method, Moments: n})
			holds(t, plain, err, c.truth, 0.1)
			r, err := Expect(t.Context(), l.Variable, c.payoff, Options{Method: method, Moments: n, Check: 16})
			holds(t, r, err, c.truth, 2*math.Abs(r.Value/c.truth-1)+1e-6)
			if r.Method != method || r.Moments != n || math.Abs(r.Value/plain.Value-1) > 1e-12 {
				t.Errorf("%v, %d: %+v against %+v", method, n, r, plain)
			}
		}
	}
}

func TestCombineDifferentiates(t *testing.T) {
	const h = 0x1p-10
	model := func(j float64) *law {
		return heston{kappa: 4, theta: 0.25, sigma: 1, rho: -0.5, v0: 0.04 + j*h, t: 1}.law()
	}
	positive := func(j float64) *law { return gamma(3 + j*h) }
	bounded := func(j float64) *law { return beta(2+j*h, 3) }
	for _, test := range []struct {
		law      func(j float64) *law
		contract func(l *law) contract
		opts     Options
		limit    float64
	}{
		{model, func(l *law) contract { return l.callOnExp(0.1) }, Options{}, 1e-4},
		{model, func(l *law) contract { return l.digital(0.1) }, Options{}, 1e-3},
		{positive, func(l *law) contract { return l.call(3) }, Options{Method: MaxEnt, Moments: 6}, 0.2},
		{positive, func(l *law) contract { return l.curved(1, 3) }, Options{Moments: 12}, 0.05},
		{bounded, func(l *law) contract { return l.call(0.4) }, Options{}, 0.02},
	} {
		laws := []*law{test.law(-1), test.law(0), test.law(1)}
		for _, stencil := range [][]float64{{-0.5 / h, 0, 0.5 / h}, {1 / (h * h), -2 / (h * h), 1 / (h * h)}} {
			var terms []Term
			var truth float64
			for i, w := range stencil {
				c := test.contract(laws[i])
				terms, truth = append(terms, Term{w, laws[i].Variable, c.payoff}), truth+w*c.truth
			}
			r, err := new(Workspace).Combine(t.Context(), terms, test.opts)
			r.Error += 1e-14 * math.Abs(stencil[0]) // for the truth
			holds(t, r, err, truth, test.limit)
		}
	}
}

func TestWorkspaceForgets(t *testing.T) {
	var w Workspace
	for _, l := range []*law{gamma(0.7), beta(2, 3), binomial(3, 0.5), lognormal(0.2), point(1), gamma(9)} {
		for _, opts := range []Options{{Tolerance: 1e-3}, {Method: MaxEnt, Moments: 5}, {Method: Fourier, Moments: 4}} {
			f := callOn(G(), 0.8*l.mean)
			reused, err1 := w.Expect(t.Context(), l.Variable, f, opts)
			fresh, err2 := Expect(t.Context(), l.Variable, f, opts)
			if reused != fresh || (err1 == nil) != (err2 == nil) {
				t.Errorf("%s: %+v, %v; fresh %+v, %v", l.name, reused, err1, fresh, err2)
			}
		}
	}

	v, f := unbounded(lognormal(0.17)).Variable, callOn(G(), 1)
	if n := testing.AllocsPerRun(5, func() {
		if _, err := w.Expect(t.Context(), v, f, Options{Method: MaxEnt, Moments: 6, Width: 12}); err != nil {
			t.Error(err)
		}
	}); n > 0 {
		t.Errorf("%v allocations for a price", n)
	}
}

func TestExplain(t *testing.T) {
	l := gamma(6)
	c := l.call(6)
	for opts, limit := range map[Options]float64{{}: 1e-4, {Method: MaxEnt, Moments: 6}: 5e-3} {
		e, err := Explain(t.Context(), l.Variable, c.payoff, opts)
		if err != nil {
			t.Fatal(err)
		}
		if len(e.X) < 200 || len(e.Estimates) < 10 {
			t.Fatalf("%d points and %d estimates", len(e.X), len(e.Estimates))
		}
		for i, x := range e.X {
			if want := math.Pow(x, 5) * math.Exp(-x) / 120; math.Abs(e.Density[i]-want) > limit {
				t.Fatalf("%+v: density at %g is %g, want %g", opts, x, e.Density[i], want)
			}
		}
		for _, r := range e.Estimates {
			holds(t, r, nil, c.truth, 0.1)
		}
	}
}

// TestExplodingMoments takes a normal law whose variance is now and then
// lognormal. Its high moments need points so far out that they carry no mass.
func TestExplodingMoments(t *testing.T) {
	for _, q := range []float64{1.3, 4, 30} {
		for _, probability := range []float64{1, 0x1p-4, 0x1p-20} {
			// The variance has the moments q^(k (k-1)/2).
			raw, gauss, variance, ratio := []*big.Float{num(1)}, num(1), num(1), num(1)
			for k := 1.0; 2*k <= topOrder; k++ {
				gauss, variance, ratio = mul(gauss, num(2*k-1)), mul(variance, ratio), mul(ratio, num(q))
				raw = append(raw, num(0), mul(gauss, add(num(1-probability), mul(num(probability), variance))))
			}
			r, err := Expect(t.Context(), Variable{Moments: Raw(raw...)}, Abs(G()), Options{})
			holds(t, r, err, math.Sqrt(2/math.Pi)*(1-probability+probability*math.Pow(q, -0.125)), 2)
		}
	}
}
