package dag_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
)

// refused checks that a graph fails with an error that holds some text.
func refused(t *testing.T, n *dag.Node, text string) error {
	t.Helper()
	v, err := value(t, n)
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("%s is %v (%v), want an error with %q", dag.Text(n), v, err, text)
	}
	return err
}

func TestRanges(t *testing.T) {
	for _, c := range []struct {
		lower, upper dag.End
		inside       []int64
		outside      map[int64]string
	}{
		{dag.End{At: dag.Int(0)}, dag.End{}, []int64{1}, map[int64]string{0: "x = 0 is outside its range (0, inf)"}},
		{dag.End{}, dag.End{At: dag.Int(2), Closed: true}, []int64{-9, 2}, map[int64]string{3: "(-inf, 2]"}},
		{dag.End{At: dag.Int(0), Closed: true}, dag.End{At: dag.Int(2)}, []int64{0, 1}, map[int64]string{-1: "[0, 2)", 2: "[0, 2)"}},
	} {
		x := func(v int64) *dag.Node {
			return dag.Param(&dag.Input{Name: "x", Value: dag.Int(int(v)), Range: dag.Interval{Lower: c.lower, Upper: c.upper}.Bounds().Interval()})
		}
		for _, want := range c.inside {
			if got, err := value(t, x(want)); err != nil || got != float64(want) {
				t.Errorf("got %v, %v, want %d", got, err, want)
			}
		}
		for v, text := range c.outside {
			refused(t, x(v), text)
		}
	}
}

// sideOf is 1 or 2 as x is positive or not, by a question to the oracle.
func sideOf(x *dag.Node) *dag.Node {
	return dag.Defer(func(e *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		sign, err := e.Sign(args[0])
		if sign > 0 {
			return dag.Int(1), err
		}
		return dag.Int(2), err
	}, x)
}

func TestExpansionFollowsItsGuards(t *testing.T) {
	in, x := param("x", 1, 1)
	n := dag.Mul(dag.Add(x, dag.Int(5)), sideOf(x))
	var program eval.Program
	for _, c := range []struct {
		x           int64
		want, slope float64
	}{{1, 6, 1}, {-1, 8, 2}, {0, 10, math.NaN()}, {3, 8, 1}} {
		program.Set(in, big.NewRat(c.x, 1))
		r, err := program.Evaluate(t.Context(), n, dag.Goal{})
		if got, _ := r.Float64(); err != nil || got != c.want {
			t.Errorf("at %d: got %v, %v, want %v", c.x, got, err, c.want)
		}
		// At zero the expansion relies on a coincidence, so it has no slope.
		r, err = program.Evaluate(t.Context(), dag.Diff(n, in), dag.Goal{})
		if got, _ := r.Float64(); (err != nil) != math.IsNaN(c.slope) || err == nil && got != c.slope {
			t.Errorf("at %d: the slope is %v, %v, want %v", c.x, got, err, c.slope)
		}
	}
}

func TestDerivativesFollowTiesAndRefuseKinks(t *testing.T) {
	in, a := param("a", 3, 1)
	b := dag.Param(&dag.Input{Name: "b", Value: dag.PowInt(a, 2), Tied: true})
	if got, err := value(t, dag.Diff(dag.Mul(a, b), in)); err != nil || got != 27 {
		t.Errorf("the slope of a^3 at 3 is %v, %v", got, err)
	}
	gap := dag.Sub(a, dag.Int(3))
	for _, n := range []*dag.Node{dag.Abs(gap), dag.Min(a, dag.Int(3)), dag.Step(gap, true)} {
		refused(t, dag.Diff(n, in), "kink")
	}
	moment := dag.Param(&dag.Input{Name: "E[exp(b*z)]", Through: []*dag.Input{b.Input}})
	refused(t, dag.Diff(moment, in), "have no law")
}

func TestWhatIsNoNumber(t *testing.T) {
	state := dag.State("X", &dag.Input{Name: "X(0)"}, dag.Int(1))
	_, zero := param("zero", 0, 1)
	refused(t, dag.Exp(state), "future value of X")
	refused(t, dag.Var("X"), "X needs a date")
	refused(t, dag.Var(dag.TimeName), "the time t has no value")
	refused(t, dag.Add(dag.Inf(), dag.Int(1)), "inf stands only")
	refused(t, dag.Exp(dag.Inf()), "inf stands only")
	refused(t, dag.Quo(dag.Int(1), dag.Int(0)), "division by zero")
	refused(t, dag.Times(dag.Int(0), dag.PowInt(zero, -1)), "division by zero")
	refused(t, dag.PowInt(dag.Int(3), 1<<30), "limit")
	refused(t, dag.Pow(zero, dag.PowInt(dag.Int(2), 40)), "limit")

	unset := &dag.Input{Name: "unset"}
	tied := dag.Param(&dag.Input{Name: "tied", Value: dag.Exp(dag.Param(unset))})
	if err := refused(t, tied, "unset has no value"); !dag.IsMissing(err) || dag.Missing(dag.Add(zero, tied)) != unset || dag.Missing(zero) != nil {
		t.Error("the missing value is not found")
	}
}

func TestErrorsKeepTheInnermostLabel(t *testing.T) {
	_, x := param("x", -1, 1)
	for _, fault := range []*dag.Node{dag.Log(x), dag.Invalid(errors.New("the logarithm"))} {
		err := refused(t, dag.Labeled(dag.Exp(dag.Labeled(fault, 7)), 9), "logarithm")
		if e, ok := errors.AsType[*dag.LabeledError](err); !ok || e.Label != 7 {
			t.Errorf("got %#v", err)
		}
	}
	a, b := errors.New("a"), errors.New("b")
	if leaves := dag.Leaves(errors.Join(errors.Join(a), dag.Hint(b, "advice"))); len(leaves) != 2 || leaves[0] != a || !errors.Is(leaves[1], b) {
		t.Errorf("got %v", leaves)
	}
}

func TestExpansionStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := dag.NewExpander(nil).Run(ctx, sideOf(dag.Int(1))); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
