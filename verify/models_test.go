package verify_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

// A world holds named expressions, so that tests can write formulas as text.
type world struct {
	testing.TB
	verify.Verifier
	names exact.Names
}

// newWorld declares parameters: "a=1" has a value, and "a=1+" or "a+" is positive.
func newWorld(t testing.TB, params ...string) *world {
	w := &world{TB: t, names: exact.Names{"t": bridge.Node(expr.Time())}}
	for _, p := range params {
		var in expr.Interval
		p, positive := strings.CutSuffix(p, "+")
		if positive {
			in = expr.Positive()
		}
		if name, value, ok := strings.Cut(p, "="); ok {
			w.let(name, expr.Param(name, w.x(value), in))
		} else {
			w.let(name, expr.Symbol(name, in))
		}
	}
	return w
}

func (w *world) let(name string, x expr.Expr) { w.names[name] = bridge.Node(x) }

// x reads a formula, in which an unknown name is a factor or a mark.
func (w *world) x(text string) expr.Expr {
	w.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		w.Fatal(err)
	}
	for _, name := range a.Symbols() {
		if w.names[name] == nil {
			w.let(name, expr.Var(name))
		}
	}
	return bridge.Expr(w.names.Node(a))
}

func (w *world) xs(texts ...string) (xs []expr.Expr) {
	for _, text := range texts {
		xs = append(xs, w.x(text))
	}
	return xs
}

func (w *world) factor(name, initial, drift string, noise ...string) process.Factor {
	return process.Factor{Name: name, Initial: w.x(initial), Drift: w.x(drift), Noise: w.xs(noise...)}
}

func (w *world) build(s process.Spec) *world {
	w.Helper()
	var err error
	w.Process, err = process.New(w.Context(), s)
	if err != nil {
		w.Fatal(err)
	}
	return w
}

func (w *world) with(factors ...process.Factor) *world {
	return w.build(process.Spec{Factors: factors})
}

func (w *world) at(y, date string) expr.Expr {
	if date == "inf" {
		return w.Process.At(w.x(y), expr.Inf())
	}
	return w.Process.At(w.x(y), w.x(date))
}

func (w *world) mean(y, date string) expr.Expr { return w.Process.E(w.at(y, date)) }

func (w *world) list(members ...string) verify.Set { return verify.List(w.xs(members...)...) }

func (w *world) number(x expr.Expr) float64 {
	w.Helper()
	r, err := x.Eval(w.Context())
	if err != nil {
		w.Fatal(err)
	}
	value, _ := r.Float64()
	return value
}

// agrees checks the formula of x against the numerical engine, by way of its text.
func (w *world) agrees(x expr.Expr) verify.Formula {
	w.Helper()
	f, err := w.Formula(w.Context(), x)
	if err != nil {
		w.Fatal(err)
	}
	if got, want := w.number(w.x(f.String())), w.number(x); math.Abs(got-want) > 1e-9*math.Abs(want)+1e-40 {
		w.Errorf("the formula %v is %v, want %v", f, got, want)
	}
	return f
}

// check compares the start of an outcome's text, or of an error's after "error: ".
// Further parts, after "...", may stand anywhere in it.
func (w *world) check(o verify.Outcome, err error, want string) verify.Outcome {
	w.Helper()
	got := o.String() + "."
	if err != nil {
		got = fmt.Sprint("error: ", err)
	}
	for i, part := range strings.Split(want, "...") {
		if at := strings.Index(got, part); at < 0 || i == 0 && at > 0 {
			w.Errorf("got  %s\nwant %s", got, want)
			break
		}
	}
	return o
}

func (w *world) claim(a expr.Expr, r verify.Relation, b, want string) verify.Outcome {
	w.Helper()
	o, err := w.Compare(w.Context(), a, r, w.x(b))
	return w.check(o, err, want)
}

func (w *world) sets(a verify.Set, r verify.Relation, b verify.Set, want string) verify.Outcome {
	w.Helper()
	o, err := w.CompareSets(w.Context(), a, r, b)
	return w.check(o, err, want)
}

func cir(t testing.TB, more ...string) *world {
	w := newWorld(t, append(more, "kappa=1.5", "theta=0.04", "sigma=0.3", "v0=0.09")...)
	return w.build(process.CIR(w.x("kappa"), w.x("theta"), w.x("sigma"), w.x("v0")))
}

func heston(t testing.TB) *world {
	w := newWorld(t, "mu=0.02", "kappa=1.5", "theta=0.09", "sigma=0.4", "rho=-0.7", "v0=0.04", "T=2")
	return w.build(process.Heston(w.x("mu"), w.x("kappa"), w.x("theta"), w.x("sigma"), w.x("rho"), w.x("v0")))
}

// cubic has a block whose characteristic polynomial is x^3 - a*x - 1.
func cubic(t testing.TB) *world {
	w := newWorld(t, "a=1", "T=1")
	return w.with(w.factor("x", "1", "y"), w.factor("y", "0", "z"), w.factor("z", "0", "x + a*y"))
}

// jumping is the linear jump-diffusion in two factors, with any law of the jumps.
func jumping(t testing.TB) *world {
	w := newWorld(t, "k11", "k21", "k22", "th1", "th2", "s11", "s21", "s22", "xi", "x1", "x2")
	m := process.LinearJumpDiffusion{
		Initial: w.xs("x1", "x2"), Theta: w.xs("th1", "th2"),
		Kappa: [][]expr.Expr{w.xs("k11"), w.xs("k21", "k22")}, Sigma: [][]expr.Expr{w.xs("s11"), w.xs("s21", "s22")},
		Intensity: w.x("xi"), Size: w.xs("z1", "z2"), Marks: []process.Mark{{Name: "z1"}, {Name: "z2"}},
	}
	for name, y := range map[string]string{"m1": "z1", "m11": "z1^2", "m12": "z1*z2", "m22": "z2^2"} {
		w.let(name, process.MarkMean(w.x(y), m.Marks...))
	}
	spec, err := m.Spec()
	if err != nil {
		t.Fatal(err)
	}
	return w.build(spec)
}
