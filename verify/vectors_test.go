package verify_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

func parse(t testing.TB, text string) sym.Expr {
	t.Helper()
	x, err := sym.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func (w *world) eigenspaces(m *verify.Matrix) []verify.SymbolicEigenspace {
	w.Helper()
	spaces, err := m.SymbolicEigenspaces(w.Context())
	if err != nil {
		w.Fatal(err)
	}
	return spaces
}

func formulaOf(m *verify.Matrix, p verify.SymbolicPolynomial) (sum sym.Expr) {
	for _, t := range p.Terms {
		sum = sum.Add(t.Coefficient.Mul(m.Basis(t.Row)))
	}
	return sum
}

// The monic polynomials obey p_(n+1) = (x - A) p_n - B p_(n-1). Those of Jacobi are for
// the weight (1 - x)^a (1 + x)^b, with s = 2n + a + b.
func TestClassicalPolynomials(t *testing.T) {
	for _, c := range []struct{ name, drift, noise, eigenvalue, a, b string }{
		{"Hermite", "-x", "sqrt(2)", "-n", "0", "n"},
		{"Laguerre", "a + 1 - x", "sqrt(2*x)", "-n", "2*n + a + 1", "n*(n + a)"},
		{"Jacobi", "b - a - (a + b + 2)*x", "sqrt(2*(1 - x^2))", "-n*(n + a + b + 1)",
			"(b^2 - a^2)/(s*(s + 2))", "4*n*(n + a)*(n + b)*(n + a + b)/(s^2*(s + 1)*(s - 1))"},
	} {
		w := newWorld(t, "a=1/2+", "b=3+")
		m := w.with(w.factor("x", "1/2", c.drift, c.noise)).matrix(6)
		numeric, err := m.Eigenspaces(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		before, want := sym.Expr{}, sym.Int(1)
		for n, s := range w.eigenspaces(m) {
			at := func(text string) sym.Expr {
				x := parse(t, text).Substitute(map[string]sym.Expr{"s": parse(t, "2*n + a + b")})
				return x.Substitute(map[string]sym.Expr{"n": sym.Int(int64(n))})
			}
			p := s.Chains[0][0]
			if got := formulaOf(m, p); !got.Equal(want) || !s.Eigenvalue.Equal(at(c.eigenvalue)) {
				t.Errorf("%s %d: got %v for %v, want %v", c.name, n, got, s.Eigenvalue, want)
			}
			for k, term := range numeric[n].Chains[0][0] {
				got, _ := term.Re.Float64()
				if exact := w.number(w.x(p.Terms[k].Coefficient.String())); math.Abs(got/exact-1) > 1e-10 || term.Row != p.Terms[k].Row {
					t.Errorf("%s %d: coefficient %d is %v, want %v", c.name, n, k, got, exact)
				}
			}
			next := sym.Symbol("x").Sub(at(c.a)).Mul(want).Sub(at(c.b).Mul(before))
			before, want = want, next
		}
	}
}

func TestChainSaysWhatItDividesBy(t *testing.T) {
	w := heston(t)
	chain := w.eigenspaces(w.matrix(1))[0].Chains[0]
	if len(chain) != 2 || chain[0].Divisors != nil || len(chain[1].Divisors) != 2 || chain[1].Divisors[0].String() != "kappa" {
		t.Errorf("got %v", chain)
	}
}

// G p_k = λ p_k + p_(k-1), where G is applied to the polynomial and not through its matrix.
func TestEigenpolynomialsOfRandomModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 2))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	defective, implicit := 0, 0
	for range 40 {
		w, names := newWorld(t, "a=1/3", "b=2"), []string{"x", "y", "z"}[:1+rng.IntN(3)]
		spec := process.Spec{Jumps: []process.Jump{{Intensity: w.x(pick("0", "0", "1"))}}}
		for _, name := range names {
			drift := pick("0", "1", "b")
			for _, other := range names {
				drift += fmt.Sprintf(" + (%s)*%s", pick("0", "0", "-1", "-1", "1", "2"), other)
			}
			if len(names) < 3 {
				drift += pick("", " - a*"+name)
			}
			spec.Factors = append(spec.Factors, w.factor(name, "1", drift, pick("0", "1", "b", name)))
			spec.Jumps[0].Size = append(spec.Jumps[0].Size, w.x(pick("0", "1", name)))
		}
		m, count := w.build(spec).matrix(min(3, 5-len(names))), 0
		for _, s := range w.eigenspaces(m) {
			for _, chain := range s.Chains {
				var before sym.Expr
				for _, p := range chain {
					f := formulaOf(m, p)
					image, err := w.Process.Generator().Apply(t.Context(), f)
					gap := image.Sub(s.Eigenvalue.Mul(f)).Sub(before)
					if s.Factor.Roots == nil {
						gap = remainder(t, gap, s.Factor)
						implicit++
						count += s.Factor.Degree - 1
					}
					if err != nil || f.IsZero() || !gap.IsZero() {
						t.Fatalf("%v for %v is off by %v, %v", f, s.Eigenvalue, gap, err)
					}
					before = f
					count++
				}
			}
			if slices.ContainsFunc(s.Chains, func(chain []verify.SymbolicPolynomial) bool { return len(chain) > 1 }) {
				defective++
			}
		}
		if count != m.Len() {
			t.Fatalf("%d polynomials for %d monomials", count, m.Len())
		}
	}
	if defective == 0 || implicit == 0 {
		t.Errorf("the models had %d defective eigenvalues and %d without a formula", defective, implicit)
	}
}

// remainder reduces x modulo a factor, given that its degree is at most the factor's.
func remainder(t *testing.T, x sym.Expr, f verify.Factor) sym.Expr {
	p, err := sym.Collect(x, []string{f.Variable})
	if err != nil {
		t.Fatal(err)
	}
	for power, c := range p.Terms() {
		if power[0] == f.Degree {
			return x.Sub(c.Mul(f.Polynomial))
		}
	}
	return x
}

// The eigenpolynomials of an Ornstein-Uhlenbeck process are Hermite's, rescaled.
func ExampleMatrix_SymbolicEigenspaces() {
	ctx := context.Background()
	kappa, x := expr.Symbol("kappa", expr.Positive()), expr.Var("x")
	p, err := process.New(ctx, process.Spec{Factors: []process.Factor{
		{Name: "x", Drift: kappa.Mul(x).Neg(), Noise: []expr.Expr{expr.Num(1)}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	m, err := verify.Verifier{Process: p}.Matrix(ctx, 3)
	if err != nil {
		log.Fatal(err)
	}
	spaces, err := m.SymbolicEigenspaces(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range spaces {
		fmt.Print(s.Eigenvalue, ":")
		for _, term := range s.Chains[0][0].Terms {
			fmt.Print(" ", term.Coefficient.Mul(m.Basis(term.Row)))
		}
		fmt.Println()
	}
	// Output:
	// 0: 1
	// -kappa: x
	// -2*kappa: x^2 -1/(2*kappa)
	// -3*kappa: x^3 -3*x/(2*kappa)
}
