package verify_test

import (
	"context"
	"errors"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	. "github.com/polyjump/polyjump/verify"
)

func TestIdentities(t *testing.T) {
	w := cir(t, "T=2")
	mean, variance := w.mean("v", "T"), w.Process.Var(w.at("v", "inf"))
	w.claim(w.Process.Apply(w.x("v^2")), Equal, "(2*kappa*theta + sigma^2)*v - 2*kappa*v^2", "proved.")
	w.claim(w.Process.Apply(w.x("v^2")), Equal, "2*kappa*theta*v - 2*kappa*v^2", "refuted...sigma^2*v")
	w.claim(w.Process.Apply(w.x("exp(kappa*t)*(v - theta)")), Equal, "0", "proved.")
	w.claim(mean, Equal, "theta + (v0 - theta)*exp(-kappa*T)", "proved.")
	w.claim(mean, Equal, "theta + (v0 - theta)*exp(-kappa*T) + 1e-30", "refuted at T = 2, kappa = 1.5, theta = 0.04, v0 = 0.09")
	w.claim(mean, Equal, "theta + (v0 - theta)*exp(-3)", "refuted")
	w.claim(variance, Equal, "theta*sigma^2/(2*kappa)", "proved, assuming kappa > 0.")
	w.claim(variance, Equal, "theta*sigma^2/kappa", "refuted...the left side is 0.0012")
}

func TestNormalCDF(t *testing.T) {
	w := newWorld(t, "a=1", "p=2+")
	w.claim(w.x("normal_cdf(a) + normal_cdf(-a)"), Equal, "1", "proved.")
	w.claim(w.x("normal_cdf(a)*normal_cdf(-a)"), Greater, "0", "proved.")
	w.claim(w.x("normal_cdf(-p)"), Less, "1/2", "proved.")
	w.claim(w.x("normal_cdf(a)"), Equal, "normal_cdf(2*a)", "refuted")
	w.claim(expr.Diff(expr.NormalCDF(w.x("a")), w.x("a")), Equal, "exp(-a^2/2)/sqrt(2*pi)", "proved.")
}

func TestParametersAlone(t *testing.T) {
	w := newWorld(t, "a=1", "p=2+", "q+", "open")
	a, p := w.x("a"), w.x("p")
	w.claim(expr.Abs(a), Equal, "a", "refuted at a = -1")
	w.claim(expr.Abs(p), Equal, "p", "proved.")
	w.claim(w.x("max(p, 1e30)"), Equal, "1e30", "refuted")
	w.claim(w.x("abs(a - 1e25)"), Equal, "1e25 - a", "refuted")
	w.claim(w.x("p^a*q^a"), Equal, "(p*q)^a", "proved.")
	w.claim(w.x("sqrt(p*q) + sqrt(p/(1 + q))"), Equal, "sqrt(p)*(sqrt(q) + 1/sqrt(1 + q))", "proved.")
	w.claim(w.x("a*log(p*q)"), Equal, "a*log(p) + a*log(q)", "proved.")
	w.claim(expr.Sqrt(a.Mul(a)), Equal, "a", "refuted at a = -1")
	w.claim(expr.Sqrt(p.Mul(p)), Equal, "p", "proved.")
	w.claim(expr.Sqrt(a).PowInt(2), Equal, "a", "proved, assuming a >= 0.")
	w.claim(w.x("log(p*q)"), Equal, "log(p) + log(q)", "proved.")
	w.claim(w.x("sqrt(p*q)"), Equal, "sqrt(p)*sqrt(q)", "proved.")
	w.claim(w.x("sqrt(p*q)"), Equal, "-sqrt(p)*sqrt(q)", "refuted")
	w.claim(w.x("max(max(-p, -q), max(-a^2, -open^2))"), Less, "p", "proved.")
	w.claim(expr.Max(p, expr.Num(0)), Equal, "p", "proved.")
	w.claim(expr.Num(0).Less(a), Equal, "1", "refuted")
	w.claim(w.x("a^2 + p"), Greater, "0", "proved.")
	w.claim(a, Less, "p", "holds")
	w.claim(a, NotEqual, "p", "holds")
	w.claim(a, Greater, "p/2", "refuted at a = 1, p = 2")
	w.claim(a, GreaterEq, "p/2", "holds")
	w.claim(w.x("open^2 + a"), Greater, "0", "holds")
	w.claim(w.x("open + a"), Greater, "0", "refuted...open = -1")
	w.claim(expr.Log(w.x("-p")), Equal, "1", "error: ...undefined")
	w.claim(a.Quo(a.Sub(a)), Less, "1", "error: division by zero")
	w.claim(w.x("X"), Equal, "X", "error: X is not a factor")
	w.claim(expr.Param("a", expr.Num(1), expr.Interval{}), Equal, "a", "error: two different things")
	w.claim(a, Relation(9), "a", "error")
}

