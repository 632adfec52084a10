package verify_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

func TestHestonFormulas(t *testing.T) {
	w := heston(t)
	for _, c := range []struct {
		x    expr.Expr
		want float64
	}{
		{w.mean("X^4", "T"), 0.14811591585308119},
		{w.Process.Var(w.at("v", "T")), 0.0045357909698656144},
	} {
		if got := w.number(w.x(w.agrees(c.x).Expr.String())); math.Abs(got/c.want-1) > 1e-10 {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
	x := w.at("X", "T")
	w.agrees(w.Process.Skew(x))
	w.agrees(w.Process.Corr(x, w.at("v", "T/2")))
	w.agrees(expr.Diff(w.Process.Var(x), w.x("kappa")))
	w.agrees(expr.Diff(w.Process.Var(x), w.Process.Initial("v")))
}

func TestAssumptions(t *testing.T) {
	w, positive := cir(t, "T=0", "s=1", "u=2+", "n=2", "open"), newWorld(t, "k=1+", "T=1+")
	positive.with(positive.factor("x", "1", "1 - k*x", "1"))
	for _, c := range []struct {
		w    *world
		x    expr.Expr
		want string
	}{
		{w, w.mean("v", "T"), "[]"},
		{w, w.mean("v^2", "open"), "[kappa != 0]"},
		{w, w.mean("v", "inf"), "[kappa > 0]"},
		{w, w.Process.E(w.at("v", "s").Mul(w.at("v", "u"))), "[kappa != 0 s < u]"},
		{w, w.Process.E(w.at("v", "u").Pow(w.x("n"))), "[kappa != 0 n == 2]"},
		{w, w.x("s").Quo(w.x("s")), "[s != 0]"},
		{positive, positive.mean("x^2", "T").Add(positive.mean("x", "inf")), "[]"},
	} {
		f, err := c.w.Formula(t.Context(), c.x)
		if got := fmt.Sprint(f.Assumptions); err != nil || got != c.want {
			t.Errorf("got the assumptions %s, %v; want %s", got, err, c.want)
		}
	}
}

func TestConditionalFormula(t *testing.T) {
	w := cir(t, "s=1", "T=1")
	f, err := w.Formula(t.Context(), w.Process.Given(w.x("s")).E(w.at("v", "T")))
	if err != nil || !f.Expr.Has("v(s)") || !f.Expr.Has("kappa") {
		t.Errorf("got %v, %v; want the formula for s < T", f, err)
	}
}

func TestMarketFormulas(t *testing.T) {
	w := newWorld(t, "beta=0.01", "gamma=0.06", "k=0.2", "q=0.3", "s=0.1", "T=2", "K=0.03")
	w.with(w.factor("I", "1.1", "k*(1 - I)", "s*I"), w.factor("C", "1", "beta*(D - C)"), w.factor("D", "3", "q*(2 - D)", "s*D/2", "s*D"))
	m, err := pricing.New(t.Context(), w.Process, pricing.Spec{Discount: w.x("exp(-gamma*t)*I"), Dividends: w.x("exp(beta*t)*C")})
	if err != nil {
		t.Fatal(err)
	}
	now, one, T := expr.Num(0), expr.Num(1), w.x("T")
	for _, x := range []expr.Expr{
		m.Bond(now, T), m.ShortRate(now), m.SwapRate(now, now, T, one), m.Swap(now, one, T, one, w.x("K")),
		m.DividendRate(now), m.DividendFuture(now, one, T), m.DividendForward(now, one, T),
		m.Stock(now), m.StockForward(now, T), m.Duration(now), m.Price(m.Stock(T), T),
	} {
		w.agrees(x)
	}
	w.let("bond", m.Bond(now, T))
	w.claim(m.Price(m.Bond(one, T), one), verify.Equal, "bond", "proved")
	w.claim(m.Annuity(now, now, T, one), verify.Greater, "bond", "holds")
}

func TestFormulaRefusals(t *testing.T) {
	w, h, c := cubic(t), heston(t), newWorld(t, "a=1")
	c.with(c.factor("x", "1", "x/2", "1"), c.factor("y", "1", "a^2*y + 1"))
	negative := newWorld(t, "k=1+")
	negative.with(negative.factor("x", "1", "1 + k*x"))
	for _, c := range []struct {
		w      *world
		x      expr.Expr
		noForm bool
		want   string
	}{
		{w, w.mean("x", "T"), true, "the block {x, y, z}"},
		{w, expr.Diff(w.mean("x", "T"), w.x("a")), true, "the block {x, y, z}"},
		{w, w.Abscissa(1), true, "the block {x, y, z}"},
		{h, h.Process.E(expr.Max(h.at("X", "T"), expr.Num(0))), true, "numerical method"},
		{h, h.x("X"), false, "needs a date"},
		{c, c.mean("x", "inf"), false, "E[x], where the generator has the eigenvalue 0.5"},
		{c, c.mean("y", "inf"), false, "infinite for all parameter values: its terms on the block {y}"},
		{negative, negative.mean("x", "inf"), false, "it needs k < 0"},
	} {
		_, err := c.w.Formula(t.Context(), c.x)
		if err == nil || errors.Is(err, verify.ErrNoForm) != c.noForm || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestInfiniteJumpMoment(t *testing.T) {
	w := newWorld(t, "m=0.4+")
	w.build(process.Spec{
		Factors: []process.Factor{w.factor("S", "1", "0")},
		Jumps:   []process.Jump{{Intensity: expr.Num(1), Size: w.xs("S*(exp(z) - 1)")}},
		Marks:   []process.Mark{{Name: "z", Law: process.Exponential(w.x("m"))}},
	})
	if got := fmt.Sprint(w.agrees(w.mean("S^2", "1")).Assumptions); !strings.Contains(got, "2*m < 1") {
		t.Errorf("got the assumptions %s", got)
	}
	m, err := w.Matrix(t.Context(), 3)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := m.Eigenvalues(t.Context(), 0); err == nil || !strings.Contains(err.Error(), "infinite") {
		t.Errorf("got %v at m = 0.4, want an infinite moment", err)
	}
}

// BenchmarkHestonEighthMoment goes from the specification to the formula's text.
func BenchmarkHestonEighthMoment(b *testing.B) {
	for b.Loop() {
		w := heston(b)
		f, err := w.Formula(b.Context(), w.mean("X^8", "T"))
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(f.String())), "characters")
	}
}

// paper returns the four-factor model of dividends and interest rates.
func paper(t testing.TB) (*world, *pricing.Market) {
	w := newWorld(t, "beta=0.01", "gamma=0.06", "k0=0.2", "k1=0.37", "kD=0.31", "s=0.1", "sD=0.03", "rho=0.5", "th=2", "a=1.1", "b=0.9", "c=3", "T=2")
	w.with(w.factor("I", "a", "k0*(J - I)"), w.factor("J", "b", "k1*(1 - J)", "s*J"),
		w.factor("C", "1", "beta*(D - C)"), w.factor("D", "c", "kD*(th - D)", "sD*rho*D", "sD*sqrt(1 - rho^2)*D"))
	m, err := pricing.New(t.Context(), w.Process, pricing.Spec{Discount: w.x("exp(-gamma*t)*I"), Dividends: w.x("exp(beta*t)*C")})
	if err != nil {
		t.Fatal(err)
	}
	return w, m
}

func TestFormulasAreShort(t *testing.T) {
	w, m := paper(t)
	now, j := expr.Num(0), w.at("J", "T")
	for _, c := range []struct {
		x    expr.Expr
		most int
	}{
		{m.Bond(now, w.x("T")), 150},
		{m.Stock(now), 700},
		{m.Duration(now), 2500},
		{w.Process.Kurt(j), 1500},
		{w.Process.Skew(j), 800},
		{w.Process.Corr(j, w.at("D", "T")), 900},
		{w.Process.E(w.at("I", "T/2").Mul(w.at("I", "T"))), 1800},
		{w.x("a + b").PowInt(9).Add(w.x("c + T").PowInt(7)), 25},
	} {
		f := w.agrees(c.x)
		if text := f.String(); len(text) > c.most {
			t.Errorf("got %d characters, want at most %d: %s", len(text), c.most, text)
		}
		if tex := f.LaTeX(); strings.Count(tex, `\left(`) != strings.Count(tex, `\right)`) || len(tex) > 3*c.most {
			t.Errorf("got the LaTeX %s", tex)
		}
	}
	if got := fmt.Sprint(w.agrees(m.Bond(now, w.x("T"))).Assumptions); got != "[a != 0 k0 != k1]" {
		t.Errorf("the bond assumes %s", got)
	}
}

func BenchmarkDividendForward(b *testing.B) {
	for b.Loop() {
		w, m := paper(b)
		f, err := w.Formula(b.Context(), m.DividendForward(expr.Num(0), w.x("T"), w.x("T + 1")))
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(f.String())), "characters")
	}
}

func TestLongFactorsStayInBrackets(t *testing.T) {
	w := newWorld(t, "a=1", "b=2", "c=0.5", "d=0.1", "e=3")
	long := w.x("a + b + c + d + e").PowInt(7).Add(expr.Num(1))
	f, err := w.Formula(t.Context(), long.PowInt(40))
	if err != nil || len(f.String()) > 30 || math.Abs(w.number(w.x(strings.TrimSuffix(f.String(), "^40")))/w.number(long)-1) > 1e-9 {
		t.Errorf("got %.200v, %v", f, err)
	}
}

// The refusal must come before the work, which would allocate gigabytes.
func TestSizeIsForeseen(t *testing.T) {
	w := heston(t)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := w.Formula(t.Context(), w.mean("X^20", "T"))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "limit") || allocated > 200<<20 {
		t.Errorf("got %v after allocating %d MiB, want an early refusal", err, allocated>>20)
	}
}

func TestFormulaOverTheLimit(t *testing.T) {
	w := cir(t)
	if _, err := w.Formula(t.Context(), w.mean("v^500", "1")); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v, want a refusal", err)
	}
}
