package spectrum

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/roots"
	"github.com/polyjump/polyjump/internal/support/limit"
	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

// checkChains tests v_k A = l v_k + v_(k-1) exactly, modulo the polynomial of l, and
// returns the lengths of the chains of each factor, the longest first.
func checkChains(t *testing.T, m mt.Dense) (lengths [][]int) {
	t.Helper()
	p, values := m.Sparse()
	spaces, err := SymbolicVectors(t.Context(), p, values)
	if err != nil {
		t.Fatalf("%v: %v", m, err)
	}
	total := 0
	for _, s := range spaces {
		var own []int
		for _, chain := range s.Chains {
			if lead := chain[0][0].Value; lead.compare(Poly{sym.Int(1)}) != 0 {
				t.Errorf("%v: an eigenvector leads with %v", m, lead)
			}
			for k, v := range chain {
				gap := make([]Poly, len(m))
				for _, c := range v {
					for j, a := range m[c.Place] {
						gap[j] = gap[j].addProduct(c.Value, Poly{a})
					}
					gap[c.Place] = gap[c.Place].subProduct(c.Value, linear(sym.Expr{}))
				}
				if k > 0 {
					for _, c := range chain[k-1] {
						gap[c.Place] = gap[c.Place].subProduct(c.Value, Poly{sym.Int(1)})
					}
				}
				for j, x := range gap {
					if _, rest := x.divide(s.Poly); len(rest) > 0 {
						t.Errorf("%v: vector %d for the roots of %v is off by %v at %d", m, k, s.Poly, rest, j)
					}
				}
			}
			own = append(own, len(chain))
			total += len(chain) * s.Poly.Degree()
		}
		slices.SortFunc(own, func(a, b int) int { return b - a })
		lengths = append(lengths, own)
	}
	if total != len(m) {
		t.Errorf("%v has %d vectors", m, total)
	}
	return lengths
}

func TestChains(t *testing.T) {
	for _, c := range []struct {
		matrix string
		degree int
		want   string
	}{
		{"a,b; c,d", 2, "[[1] [1] [1] [1]]"},
		{"-a,b; -b,-a", 3, "[[1] [1] [1] [1] [1] [1]]"},
		{"a,0; 0,a", 2, "[[1] [1 1] [1 1 1]]"},
		{"a,0; b,a", 3, "[[1] [2] [3] [4]]"},
		{"-3*a,4*a; -a,a", 3, "[[1] [2] [3] [4]]"},
		{"0,0,0; 1,0,0; 0,1,0", 2, "[[5 3 1 1]]"}, // the square of a block of 3 has blocks of 5 and 1
		{"0,1,0; 0,0,1; 1,a,0", 2, "[[1] [1] [1] [1]]"},
		{"0,1,0,0; -1,0,0,0; 1,0,0,1; 0,1,-1,0", 1, "[[1] [2]]"},
		{"0,1,0,0; 0,0,1,0; 0,0,0,1; -4,0,4,0", 1, "[[1] [2]]"},
		{general3, 1, "[[1] [1]]"},
	} {
		if got := fmt.Sprint(checkChains(t, mt.Parse(c.matrix).Power(c.degree))); got != c.want {
			t.Errorf("%s: got chains of %s, want %s", c.matrix, got, c.want)
		}
	}
}

// A Jordan form in disguise comes out with its own blocks, and a basis.
func TestRandomJordanForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	for range 100 {
		var diagonal, below []int64
		var want []int
		for len(diagonal) < 7 {
			size, value := 1+rng.IntN(3), rng.Int64N(2)
			want = append(want, size)
			for k := range size {
				diagonal = append(diagonal, value)
				below = append(below, int64(min(k, 1)))
			}
		}
		n := len(diagonal)
		m := make(mt.Dense, n)
		for i := range m {
			m[i] = make([]sym.Expr, n)
			m[i][i] = sym.Int(diagonal[i])
			if i > 0 {
				m[i][i-1] = sym.Int(below[i])
			}
		}
		for range rng.IntN(14) { // elementary similarities, most of which keep it triangular
			i, j, c := rng.IntN(n), rng.IntN(n), sym.Int(rng.Int64N(5)-2)
			if i == j || i < j && rng.IntN(3) > 0 {
				continue
			}
			for k := range n {
				m[i][k] = m[i][k].Add(c.Mul(m[j][k]))
			}
			for k := range n {
				m[k][j] = m[k][j].Sub(c.Mul(m[k][i]))
			}
		}
		got := slices.Concat(checkChains(t, m)...)
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Fatalf("%v: got chains of %v, want %v", m, got, want)
		}
		var rows []float64
		for _, s := range numericVectors(t, m, 0) {
			for _, v := range slices.Concat(s.Chains...) {
				row := make([]float64, n)
				for _, c := range v {
					row[c.Place], _ = c.Value.Re.Float64()
				}
				rows = append(rows, row...)
			}
		}
		if mat.Cond(mat.NewDense(n, n, rows), 2) > 1e12 {
			t.Fatalf("%v: the vectors are no basis", m)
		}
	}
}

