package spectrum

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/support/limit"
	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

const general3 = "a,b,c; d,e,f; g,h,k"

func groupsOf(t testing.TB, m mt.Dense) []Group {
	t.Helper()
	p, values := m.Sparse()
	blocks, err := Symbolic(t.Context(), p, values)
	if err != nil {
		t.Fatal(err)
	}
	return Merge(blocks)
}

func TestEigenvalueFormulas(t *testing.T) {
	for _, c := range []struct {
		matrix string
		degree int
		want   string // with multiplicity
	}{
		{"-a,b; b,-a", 2, "0, b-a, -a-b, -2*a, 2*b-2*a, -2*a-2*b"},
		{"-3*a,4*a; -a,a", 2, "0, -a, -a, -2*a, -2*a, -2*a"},
		{"-a,a; b,-b", 1, "0, 0, -a-b"},
		{"0,a^2; b^2,0", 1, "0, a*b, -a*b"},
		{"0,pi^2; 1,0", 1, "0, pi, -pi"},
		{"0,b; c,0", 3, "0, 0, sqrt(b*c), sqrt(b*c), -sqrt(b*c), -sqrt(b*c), 2*sqrt(b*c), -2*sqrt(b*c), 3*sqrt(b*c), -3*sqrt(b*c)"},
		{"0,1,0; 0,0,1; -a*b*c,-a*b-b*c-a*c,-a-b-c", 1, "0, -a, -b, -c"},
		{"0,1; -a/(1+b),-a-1/(1+b)", 1, "0, -a, -1/(1+b)"},
		{"-2*a,a,a; a,-2*a,a; b,b,-2*b", 1, "0, 0, -3*a, -a-2*b"},
	} {
		want := mt.Vector(c.want)
		for _, g := range groupsOf(t, mt.Parse(c.matrix).Power(c.degree)) {
			roots, _ := g.Poly.Roots(nil)
			for _, r := range slices.Repeat(roots, g.Multiplicity) {
				if i := slices.IndexFunc(want, r.Expr().Equal); i >= 0 {
					want = slices.Delete(want, i, i+1)
				} else {
					t.Errorf("%s: unexpected eigenvalue %v", c.matrix, r.Expr())
				}
			}
		}
		if len(want) > 0 {
			t.Errorf("%s: missing %v", c.matrix, want)
		}
	}
}

func TestFormulasAreRoots(t *testing.T) {
	for matrix, degree := range map[string]int{
		"a,b; c,d": 5,
		"0,2,0,0,0,0; 1,0,0,0,0,0; 0,0,0,a,0,0; 0,0,1,0,0,0; 0,0,0,0,0,pi; 0,0,0,0,-pi,0": 3,
		"a,b,0,0; c,d,0,0; 1,0,0,w; 0,0,-w,0":                                             2,
		"0,1,0,0; -a,0,b,0; 0,0,0,1; b,0,-c,0":                                            1,
		"0,1,0,0; 0,0,1,0; 0,0,0,1; -1,0,0,0":                                             1,
		"0,2*pi,0,0; -2*pi,0,0,0; 0,0,0,w; 0,0,-w,0":                                      3,
		"-1,2,0,0; 1,-1,0,0; 0,0,-3,1/2; 0,0,-7/3,-1/5":                                   3,
	} {
		m := mt.Parse(matrix).Power(degree)
		count := 0
		for _, g := range groupsOf(t, m) {
			roots, _ := g.Poly.Roots(nil)
			product := Poly{sym.Int(1)}
			for _, r := range roots {
				product = product.mul(linear(r.Expr()))
			}
			if rest := product.subProduct(g.Poly, Poly{sym.Int(1)}); len(rest) > 0 {
				t.Errorf("%s: the roots of %v are not %v", matrix, g.Poly, roots)
			}
			count += len(roots) * g.Multiplicity
		}
		if count != len(m) {
			t.Errorf("%s: %d eigenvalues for %d rows", matrix, count, len(m))
		}
	}
}

