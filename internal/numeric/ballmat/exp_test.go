package ballmat

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// workspaces has one for each precision.
type workspaces struct {
	f64  Workspace[ball.F64]
	dd   Workspace[ball.DD]
	long Workspace[ball.Big]
}

// checkExp checks both the portable loops and those in assembly.
func checkExp[T any](t *testing.T, ar ball.Arith[T], w *Workspace[T], q problem, width float64, want []ball.Big, lost int) {
	t.Helper()
	defer func(was bool) { vectorized = was }(vectorized)
	for {
		got, err := exp(ar, w, q, width)
		if err != nil {
			t.Fatal(err)
		}
		check(t, ar, got, want, lost)
		if !vectorized || !w.flat() {
			return
		}
		vectorized = false
	}
}

func TestExpContainsRandomProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var w workspaces
	for n := range 200 {
		q := randomProblem(rng)
		want := q.slowExp()
		for _, width := range []float64{0, []float64{1e-30, 1e-15, 1e-9, 0.01}[n%4]} {
			checkExp(t, ball.Float64{}, &w.f64, q, width, want, anyLoss)
			checkExp(t, ball.DoubleDouble{}, &w.dd, q, width, want, anyLoss)
			checkExp(t, ball.Precision(100+n%100), &w.long, q, width, want, anyLoss)
		}
	}
}

func TestExpKeepsDigits(t *testing.T) {
	for _, c := range []struct {
		name string
		q    problem
		lost int
	}{
		{"benign", cir(6, 1.5, 0.04, 0.3, 0.05, 2), 10},
		{"entries of 1e-100", cir(12, 1, 1e-6, 1e-3, 0, 0.001), 10},
		{"one row", fromRows([][]float64{{-3}}, 2, 5), 2},
		{"nilpotent", fromRows([][]float64{{0, 0, 0}, {1e9, 0, 0}, {0, -1e9, 0}}, 30, 1, 0, 0), 7},
		{"unreached", fromRows([][]float64{{-1, 0, 0}, {1, -2, 0}, {0, -1, -3}}, 1, 0, 1, 0), 8},
		{"stiff triangular", fromRows([][]float64{{0, 0, 0}, {0.1, -0.1, 0}, {0, 1e12, -1e12}}, 30, 1, 0.5, 1), 12},
		{"stiff chain", cir(8, 1e9, 0.04, 10, 0.05, 30), 13},
		{"stiff cycle", fromRows([][]float64{{-1e3, 1e3}, {1, -1.1}}, 30, 1, 2), 7 + 15}, // the rate times the horizon is 2^15
		{"rotation", fromRows([][]float64{{0, -2 * math.Pi}, {2 * math.Pi, 0}}, 30.1, 1, 0), 17},
		{"badly scaled rotation", fromRows([][]float64{{0, -2e40 * math.Pi}, {2e-40 * math.Pi, 0}}, 30.1, 1, 0), 17},
		{"separate blocks", fromRows([][]float64{{-1e9, 0, 0, 0}, {0, -1, 1, 0}, {0, 1, -2, 0}, {0, 0, 0, 1}}, 3, 0, 1, 1, 1), 10},
		{"growth", fromRows([][]float64{{0, 1}, {1, 0}}, 400, 1, 0), 16},
		{"cyclic", lattice(2, 3, 0.05, 2), 10},
	} {
		t.Run(c.name, func(t *testing.T) {
			var w workspaces
			want := c.q.slowExp()
			checkExp(t, ball.Float64{}, &w.f64, c.q, 0, want, c.lost)
			checkExp(t, ball.DoubleDouble{}, &w.dd, c.q, 0, want, c.lost+5)
			checkExp(t, ball.Precision(256), &w.long, c.q, 0, want, c.lost)
		})
	}
}

// A chain of n equal rates has the Poisson probabilities as its solution. They
// underflow along the chain, and the long horizon takes several Taylor steps.
func TestExpLongChain(t *testing.T) {
	for _, c := range []struct {
		rows    int
		horizon float64
	}{{250, 0.5}, {900, 700}} {
		q := problem{p: sparse.New(), values: []float64{-1, 1}, t: c.horizon, v: make([]float64, c.rows)}
		q.v[0] = 1
		want := []ball.Big{reference.Exp(reference.Float(-q.t, 0))}
		for i := range int32(c.rows) {
			q.p.Add(i, 0)
			if i > 0 {
				q.p.Add(i-1, 1)
				want = append(want, reference.Mul(want[i-1], reference.Quo(reference.Float(q.t, 0), reference.Int(int64(i)))))
			}
			q.p.EndRow()
		}
		var w workspaces
		checkExp(t, ball.Float64{}, &w.f64, q, 0, want, anyLoss)
		checkExp(t, ball.DoubleDouble{}, &w.dd, q, 0, want, anyLoss)
		if c.horizon < 1 {
			checkExp(t, ball.Precision(1500), &w.long, q, 0, want, 12)
		} else {
			got, _ := exp(ball.Float64{}, &w.f64, q, 0)
			check(t, ball.Float64{}, got[300:], want[300:], 18)
		}
	}
}

