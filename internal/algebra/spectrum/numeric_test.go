package spectrum

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

func numeric(t testing.TB, m mt.Dense, digits int) []Eigenvalue {
	t.Helper()
	p, values := m.Sparse()
	all, err := Numeric(t.Context(), p, values, digits)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestNumeric(t *testing.T) {
	for _, c := range []struct {
		matrix         string
		degree, digits int
		want           string
	}{
		{"-3,4; -1,1", 3, 10, "0 0 1, -1 0 2, -2 0 3, -3 0 4"},
		{"-1,2; -2,-1", 2, 10, "0 0 1, -1 2 1, -1 -2 1, -2 4 1, -2 0 1, -2 -4 1"},
		{"1,1e-30; 1e-30,1", 1, 32, "1.000000000000000000000000000001 0 1, 0.999999999999999999999999999999 0 1, 0 0 1"},
		{"-1e-50,pi; -pi,-1e-50", 1, 10, "0 0 1, -1e-50 3.141592654 1, -1e-50 -3.141592654 1"},
		{"0,2,0; 1,0,0; 0,0,sqrt(2)", 1, 10, "1.414213562 0 2, 0 0 1, -1.414213562 0 1"},
		{"0,1,0; 0,0,1; pi^3,-3*pi^2,3*pi", 1, 10, "3.141592654 0 3, 0 0 1"},
		{"0,1,0; 0,0,1; 2*pi,-2-2*sqrt(2)*pi,pi+2*sqrt(2)", 1, 10, "3.141592654 0 1, 1.414213562 0 2, 0 0 1"},
		{"0,1,0; 0,0,1; 2,0,0", 1, 25, "1.259921049894873164767211 0 1, 0 0 1, " +
			"-0.6299605249474365823836053 1.091123635971721403560073 1, -0.6299605249474365823836053 -1.091123635971721403560073 1"},
	} {
		var got []string
		for _, e := range numeric(t, mt.Parse(c.matrix).Power(c.degree), c.digits+3) {
			got = append(got, fmt.Sprintf("%.*g %.*g %d", c.digits, e.Re, c.digits, e.Im, e.Multiplicity))
		}
		if got := strings.Join(got, ", "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.matrix, got, c.want)
		}
	}
}

func TestHiddenJordanForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		m, want, got := mt.Zero(2+rng.IntN(9)), map[float64]int{}, map[float64]int{}
		for i := range m {
			quarters := rng.Int64N(4) - 2
			m[i][i] = sym.Rat(big.NewRat(quarters, 4))
			want[float64(quarters)/4]++
			if i > 0 {
				m[i][i-1] = sym.Int(rng.Int64N(2))
			}
		}
		for _, e := range numeric(t, m.Disguise(rng), 10) {
			if re, _ := e.Re.Float64(); e.Im.Sign() == 0 {
				got[re] = e.Multiplicity
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("%v: got %v, want %v", m, got, want)
		}
	}
}

func randomMatrix(rng *rand.Rand, n int) (mt.Dense, *mat.Dense) {
	exact, rounded := mt.Zero(n), mat.NewDense(n, n, nil)
	for k := range n * n {
		x := rng.Int64N(2001) - 1000
		exact[k/n][k%n] = sym.Rat(big.NewRat(x, 1000))
		rounded.Set(k/n, k%n, float64(x)/1000)
	}
	return exact, rounded
}

func TestAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n <= 14; n++ {
		exact, rounded := randomMatrix(rng, n)
		if n%3 == 0 {
			exact[0][1] = mt.Expr("exp(0.02)")
			rounded.Set(0, 1, math.Exp(0.02))
		}
		var eigen mat.Eigen
		if !eigen.Factorize(rounded, mat.EigenNone) {
			t.Fatal("gonum failed")
		}
		got, abscissa := numeric(t, exact, 10), math.Inf(-1)
		for _, z := range eigen.Values(nil) {
			abscissa = max(abscissa, real(z))
			if len(got) != n || !slices.ContainsFunc(got, func(e Eigenvalue) bool {
				re, _ := e.Re.Float64()
				im, _ := e.Im.Float64()
				return cmplx.Abs(complex(re, im)-z) < 1e-11 && (im == 0) == (imag(z) == 0)
			}) {
				t.Errorf("n = %d: %v is not in %v", n, z, got)
			}
		}
		p, values := exact.Sparse()
		a, err := NewAbscissa(t.Context(), p, values)
		if err != nil {
			t.Fatal(err)
		}
		lo, hi, err := a.Enclose(t.Context(), 200)
		if err != nil {
			t.Fatal(err)
		}
		width, _ := new(big.Float).Sub(hi, lo).Float64()
		if x, _ := lo.Float64(); math.Abs(x-abscissa) > 1e-11 || width > 1e-58 {
			t.Errorf("n = %d: abscissa in [%v, %v], want %v", n, lo, hi, abscissa)
		}
	}
}

func TestExactAbscissa(t *testing.T) {
	for matrix, want := range map[string]string{
		"-1,2; 1,-1":                             "sqrt(2) - 1",
		"-1,2,0; -2,-1,0; 0,0,-1":                "-1",
		"0,1,0,0; 0,0,1,0; 2,0,0,0; 0,0,1,pi/2":  "pi/2",
		"1/3,0,0; 0,1/3+1e-300,0; 0,0,1/3-1e-30": "1/3 + 1e-300",
	} {
		p, values := mt.Parse(matrix).Sparse()
		a, err := NewAbscissa(t.Context(), p, values)
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := a.Exact(); !ok || !got.Equal(mt.Expr(want)) {
			t.Errorf("%s: got %v, %v; want %s", matrix, got, ok, want)
		}
	}
}

func BenchmarkNumeric(b *testing.B) {
	dense, _ := randomMatrix(rand.New(rand.NewPCG(5, 6)), 3)
	p, values := dense.Power(10).Sparse()
	diagonal := sparse.New()
	var rates []sym.Expr
	for i := range int32(5000) {
		rates = append(rates, sym.Rat(big.NewRat(int64(-i), 7)))
		diagonal.Add(i, i)
		diagonal.EndRow()
	}
	run := func(p *sparse.Pattern, values []sym.Expr) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				if _, err := Numeric(b.Context(), p, values, 10); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
	b.Run("3x3/degree10", run(p, values))
	b.Run("diagonal5000", run(diagonal, rates))
}