func TestInequalities(t *testing.T) {
	w := cir(t, "T=0")
	w.claim(w.mean("v", "1"), Less, "v0", "holds")
	w.claim(w.Process.Apply(w.x("v")), LessEq, "kappa*theta", "holds")
	w.claim(w.Process.Apply(w.x("v")), Less, "0", "refuted...v = 0")
	// True for every later date, but the date's own value is today.
	b := newWorld(t, "T=0")
	b.with(b.factor("W", "0", "0", "1"))
	b.claim(b.mean("W^2", "T"), Greater, "0", "refuted at T = 0")
	b.claim(b.mean("W^2", "T"), Equal, "0", "refuted")
	b.claim(b.mean("W^2", "T"), Equal, "T", "proved.")
	b.claim(b.mean("W^2", "T").Quo(b.x("T")), Equal, "1", "proved, assuming T != 0.")
}

func TestCountsAreNotSymbols(t *testing.T) {
	w := newWorld(t, "n=2")
	w.with(w.factor("W", "0", "0", "1"), w.factor("C", "1", "0"))
	w.claim(w.Process.E(w.at("W", "1").Pow(w.x("n"))), Equal, "1", "refuted")
	w.claim(w.Process.E(w.at("C", "1").Pow(w.x("n"))), Equal, "1", "undecided")
}

func TestRandomSides(t *testing.T) {
	w := newWorld(t, "s=1", "T=2", "k=1")
	w.with(w.factor("X", "0", "-k*X", "1"), w.factor("Y", "0", "-k*Y", "-1"), w.factor("D", "1", "-D"))
	w.let("Xs", w.at("X", "s"))
	given := w.Process.Given(w.x("s")).E(w.at("X", "T"))
	w.claim(given, Equal, "Xs*exp(-k*(T - s))", "proved...T > s")
	w.claim(given, Equal, "Xs", "refuted...X(s) = ")
	w.claim(w.at("X + Y", "T"), Equal, "0", "proved")
	w.claim(w.at("D", "T"), Equal, "exp(-T)", "proved")
	w.claim(w.at("D", "T"), Less, "1", "undecided")
	w.claim(w.at("X", "T"), Less, "1", "refuted")
}

func TestCounterexamplesAreModels(t *testing.T) {
	w := newWorld(t, "r=0.5", "xi=1")
	w.build(process.Spec{
		Factors:      []process.Factor{w.factor("X", "0", "0", "1"), w.factor("Y", "0", "0", "0", "1")},
		Correlations: []process.Pair{{I: 0, J: 1, Value: w.x("r")}},
		Jumps:        []process.Jump{{Intensity: w.x("xi"), Size: w.xs("1")}},
	})
	w.claim(expr.Max(w.x("r^2"), expr.Num(1)), Equal, "1", "undecided")
	w.claim(w.x("xi"), GreaterEq, "0", "proved, assuming xi >= 0.")

	j := jumping(t)
	j.claim(j.x("m11"), GreaterEq, "m1^2", "proved, assuming E[z1^2] < inf.")
	j.claim(j.x("m11"), GreaterEq, "0", "proved.")
	j.claim(j.x("m11"), Equal, "m1^2", "refuted")
	j.claim(j.x("m1"), Greater, "0", "refuted")
}

func TestMomentWithAParameter(t *testing.T) {
	w := newWorld(t, "c=2")
	w.build(process.Spec{
		Factors: []process.Factor{w.factor("X", "0", "0")},
		Jumps:   []process.Jump{{Intensity: expr.Num(1), Size: w.xs("exp(c*z)")}},
		Marks:   []process.Mark{{Name: "z"}},
	})
	w.claim(w.mean("X", "1"), Greater, "0", "proved")
	w.claim(w.mean("X", "1"), Greater, "1", "refuted...exp(-2/3)")
	w.claim(expr.Diff(w.mean("X", "1"), w.x("c")), Equal, "0", "error: the derivative of E[exp(c*z)] is not known")
}

