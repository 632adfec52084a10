package exact_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

func form(t *testing.T, e *exact.Evaluator, n *dag.Node) sym.Expr {
	t.Helper()
	f, err := e.Scalar(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func wantForm(t *testing.T, e *exact.Evaluator, n *dag.Node, want string) {
	t.Helper()
	if got := form(t, e, n); !got.Equal(matrixtest.Expr(want)) {
		t.Errorf("%s has the form %v, want %s", dag.Text(n), got, want)
	}
}

func TestDomainsSurviveCancellation(t *testing.T) {
	x, y := dag.Var("x"), dag.Var("y")
	var e exact.Evaluator
	wantForm(t, &e, dag.Add(dag.Quo(x, x), dag.PowInt(dag.Sqrt(y), 2), dag.Exp(dag.Log(dag.Add(x, y)))), "1 + x + 2*y")
	if got, want := fmt.Sprint(e.Domain), "[x != 0 y >= 0 x + y > 0]"; got != want {
		t.Errorf("the domain is %s, want %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	x := dag.Var("x")
	zero := dag.Sub(x, x)
	minusOne := dag.Sub(zero, dag.Int(1))
	rule := dag.Rule{Relation: dag.IsPositive, Broken: func(v []float64) error { return fmt.Errorf("it is %v", v[0]) }}
	for want, n := range map[string]*dag.Node{
		"division by zero":         dag.PowInt(zero, -1),
		"logarithm":                dag.Log(zero),
		"square root":              dag.Sqrt(minusOne),
		"not whole":                dag.Pow(minusOne, x),
		"it is -1":                 dag.After(x, dag.Require(minusOne, rule, minusOne)),
		"depends on the sign of x": dag.Step(x, true),
		"cannot stand here":        dag.Defer(nil),
	} {
		if f, err := new(exact.Evaluator).Scalar(t.Context(), n); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s is %v (%v), want an error with %q", dag.Text(n), f, err, want)
		}
	}
	wantForm(t, &exact.Evaluator{Complex: true}, dag.PowInt(dag.Sqrt(minusOne), 2), "-1")
}

// At x = -2 every kink has a known side.
func TestKinksAreResolvedBySigns(t *testing.T) {
	x := dag.Var("x")
	e := &exact.Evaluator{Obeys: holdsAt(big.NewRat(-2, 1))}
	wantForm(t, e, dag.Sqrt(dag.PowInt(x, 2)), "-x")
	wantForm(t, e, dag.Max(dag.Max(x, dag.Int(1)), dag.Max(dag.Neg(x), dag.Int(0))), "-x")
	wantForm(t, e, dag.Add(dag.Step(x, true), dag.Step(dag.Add(x, dag.Int(2)), true), dag.Step(dag.Add(x, dag.Int(2)), false)), "1")
	wantForm(t, new(exact.Evaluator), dag.Max(dag.Abs(x), dag.Int(1)), "max(abs(x), 1)")

	e = &exact.Evaluator{Obeys: holdsAt(big.NewRat(-2, 1)), Apart: true}
	wantForm(t, e, dag.Log(dag.Mul(x, dag.Sub(x, dag.Int(1)))), "log(-x) + log(1 - x)")
}

func TestNamesTurnFormsBackIntoGraphs(t *testing.T) {
	a := &dag.Input{Name: "a", Value: dag.Int(2), Tied: true}
	names := exact.Names{}
	if err := names.Learn(dag.Mul(dag.Param(a), dag.Var("x"))); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"(a + x)^2/(a - pi)", "sqrt(a)*exp(x) + log(a)*sin(x) - cos(x)", "max(abs(x), a) + x^a", "E[exp(a*z)]"} {
		wantForm(t, exact.Opaque(), names.Node(matrixtest.Expr(text)), text)
	}
	wantForm(t, new(exact.Evaluator), names.Node(matrixtest.Expr("a*x")), "2*x")
	if through := names.Node(sym.Symbol("E[exp(a*z)]")).Input.Through; len(through) != 1 || through[0] != a {
		t.Errorf("the moment depends on %v", through)
	}
	if names.Learn(dag.Var("a")) == nil || names.Learn(dag.Param(&dag.Input{Name: "a"})) == nil {
		t.Error("two things share a name")
	}
}

// pack returns formulas as the graph of a vector.
func pack(formulas []sym.Expr) *dag.Node {
	var nodes []*dag.Node
	for _, f := range formulas {
		nodes = append(nodes, exact.Names{}.Node(f))
	}
	return dag.Pack(nodes...)
}

// flow returns exp(T A) v, with rows named y0, y1, ...
func flow(matrix, vector string, T *dag.Node) *dag.Node {
	p, values := matrixtest.Parse(matrix).Sparse()
	name := func(row int) string { return fmt.Sprint("y", row) }
	return dag.Flow(p, pack(values), pack(matrixtest.Vector(vector)), T).Named(name).As(dag.Leg{To: T})
}

func integral(matrix, vector string) *dag.Node {
	p, values := matrixtest.Parse(matrix).Sparse()
	grows := func(_ int, eigenvalue complex128, _ float64) error {
		return fmt.Errorf("it grows at %v", real(eigenvalue))
	}
	return dag.Integral(p, pack(values), pack(matrixtest.Vector(vector)), dag.Int(0), grows)
}

func TestFlowsAndIntegralsAgainstTextbookForms(t *testing.T) {
	T := dag.Var("T")
	wantForm(t, new(exact.Evaluator), dag.Element(flow("0, 0; k*m, -k", "1, x", T), 1), "m + (x - m)*exp(-k*T)")
	wantForm(t, new(exact.Evaluator), dag.Element(flow("0, -w; w, 0", "1, 0", T), 1), "sin(w*T)")
	wantForm(t, new(exact.Evaluator), dag.Element(integral("-r, -w; w, -r", "1, 0"), 0), "r/(r^2 + w^2)")

	for want, n := range map[string]*dag.Node{
		"it grows at 2":                integral("2", "1"),
		"grow at the rate a^2":         integral("a^2", "1"),
		"{y0, y1, y2} have no formula": flow("0, 1, 0; 0, 0, 1; 1, 1, 0", "1, 0, 0", T),
	} {
		if f, err := new(exact.Evaluator).Scalar(t.Context(), dag.Element(n, 0)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v (%v), want an error with %q", f, err, want)
		}
	}
}

// The cubic x^3 - x - 1 has no roots that the algebra can write.
func TestUnsolvedMomentsAreEqualOnlyIfTheirEquationsAre(t *testing.T) {
	const small, large = "0, 1, 0; 0, 0, 1; 1, 1, 0", "0, 1, 0, 0; 0, 0, 1, 0; 1, 1, 0, 0; 1, 0, 0, -1"
	e := &exact.Evaluator{Unsolved: true}
	first := func(matrix, vector string, T int) sym.Expr {
		return form(t, e, dag.Element(flow(matrix, vector, dag.Int(T)), 0))
	}
	moment := first(small, "1, 0, 0", 1)
	if !moment.Equal(first(large, "1, 0, 0, 5", 1)) {
		t.Error("a row that the moment does not depend on changes it")
	}
	if moment.Equal(first(small, "1, 0, 1", 1)) || moment.Equal(first(small, "1, 0, 0", 2)) {
		t.Error("different moments have one symbol")
	}
	if _, err := new(exact.Evaluator).Scalar(t.Context(), dag.Element(flow(small, "1, 0, 0", dag.Int(1)), 0)); !errors.Is(err, exact.ErrNoForm) {
		t.Errorf("got the error %v", err)
	}
}

func TestShortenKeepsTheValue(t *testing.T) {
	const chain = "-a, 0, 0, 0; p + q, -b, 0, 0; q, p + 1, -c, 0; 1, q, p + 2, -d"
	point := sign.Point{}
	for i, name := range strings.Fields("a b c d p q S T") {
		point[name] = sym.Rat(big.NewRat(int64(i+2), 7))
	}
	number := func(f sym.Expr) float64 { return at(t, f.Substitute(point), new(big.Rat)) }
	earlier := flow(chain, "1, p, q, 1", dag.Var("S"))
	stationary := integral(chain, "1, p, q, 1")
	for name, n := range map[string]*dag.Node{
		"two dates": dag.Element(dag.Flow(earlier.Pattern, earlier.Args[0], earlier, dag.Var("T")), 2),
		"integral":  dag.Element(stationary, 3),
		"power":     dag.Add(dag.PowInt(dag.Add(dag.Exp(dag.Var("S")), dag.Element(stationary, 2)), 4), dag.Sin(dag.Var("T"))),
	} {
		var e exact.Evaluator
		whole := form(t, &e, n)
		short := e.Shorten(t.Context(), n)
		if got, want := number(short), number(whole); math.Abs(got-want) > 1e-14*math.Abs(want) {
			t.Errorf("%s: %v is %v, want %v", name, short, got, want)
		}
		if len(short.String()) > len(whole.String()) || name == "power" && 2*len(short.String()) > len(whole.String()) {
			t.Errorf("%s: %v is written as %v", name, whole, short)
		}
	}
}

// The second element divides by a - b, and the first does not.
func TestShortenKeepsOnlyTheAssumptionsThatItNeeds(t *testing.T) {
	T := dag.Var("T")
	for row, want := range []string{"[]", "[a != b]"} {
		var e exact.Evaluator
		e.Order(sign.Condition{Expr: sym.Symbol("T"), Relation: sign.Positive})
		n := dag.Element(flow("-a, 0; 1, -b", "1, 0", T), row)
		form(t, &e, n)
		e.Shorten(t.Context(), n)
		if got := fmt.Sprint(sign.Simplify(e.Assumed)); got != want {
			t.Errorf("row %d assumes %s, want %s", row, got, want)
		}
	}
}