func TestTailBound(t *testing.T) {
	for m := 1.0; m < 1e7; m = math.Ceil(m * 1.3) {
		const tau = 0.5
		theta := 0.4 * tau / math.Sqrt(m)
		sum := 0.0
		for j, term := 1.0, theta; term > 1e-20; j++ {
			term *= m * (1 + theta) / (m + j)
			sum += term
		}
		if sum > 0.7*tau {
			t.Errorf("after %g terms the tail is %g times the radius", m, sum)
		}
	}
}

func TestExpIgnoresThreadsAndHistory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	q, ar := lattice(6, 15, 0.05, 0.02), ball.Float64{}
	var w Workspace[ball.F64]
	want, _ := exp(ar, new(Workspace[ball.F64]), q, 0)
	if _, err := exp(ar, &w, cir(8, 1e9, 0.04, 10, 0.05, 30), 0); err != nil {
		t.Fatal(err)
	}
	runtime.GOMAXPROCS(3)
	if got, _ := exp(ar, &w, q, 0); !slices.Equal(got, want) {
		t.Error("the results differ")
	}
}

func TestExpRefusals(t *testing.T) {
	ar, q := ball.Float64{}, lattice(4, 6, 0.05, 2)
	w := Workspace[ball.F64]{Limit: 1000}
	if _, err := exp(ar, &w, q, 0); !errors.Is(err, ErrTooCostly) || w.Work != 0 {
		t.Errorf("over the limit: %v after %g multiply-adds", err, w.Work)
	}
	w.Limit = 0
	if _, err := exp(ball.Precision(1<<16), new(Workspace[ball.Big]), lattice(4, 7, 0.05, 1e12), 0); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("hours of work: %v", err)
	}

	q = lattice(6, 10, 0.05, 20)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	ctx = progress.With(ctx, func(string, float64) { cancel() })
	dst := make([]ball.F64, len(q.v))
	if err := Exp(ctx, ar, &w, q.p, balls(ar, q.values, 0), ar.Float(q.t, 0), dst, balls(ar, q.v, 0)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	q = cir(6, 1.5, 0.04, 0.3, 0.05, 2)
	checkExp(t, ar, &w, q, 0, q.slowExp(), 10)
}

func TestExpNotFinite(t *testing.T) {
	notFinite(t, ball.Float64{})
	notFinite(t, ball.DoubleDouble{})
	notFinite(t, ball.Precision(128))
}

func notFinite[T any](t *testing.T, ar ball.Arith[T]) {
	inf := math.Inf(1)
	for n, q := range []problem{
		fromRows([][]float64{{-1, 0}, {inf, -1}}, 1, 1, 1),
		fromRows([][]float64{{math.NaN(), 0}, {1, -1}}, 1, 1, 1),
		fromRows([][]float64{{-1, 0}, {1, -1}}, inf, 1, 1),
		fromRows([][]float64{{-1, 0}, {1, -1}}, 1, inf, 1),
		fromRows([][]float64{{-1e9, 0}, {1, -1}}, 1, inf, 1),
		fromRows([][]float64{{0, 1}, {1, 0}}, 1e12, 1, 1),
	} {
		if got, err := exp(ar, new(Workspace[T]), q, 0); err != nil || ar.Finite(got[1]) {
			t.Errorf("%d bits, problem %d: %v, %v", ar.Prec(), n, got, err)
		}
	}
}

func TestExpAtTheBottomOfTheRange(t *testing.T) {
	const ar ball.Precision = 128
	q, vanished := lattice(3, 3, 0.05, 1), ar.Exp(ar.Int(-1e12))
	for _, horizon := range []ball.Big{ar.Int(1), vanished} {
		values, v, dst := balls(ar, q.values, 0), make([]ball.Big, len(q.v)), make([]ball.Big, len(q.v))
		v[0], values[4] = ar.Int(1), vanished
		var w Workspace[ball.Big]
		if err := Exp(t.Context(), ar, &w, q.p, values, horizon, dst, v); err != nil || w.Work > 1e5 {
			t.Errorf("%v after %g multiply-adds", err, w.Work)
		}
	}
}

func TestWarmCallsDoNotAllocate(t *testing.T) {
	warm(t, ball.Float64{})
	warm(t, ball.DoubleDouble{})
}

func warm[T any](t *testing.T, ar ball.Arith[T]) {
	for n, q := range []problem{lattice(3, 3, 0.05, 2), lattice(3, 3, -0.05, 2), cir(8, 1e9, 0.04, 10, 0.05, 30)} {
		var w Workspace[T]
		values, v, dst := balls(ar, q.values, 0), balls(ar, q.v, 0), make([]T, len(q.v))
		w0 := slices.Clone(v)
		clear(w0[:1])
		if allocs := testing.AllocsPerRun(3, func() {
			err := Exp(t.Context(), ar, &w, q.p, values, ar.Float(q.t, 0), dst, v)
			err = errors.Join(err, Integrate(t.Context(), ar, &w, q.p, values, dst, w0))
			if err != nil {
				t.Fatal(err)
			}
			Apply(ar, q.p, values, dst, v)
		}); allocs > 0 {
			t.Errorf("%d bits, problem %d: %g allocations", ar.Prec(), n, allocs)
		}
	}
}