func TestWithoutClosedForm(t *testing.T) {
	w := cubic(t)
	w.let("y1", w.mean("y", "T"))
	mean := w.mean("x", "T")
	w.claim(mean, Greater, "1", "holds")
	w.claim(mean, Less, "1", "refuted")
	slope := expr.Diff(mean, w.x("T"))
	w.claim(slope, Equal, "y1", "proved")
	w.let("x1", mean)
	w.let("x2", w.mean("x^2", "T"))
	w.let("early", w.mean("x", "1"))
	w.claim(w.Process.Var(w.at("x", "T")), Equal, "x2 - x1^2", "proved")
	w.claim(w.mean("x + a*y", "T"), Equal, "x1 + a*y1", "proved")
	w.claim(mean, Equal, "early", "refuted")
	w.claim(mean, Equal, "y1", "refuted")
	w.claim(w.mean("x^2", "T"), Equal, "x1^2", "undecided...have no formula")
	w.claim(slope, Equal, "y1 + 1e-30", "refuted at T = 1, a = 1")
	w.claim(slope, Equal, "a*y1", "refuted")

	b := newWorld(t, "T=1+")
	b.with(b.factor("W", "0", "0", "1"))
	call := b.Process.With(process.Options{Method: process.MonteCarlo, Paths: 20_000, Steps: 2}).E(expr.Max(b.at("W", "T"), expr.Num(0)))
	b.claim(call, Less, "0.5", "holds...estimates")
	b.claim(call, Equal, "0.5", "refuted...estimates")
	b.claim(call, Equal, "sqrt(T/(2*pi))", "undecided...estimates")
}

func TestEigenvalueSets(t *testing.T) {
	w := jumping(t)
	first := []string{"0", "-k11", "-k22"}
	w.sets(Eigenvalues(1), Equal, w.list(first...), "proved.")
	w.sets(Eigenvalues(2), Equal, w.list(append(first,
		"-2*k11 + s11^2 + xi*m11", "-k11 - k22 + s11*s21 + xi*m12", "-2*k22 + s21^2 + s22^2 + xi*m22")...), "proved.")
	w.sets(Eigenvalues(2), Equal, w.list(append(first,
		"-2*k11 + 2*s11^2 + xi*m11", "-k11 - k22 + s11*s21/2 + xi*m12", "-2*k22 + 2*(s21^2 + s22^2) + xi*m22")...), "refuted...on {X1^2}")
	w.sets(Eigenvalues(1), Equal, Eigenvalues(2), "refuted...only the right side has")

	w = newWorld(t, "a=1", "b=0.25")
	w.with(w.factor("X", "1", "b*Y - a*X"), w.factor("Y", "1", "b*X - a*Y"))
	w.sets(Eigenvalues(2), Equal, w.list("0", "-a + b", "-a - b", "-2*a", "-2*a + 2*b", "-2*a - 2*b"), "proved.")
	w.sets(w.list("0", "-a"), Equal, Eigenvalues(1), "refuted at a = 1, b = 0.25: ...only the left side has -a.")
	w.sets(Eigenvalues(1), Equal, w.list("0", "-0.75", "-1.25"), "refuted")
	w.sets(Eigenvalues(1), NotEqual, w.list("0", "-0.75", "-1.25"), "refuted at a = 1, b = 0.25")
	w.sets(Eigenvalues(1), NotEqual, w.list("0", "-a"), "holds")
	w.sets(Eigenvalues(1), NotEqual, w.list("1 + a^2"), "proved.")
	w.sets(w.list("a", "b", "a"), Equal, w.list("b", "a"), "proved.")
	w.sets(Eigenvalues(1), Equal, Set{}, "refuted")
	w.sets(Set{}, Equal, Set{}, "proved.")
	w.sets(Eigenvalues(1), Less, Set{}, "error")
	w.sets(Eigenvalues(-1), Equal, Set{}, "error")
	w.sets(Eigenvalues(1), Equal, w.list("X"), "error: X needs a date")
	w.claim(w.Abscissa(2), Less, "b", "holds")

	w = newWorld(t, "b=2", "c=-2")
	w.with(w.factor("X", "1", "b*Y - X"), w.factor("Y", "1", "c*X - Y"))
	root := expr.Sqrt(w.x("b*c"))
	w.sets(Eigenvalues(1), Equal, List(expr.Num(0), w.x("-1").Add(root), w.x("-1").Sub(root)), "proved.")
	w.with(w.factor("X", "1", "b*Y"), w.factor("Y", "1", "-b*X"))
	root = w.x("b").Mul(expr.Sqrt(expr.Num(-1)))
	w.sets(Eigenvalues(1), Equal, List(expr.Num(0), root, root.Neg()), "proved.")
	w.sets(Eigenvalues(1), Equal, List(expr.Num(0), root), "refuted")
}

func TestCancellation(t *testing.T) {
	w := cir(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := w.Compare(ctx, w.mean("v", "1"), Equal, expr.Num(0)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