func numericVectors(t *testing.T, m mt.Dense, digits int) []NumericSpace {
	t.Helper()
	p, values := m.Sparse()
	spaces, err := NumericVectors(t.Context(), p, values, digits)
	if err != nil {
		t.Fatalf("%v: %v", m, err)
	}
	return spaces
}

// The discs are narrow, hold those of more digits, and satisfy the equation.
func TestVectorsAreEnclosed(t *testing.T) {
	for _, text := range []string{
		"1,2,3; -1,0,1/3; 2,1,-5",
		"0,1,0; 0,0,1; 1,pi,0",
		"0,1,0; 0,0,1; 1e-40,-1e20,1e20",
		"0,1,0; 2,0,0; 1,1,sqrt(2)",
		"-1,2; -3,-1/7",
	} {
		m := mt.Parse(text).Power(2)
		coarse, fine := numericVectors(t, m, 17), numericVectors(t, m, 90)
		count := 0
		for i, s := range coarse {
			for c, chain := range s.Chains {
				count += len(chain)
				for k, v := range chain {
					for j, x := range v {
						if !x.Value.Within(56) || !x.Value.Meets(fine[i].Chains[c][k][j].Value) {
							t.Errorf("%s: component %v is wide or wrong", text, x.Value)
						}
					}
				}
				checkResidual(t, m, fine[i].Disc, fine[i].Chains[c][0])
			}
		}
		if count != len(m) {
			t.Errorf("%s has %d vectors", text, count)
		}
	}
}

// checkResidual tests that v A - l v is below 1e-80 of the terms that it is made of.
func checkResidual(t *testing.T, m mt.Dense, l roots.Disc, v []Component[roots.Disc]) {
	t.Helper()
	midpoint := func(d roots.Disc) sym.Expr {
		re, _ := d.Re.Rat(nil)
		im, _ := d.Im.Rat(nil)
		return Root{sym.Rat(re), sym.Rat(im)}.Expr()
	}
	size := func(x sym.Expr) *big.Float {
		re, im := x.ReIm()
		d, err := Root{re, im}.disc(8)
		if err != nil {
			t.Fatal(err)
		}
		return new(big.Float).Add(d.Re.Abs(d.Re), d.Im.Abs(d.Im))
	}
	for j := range m {
		var gap sym.Expr
		scale := new(big.Float)
		for _, c := range v {
			factors := []sym.Expr{m[c.Place][j]}
			if int(c.Place) == j {
				factors = append(factors, midpoint(l).Neg())
			}
			for _, a := range factors {
				term := midpoint(c.Value).Mul(a)
				gap = gap.Add(term)
				scale.Add(scale, size(term))
			}
		}
		if size(gap).Cmp(scale.Mul(scale, big.NewFloat(1e-80))) > 0 {
			t.Errorf("%v: the residual at %d is %v", m, j, size(gap))
		}
	}
}

// The roots of x^2 - 2 need vectors of different forms here.
func TestFieldThatSplits(t *testing.T) {
	m := mt.Parse("0,1,0,0; 2,0,0,0; sqrt(2),1,0,1; 0,0,2,0")
	var lengths []int
	for _, s := range numericVectors(t, m, 90) {
		for _, chain := range s.Chains {
			lengths = append(lengths, len(chain))
			checkResidual(t, m, s.Disc, chain[0])
		}
	}
	if fmt.Sprint(lengths) != "[2 1 1]" {
		t.Errorf("got chains of %v", lengths)
	}
	p, values := m.Sparse()
	if _, err := SymbolicVectors(t.Context(), p, values); err == nil || !strings.Contains(err.Error(), "differ in form") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestVectorsAreRefused(t *testing.T) {
	p, values := mt.Parse("1,0; a,2").Sparse()
	if _, err := NumericVectors(t.Context(), p, values, 0); err == nil || !strings.Contains(err.Error(), "depends on a") {
		t.Errorf("got %v, want the symbol without a value", err)
	}
	m, err := newTriangular(t.Context(), p, values)
	if err != nil {
		t.Fatal(err)
	}
	m.work = limit.VectorWork
	if _, err := m.chainsOf(t.Context(), Merge(m.blocks)[1]); !errors.Is(err, errVectorWork) {
		t.Errorf("got %v, want the limit", err)
	}
}
