package ballmat

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

func TestIntegrateRandomProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var w workspaces
	for range 150 {
		n := 1 + rng.IntN(6)
		a, rows, v := mat.NewDense(n, n, nil), make([][]float64, n), make([]float64, n)
		signed := rng.IntN(3) > 0
		for i := range n {
			rows[i], v[i] = a.RawRowView(i), rng.NormFloat64()
			for range 3 {
				x := rng.NormFloat64()
				if !signed {
					x = math.Abs(x)
				}
				rows[i][rng.IntN(n)] = x
			}
			rows[i][i] = 0.2 - 3*rng.Float64()
		}
		var eigen mat.Eigen
		eigen.Factorize(a, mat.EigenNone)
		stable := !slices.ContainsFunc(eigen.Values(nil), func(z complex128) bool { return real(z) >= 0 })
		q := fromRows(rows, 0, v...)
		checkIntegral(t, ball.Float64{}, &w.f64, q, stable, 30)
		checkIntegral(t, ball.DoubleDouble{}, &w.dd, q, stable, 34)
		checkIntegral(t, ball.Precision(192), &w.long, q, stable, 30)
	}
}

func checkIntegral[T any](t *testing.T, ar ball.Arith[T], w *Workspace[T], q problem, stable bool, lost int) {
	t.Helper()
	got, err := integrate(ar, w, q, 0)
	if !stable {
		if u, ok := errors.AsType[*UnstableError](err); !ok || !u.Certain || u.Re < 0 {
			t.Fatalf("%d bits: got %v, want a certain instability", ar.Prec(), err)
		}
		return
	}
	if err != nil {
		t.Fatalf("%d bits: %v", ar.Prec(), err)
	}
	want := q.slowSolve()
	check(t, ar, got, want, lost)
	got, err = integrate(ar, w, q, 1e-9)
	if err == nil {
		check(t, ar, got, want, anyLoss)
	}
}

func TestIntegrateHardBlocks(t *testing.T) {
	for _, c := range []struct {
		name string
		q    problem
		lost int
	}{
		{"lightly damped", fromRows([][]float64{{-1e-3, -6}, {6, -1e-3}}, 0, 1, 1), 25},
		{"zero on the diagonal", fromRows([][]float64{{0, 1}, {-4, -1}}, 0, 1, 1), 14},
		{"badly scaled", fromRows([][]float64{{-1, -3e40}, {3e-40, -1}}, 0, 1, 0), 14},
		{"tiny entries", fromRows([][]float64{{-1, 1}, {1e-109, -1}}, 0, 1, 0), 4},
	} {
		t.Run(c.name, func(t *testing.T) {
			var w workspaces
			checkIntegral(t, ball.Float64{}, &w.f64, c.q, true, c.lost)
			checkIntegral(t, ball.DoubleDouble{}, &w.dd, c.q, true, c.lost+5)
			checkIntegral(t, ball.Precision(192), &w.long, c.q, true, c.lost)
		})
	}
}

// The residual of a solution with large blocks must contain zero, and little else.
func TestIntegrateLargeBlocks(t *testing.T) {
	ar := ball.Float64{}
	for _, q := range []problem{lattice(4, 10, 0.05, 0), lattice(4, 8, -0.05, 0), lattice(4, 6, -2, 0), lattice(10, 5, -0.05, 0)} {
		q.v[0] = 0
		x, err := integrate(ar, new(Workspace[ball.F64]), q, 0)
		if err != nil {
			t.Fatal(err)
		}
		residual := make([]ball.F64, len(x))
		Apply(ar, q.p, balls(ar, q.values, 0), residual, x)
		for i, r := range residual {
			if math.Abs(r.Mid+q.v[i]) > r.Rad || r.Rad > 1e-7*(q.v[i]+math.Abs(x[i].Mid)) {
				t.Fatalf("%d rows: row %d has the residual %g ± %g", len(x), i, r.Mid+q.v[i], r.Rad)
			}
		}
	}
}