func TestGeneralDriftFactorsByOrbit(t *testing.T) {
	var degrees []int
	for _, g := range groupsOf(t, mt.Parse(general3).Power(2)) {
		degrees = append(degrees, g.Poly.Degree())
	}
	if want := []int{1, 3, 3, 3}; !slices.Equal(degrees, want) {
		t.Errorf("degrees %v, want %v", degrees, want)
	}
}

func TestRefusals(t *testing.T) {
	cycle := mt.Zero(limit.BlockRows + 1)
	for i := range cycle {
		cycle[i][(i+1)%len(cycle)] = sym.Int(1)
	}
	p, values := cycle.Sparse()
	var limit *LimitError
	if _, err := Symbolic(t.Context(), p, values); !errors.As(err, &limit) {
		t.Errorf("a long cycle: %v", err)
	}
	p, values = mt.Parse("a,1; 1,0").Sparse()
	if _, err := Numeric(t.Context(), p, values, 10); err == nil {
		t.Error("numbers for a symbol")
	}
	for _, entry := range []string{"log(3 - pi)", "sqrt(-1)", "1/0"} {
		p, values := mt.Parse(entry).Sparse()
		if _, err := Numeric(t.Context(), p, values, 10); err == nil {
			t.Errorf("numbers for %s", entry)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Symbolic(ctx, p, values); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		matrix, claimed string
		extra           []int
		missing         int
		certain         bool
	}{
		{"-a,b; b,-a", "0, b-a, -a-b, b-a", nil, 0, false},
		{"-a,b; b,-a", "0, abs(b)-a, -a-abs(b)", nil, 0, false},
		{"-a,b; b,-a", "0, -a", []int{1}, 2, false},
		{"0,b; c,0", "0, sqrt(b*c), -sqrt(b*c)", nil, 0, false},
		{"0,b; c,0", "0, sqrt(b*c)", nil, 1, false},
		{"0,2; 1,0", "0, sqrt(2)", nil, 1, true},
		{"0,2; 1,0", "0, sqrt(2), -sqrt(2), sqrt(2)+1e-30", []int{3}, 0, true},
		{"0,1,0; 0,0,1; 1,1,0", "0, 1", []int{1}, 1, true},
	} {
		p, values := mt.Parse(c.matrix).Power(1).Sparse()
		d, err := Compare(t.Context(), p, values, mt.Vector(c.claimed))
		if err != nil || d.Certain != c.certain || !slices.Equal(d.Extra, c.extra) || len(d.Missing) != c.missing {
			t.Errorf("%s against %s: %+v, %v", c.matrix, c.claimed, d, err)
		}
	}
}

func TestHiddenEqualityIsNotRefuted(t *testing.T) {
	p, values := mt.Parse("1 + sqrt(2)").Sparse()
	if d, err := Compare(t.Context(), p, values, mt.Vector("sqrt(3 + 2*sqrt(2))")); err != nil || d.Certain {
		t.Errorf("%+v, %v", d, err)
	}
}

func ExampleSymbolic() {
	p, values := mt.Parse("-1,3; -3,-1").Power(2).Sparse()
	blocks, _ := Symbolic(context.Background(), p, values)
	for _, g := range Merge(blocks) {
		roots, _ := g.Poly.Roots(nil)
		fmt.Println(g.Rows, roots)
	}
	// Output:
	// [0] [{0 0}]
	// [1 2] [{-1 3} {-1 -3}]
	// [3 4 5] [{-2 0}]
	// [3 4 5] [{-2 6} {-2 -6}]
}

func BenchmarkSymbolic(b *testing.B) {
	for name, m := range map[string]mt.Dense{
		"3x3/degree3":  mt.Parse(general3).Power(3),
		"2x2/degree12": mt.Parse("a,b; c,d").Power(12),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				groupsOf(b, m)
			}
		})
	}
}
