package generator_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/sym"
)

func parse(texts ...string) []sym.Expr {
	out := make([]sym.Expr, len(texts))
	for i, text := range texts {
		var err error
		out[i], err = sym.Parse(text)
		if err != nil {
			panic(err)
		}
	}
	return out
}

func Example() {
	g, err := generator.New(generator.Spec{
		Factors:     []string{"v"},
		Drift:       parse("a - b*v"),
		Covariation: [][]sym.Expr{parse("c*v")},
	})
	if err != nil {
		panic(err)
	}
	m, err := g.Matrix(context.Background(), 2)
	if err != nil {
		panic(err)
	}
	for i := range m.Len() {
		for j, entry := range m.Row(i) {
			fmt.Printf("G[%d, %d] = %v\n", i, j, entry)
		}
	}
	// Output:
	// G[1, 0] = a
	// G[1, 1] = -b
	// G[2, 1] = 2*a + c
	// G[2, 2] = -2*b
}

// The definition, by derivatives and substitution, knows no local moments.
func TestApplyAgainstDefinition(t *testing.T) {
	spec := generator.Spec{
		Factors:     []string{"x", "y", "z"},
		Drift:       parse("a - x + y", "2 - b*y", "x - z"),
		Covariation: [][]sym.Expr{parse("x^2", "r*x*y", "0"), parse("r*x*y", "y + 1", "z"), parse("0", "z", "s")},
		Jumps: []generator.Jump{
			{Intensity: sym.Symbol("l"), Size: parse("x/2", "0", "1 - z")},
			{Intensity: parse("1 + x")[0], Size: parse("0", "c", "2")},
		},
	}
	g, err := generator.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		var f, want sym.Expr
		for k := range 2 {
			e := rapid.SliceOfN(rapid.IntRange(0, 4), 3, 3).Draw(t, "exponents")
			f = f.Add(parse(fmt.Sprintf("%d*x^%d*y^%d*z^%d", k+2, e[0], e[1], e[2]))[0])
		}
		for i, x := range spec.Factors {
			want = want.Add(spec.Drift[i].Mul(f.Diff(x)))
			for j, y := range spec.Factors {
				want = want.Add(spec.Covariation[i][j].Mul(f.Diff(x).Diff(y)).Quo(sym.Int(2)))
			}
		}
		for _, jump := range spec.Jumps {
			after := map[string]sym.Expr{}
			for i, x := range spec.Factors {
				after[x] = sym.Symbol(x).Add(jump.Size[i])
			}
			want = want.Add(jump.Intensity.Mul(f.Substitute(after).Sub(f)))
		}
		if got, err := g.Apply(context.Background(), f); err != nil || !got.Equal(want) {
			t.Fatalf("G(%v) = %v (%v), want %v", f, got, err, want)
		}
	})
}

func TestLargeMultipliers(t *testing.T) {
	g, err := generator.New(generator.Spec{Factors: []string{"x"}, Drift: parse("0"), Jumps: []generator.Jump{{Intensity: sym.Int(1), Size: parse("1")}}})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := g.Apply(t.Context(), parse("x^80")[0]); err != nil || !got.Equal(parse("(x + 1)^80 - x^80")[0]) {
		t.Errorf("G(x^80) = %v (%v)", got, err)
	}
}

func TestWeights(t *testing.T) {
	for _, tc := range []struct {
		drift, variance []string
		weights         []int
		blamed          string
	}{
		{drift: []string{"-x", "x^2", "x*y"}, weights: []int{1, 2, 3}},
		{drift: []string{"0", "0", "0"}, variance: []string{"1", "x^3", "z*y"}, weights: []int{1, 2, 2}},
		{drift: []string{"x - x^2", "0", "0"}, blamed: "-x^2"},
		{drift: []string{"y", "3*x^2", "x^3"}, blamed: "3*x^2"},
		{drift: []string{"0", "0", "0"}, variance: []string{"1", "x*y^2", "0"}, blamed: "x*y^2"},
		{drift: []string{"0", "sqrt(x)", "0"}, blamed: "sqrt(x)"},
	} {
		s := generator.Spec{Factors: []string{"x", "y", "z"}, Drift: parse(tc.drift...)}
		for i, v := range parse(tc.variance...) {
			s.Covariation = append(s.Covariation, make([]sym.Expr, 3))
			s.Covariation[i][i] = v
		}
		g, err := generator.New(s)
		if tc.blamed != "" {
			if _, typed := errors.AsType[*generator.Error](err); !typed || !strings.Contains(err.Error(), " "+tc.blamed) {
				t.Errorf("%v: got the error %v, want one about %s", tc, err, tc.blamed)
			}
		} else if err != nil {
			t.Errorf("%v: %v", tc, err)
		} else if diff := cmp.Diff(tc.weights, g.Weights()); diff != "" {
			t.Errorf("%v: %s", tc, diff)
		}
	}
}

func TestBases(t *testing.T) {
	names := []string{"x", "y", "z"}
	g, err := generator.New(generator.Spec{Factors: names, Drift: parse("1 - x", "x^2", "-z")})
	if err != nil {
		t.Fatal(err)
	}
	list := func(m *generator.Matrix, err error) (out []string) {
		if err != nil {
			t.Fatal(err)
		}
		for i := range m.Len() {
			out = append(out, m.Monomial(i).Format(names))
		}
		return out
	}
	if diff := cmp.Diff(strings.Fields("1 x y z x^2 x*z z^2"), list(g.Matrix(t.Context(), 2))); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(strings.Fields("y x^2 x 1"), list(g.Reach(t.Context(), sym.Symbol("y")))); diff != "" {
		t.Error(diff)
	}
	if _, err := g.Matrix(t.Context(), 900); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("G_900 gave the error %v", err)
	}
}