// On a cycle, each term of Jacobi's series is zero in all rows but one.
func TestIntegrateCycle(t *testing.T) {
	const n = 600
	q := problem{p: sparse.New(), values: []float64{-1, -0.75}, v: make([]float64, n)}
	q.v[0] = 1
	want, ratio := []ball.Big{reference.Int(1)}, reference.Float(q.values[1], 0)
	for i := range int32(n) {
		q.p.Add(i, 0)
		q.p.Add((i+n-1)%n, 1)
		q.p.Add((i+1)%n, 2)
		q.p.EndRow()
		want = append(want, reference.Mul(want[i], ratio))
	}
	for i := range n {
		want[i] = reference.Quo(want[i], reference.Sub(reference.Int(1), want[n]))
	}
	q.values = append(q.values, 0)
	var w Workspace[ball.F64]
	got, err := integrate(ball.Float64{}, &w, q, 0)
	if err != nil {
		t.Fatal(err)
	}
	check(t, ball.Float64{}, got, want[:n], 12)
	if len(w.solver.pivots) > 0 {
		t.Error("the block was eliminated")
	}
}

// At this precision Jacobi's series would cost more than an elimination, so two methods are compared.
func TestIntegrateDominantBlocks(t *testing.T) {
	q := lattice(8, 4, 0.005, 0)
	q.v[0] = 0
	exact, err := integrate(ball.Precision(400), new(Workspace[ball.Big]), q, 0)
	if err != nil {
		t.Fatal(err)
	}
	got, err := integrate(ball.Float64{}, new(Workspace[ball.F64]), q, 0)
	if err != nil {
		t.Fatal(err)
	}
	check(t, ball.Float64{}, got, exact, 9)
}

func TestIntegrateVerdicts(t *testing.T) {
	for _, c := range []struct {
		name  string
		q     problem
		width float64
		want  *UnstableError
	}{
		{"unreached growth", fromRows([][]float64{{2, 0}, {1, -1}}, 0, 0, 1), 0, nil},
		{"reached growth", fromRows([][]float64{{-1, 0}, {1, 2}}, 0, 1, 0), 0, &UnstableError{[]int32{1}, 2, 0, true}},
		{"constant", fromRows([][]float64{{0}}, 0, 1), 0, &UnstableError{[]int32{0}, 0, 0, true}},
		{"rotation", fromRows([][]float64{{0, -2}, {2, 0}}, 0, 1, 0), 0, &UnstableError{[]int32{0, 1}, 0, 2, true}},
		{"conserved", fromRows([][]float64{{-1, 1}, {2, -2}}, 0, 1, 0), 0, &UnstableError{[]int32{0, 1}, 0, 0, true}},
		{"nearly conserved", fromRows([][]float64{{-1, 1}, {2, -2}}, 0, 1, 0), 1e-12, &UnstableError{[]int32{0, 1}, 0, 0, false}},
		{"neutral", fromRows([][]float64{{-1, -1}, {-2, -2}}, 0, 1, 0), 0, &UnstableError{[]int32{0, 1}, 0, 0, false}},
	} {
		_, err := integrate(ball.Float64{}, new(Workspace[ball.F64]), c.q, c.width)
		got, _ := errors.AsType[*UnstableError](err)
		if (err == nil) != (c.want == nil) || err != nil && (got == nil || got.Certain != c.want.Certain ||
			!slices.Equal(got.Rows, c.want.Rows) || math.Hypot(got.Re-c.want.Re, got.Im-c.want.Im) > 1e-9) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
}

func TestIntegrateSplitsAtZeroTerms(t *testing.T) {
	q := fromRows([][]float64{{-1, 1}, {1, 2}}, 0, 1, 0)
	var w Workspace[ball.F64]
	if _, err := integrate(ball.Float64{}, &w, q, 0); err == nil {
		t.Error("no error for the coupled block")
	}
	q.values[2] = 0
	if got, err := integrate(ball.Float64{}, &w, q, 0); err != nil || !slices.Equal(got, []ball.F64{{Mid: 1}, {}}) {
		t.Errorf("got %v, %v", got, err)
	}
}
