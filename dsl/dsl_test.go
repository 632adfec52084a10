package dsl_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/simulate"
)

func errorOf[T any](_ T, err error) error { return err }

func TestZeroModelsFail(t *testing.T) {
	ctx := t.Context()
	for _, m := range []*dsl.Model{nil, {}} {
		for name, err := range map[string]error{
			"Check":     errorOf(m.Check(ctx)),
			"Claims":    errorOf(m.Claims(ctx)),
			"Fit":       errorOf(m.Fit(ctx, &dsl.Table{}, dsl.FitOptions{})),
			"Formula":   errorOf(m.Formula(ctx, "a")),
			"Locate":    m.Locate(errors.New("any")),
			"Market":    errorOf(m.Market().Decay().Eval(ctx)),
			"Matrix":    errorOf(m.Matrix(ctx, 1)),
			"Param":     errorOf(m.Param("a")),
			"Process":   errorOf(m.Process().Initial("X").Eval(ctx)),
			"ReadTable": errorOf(m.ReadTable("", nil, dsl.TableOptions{})),
			"Result":    errorOf(m.Result("a")),
			"Run":       errorOf(m.Run(ctx, dsl.RunOptions{})),
			"Sweep":     errorOf(m.Sweep(dsl.SweepOptions{})),
			"Sweep.Run": errorOf(new(dsl.Sweep).Run(ctx, nil)),
			"Validate":  m.Validate(ctx),
			"With":      errorOf(m.With(ctx)),
		} {
			if err == nil {
				t.Errorf("%s gives no error", name)
			}
		}
		if len(m.Name())+len(m.File())+len(m.Results())+len(m.Inputs())+len(m.Factors())+len(m.Diagnostics())+len(m.Warnings(ctx)) > 0 {
			t.Error("a zero model has contents")
		}
	}
}

func TestBadArguments(t *testing.T) {
	ctx := t.Context()
	m := loadSquareRoot()
	vary := func(axes ...dsl.Axis) error { return errorOf(m.Sweep(dsl.SweepOptions{Vary: axes})) }
	table := &dsl.Table{Dates: []string{"1"}, Columns: []string{"long"}, Values: [][]float64{{1}}}
	for i, err := range []error{
		errorOf(dsl.Compile(ctx, "", nil, dsl.Options{Monomials: -1})),
		errorOf(m.With(ctx, dsl.Set("kapa", 1))),
		errorOf(m.With(ctx, dsl.Set("kappa", math.NaN()))),
		errorOf(m.Run(ctx, dsl.RunOptions{Digits: -1})),
		errorOf(m.Run(ctx, dsl.RunOptions{Results: []string{"none"}})),
		errorOf(m.Matrix(ctx, -1)),
		vary(),
		vary(dsl.Axis{Name: "kappa"}),
		vary(dsl.Among("kappa", 1, math.Inf(1))),
		vary(dsl.Between("kappa", math.NaN(), 1, 3)),
		vary(dsl.Among("kappa", 1), dsl.Among("kappa", 2)),
		errorOf(m.Sweep(dsl.SweepOptions{Vary: []dsl.Axis{dsl.Among("v", 1)}, Shard: dsl.Shard{Index: 3, Count: 2}})),
		errorOf(m.ReadTable("", nil, dsl.TableOptions{Decimal: ';'})),
		errorOf(m.Fit(ctx, nil, dsl.FitOptions{})),
		errorOf(m.Fit(ctx, table, dsl.FitOptions{Free: []string{"v"}, Latent: []string{"v"}})),
		errorOf(m.Fit(ctx, table, dsl.FitOptions{Weights: map[string]float64{"short": 2}})),
	} {
		if !errors.Is(err, dsl.ErrArgument) {
			t.Errorf("case %d: the error is %v", i, err)
		}
	}
}

func TestOtherValuesReachPathsAndLeaveTheModel(t *testing.T) {
	m := modeltest.Load(t, "param a = 1 in (0, inf), b = 2*a; factor X = 0; dX = b dt")
	changed, err := m.With(t.Context(), dsl.Set("a", 3))
	if err != nil {
		t.Fatal(err)
	}
	changed, err = changed.With(t.Context(), dsl.Set("X", 10))
	if err != nil {
		t.Fatal(err)
	}
	for model, want := range map[*dsl.Model]float64{m: 2, changed: 16} {
		got := math.NaN()
		err := simulate.Paths(t.Context(), model.Process(), simulate.Settings{Dates: []float64{1}, Paths: 1}, func(_ int, values [][]float64) error {
			got = values[0][0]
			return nil
		})
		if err != nil || !(math.Abs(got-want) < 1e-12) {
			t.Errorf("the path ends at %v with the error %v, want %v", got, err, want)
		}
	}
	_, err = m.With(t.Context(), dsl.Set("a", -1))
	if e, ok := errors.AsType[*dsl.Error](err); !ok || e.Problems[0].Line != 1 {
		t.Errorf("a value out of range gives %v", err)
	}
}

func TestRunLocatesAndExplains(t *testing.T) {
	m := modeltest.Load(t, "param a = 0; factor X = 1; dX = -X dt; let inverse = 1/a; show bad = inverse + 1; show good = E[X(1)]")
	run, err := m.Run(t.Context(), dsl.RunOptions{Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	e, ok := errors.AsType[*dsl.Error](m.Locate(run.Values[0].Err))
	if !ok || e.Problems[0].Line != 4 || !slices.Equal(e.Diagnostics, run.Diagnostics) {
		t.Errorf("the error is %v, and the diagnostics are %v", e, run.Diagnostics)
	}
	if steps := run.Values[1].Explanation.Steps; len(steps) != 1 || steps[0].What != "the mean of X(1)" {
		t.Errorf("the steps are %+v", steps)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Run(ctx, dsl.RunOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

// Only the second date needs a negative theta, which breaks the state space.
func TestFitFlagsEachDate(t *testing.T) {
	table := &dsl.Table{Dates: []string{"mon", "tue", "wed"}, Columns: []string{"long"}, Values: [][]float64{{0.05}, {-0.05}, {0.02}}}
	fit, err := loadSquareRoot().Fit(t.Context(), table, dsl.FitOptions{Latent: []string{"theta"}})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([][]string{nil, {"the condition state-space fails"}, nil}, fit.DateWarnings); diff != "" {
		t.Error(diff)
	}
	if len(fit.ModelWarnings) != 1 || !strings.HasPrefix(fit.ModelWarnings[0], "on tue, the condition state-space fails: ") {
		t.Errorf("the warnings are %q", fit.ModelWarnings)
	}
}

// Twenty paths say little about a tail, and the price warns of that.
func TestFitKeepsTheWarningsOfItsQuotes(t *testing.T) {
	m := modeltest.Load(t, "param a = 1; factor X = 1; brownian W; dX = X dW; show tail = a*E[max(X(1) - 3, 0)] with method = mc, paths = 20, steps = 1")
	run, err := m.Run(t.Context(), dsl.RunOptions{})
	if err != nil || len(run.Values[0].Warnings()) == 0 {
		t.Fatalf("the run has no warning, and the error %v", err)
	}
	fit, err := m.Fit(t.Context(), &dsl.Table{Dates: []string{"1"}, Columns: []string{"tail"}, Values: [][]float64{{0.1}}}, dsl.FitOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if want := "tail: " + run.Values[0].Warnings()[0]; !slices.Contains(fit.ModelWarnings, want) {
		t.Errorf("the warnings are %q, want %q", fit.ModelWarnings, want)
	}
}

func TestNilSweepHasNoNames(t *testing.T) {
	var s *dsl.Sweep
	if s.Varied() != nil || s.Results() != nil {
		t.Errorf("it varies %v for %v", s.Varied(), s.Results())
	}
}

func TestNumbersTooLargeForFloat64AreNotTakenForZero(t *testing.T) {
	ctx := t.Context()
	m, err := dsl.Load(ctx, "", []byte("param a = 1 in [-1e400, 1e400]\nshow huge = -a*1e400\nshow twice = 2*a"))
	if err != nil {
		t.Fatal(err)
	}
	run, err := m.Run(ctx, dsl.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if value, _ := run.Values[0].Float64(); !math.IsInf(value, -1) {
		t.Errorf("-1e400 is %v", value)
	}
	fit := func(column string) (*dsl.Fit, error) {
		table := &dsl.Table{Dates: []string{"1"}, Columns: []string{column}, Values: [][]float64{{6}}}
		return m.Fit(ctx, table, dsl.FitOptions{Free: []string{"a"}})
	}
	if _, err := fit("huge"); err == nil || !strings.Contains(err.Error(), "huge is -Inf") {
		t.Errorf("a fit to it gives the error %v", err)
	}
	if f, err := fit("twice"); err != nil || math.Abs(f.Parameters[0].Value-3) > 1e-9 {
		t.Errorf("a fit within a huge range gives %+v, %v", f, err)
	}
}
