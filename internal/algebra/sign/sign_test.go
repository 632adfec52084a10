package sign

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

// conditions reads comparisons between semicolons.
func conditions(text string) []Condition {
	var all []Condition
	for field := range strings.SplitSeq(text, ";") {
		for relation := Negative; relation < Unknown; relation++ {
			if left, right, ok := strings.Cut(field, " "+relation.String()+" "); ok {
				all = append(all, Condition{mt.Expr(left).Sub(mt.Expr(right)), relation})
			}
		}
	}
	return all
}

// box reads ranges such as "x (0,inf); y [0,x]".
func box(text string) Box {
	end := func(text string, closed bool) End {
		if strings.HasSuffix(text, "inf") {
			return End{}
		}
		return End{mt.Expr(text), true, closed}
	}
	b := Box{}
	for field := range strings.SplitSeq(text, "; ") {
		if names, r, ok := strings.Cut(field, " "); ok {
			lo, hi, _ := strings.Cut(r[1:len(r)-1], ",")
			for x := range strings.SplitSeq(names, ",") {
				b[x] = Interval{Lo: end(lo, r[0] == '['), Hi: end(hi, r[len(r)-1] == ']')}
			}
		}
	}
	return b
}

func TestSetsAgainstNumbers(t *testing.T) {
	for s := Negative; s <= Unknown; s++ {
		for u := Negative; u <= Unknown; u++ {
			var sum, product Set
			for k := range 25 {
				sign := func(x int) Set { return single(max(-1, min(x, 1))) }
				if x, y := k/5-2, k%5-2; sign(x).within(s) && sign(y).within(u) {
					sum, product = sum|sign(x+y), product|sign(x*y)
				}
			}
			if s.add(u) != sum || s.mul(u) != product {
				t.Errorf("%v and %v: sum %v, product %v", s, u, s.add(u), s.mul(u))
			}
		}
	}
}

func TestOf(t *testing.T) {
	for text, want := range map[string]Set{
		"sqrt(2)*sqrt(8) - 4":               Zero,
		"exp(1e-3000) - 1":                  Positive,
		"sqrt(2) - sqrt(2 + 1e-30)":         Negative,
		"pi - 355/113":                      Negative,
		"log(3)/(sin(4) + 1e-9)":            Negative,
		"exp(-1e6)":                         Positive,
		"sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)": Unknown,
	} {
		if got, err := Of(mt.Expr(text)); got != want || err != nil {
			t.Errorf("%s: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"1/0", "log(3 - pi)", "sqrt(3 - pi)", "x"} {
		if got, err := Of(mt.Expr(text)); err == nil {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestTrueInequalities(t *testing.T) {
	for _, c := range [][3]string{
		{"kappa*theta > 0", "kappa,theta (0,inf)"},
		{"1 - rho^2 >= 0", "rho [-1,1]"},
		{"1 - rho^2 > 0", "rho (-1,1)"},
		{"a^2 + b^2 + 2*rho*a*b >= 0", "rho [-1,1]"},
		{"a^2 + b^2 + c^2 >= a*b + b*c + c*a"},
		{"a^2 + a*b + b^2 + 1 > a"},
		{"a^4 + b^4 >= 2*a^2*b^2"},
		{"x^6 - 3*x + 3 > 0"},
		{"(x^2 - 2)^2*(x^2 + x + 1) >= 0"},
		{"(v - lo)*(hi - v) >= 0", "v [lo,hi]"},
		{"k*(theta - lo) >= 0", "theta [lo,hi]; k (0,inf)"},
		{"k*(theta - hi) <= 0", "theta [lo,hi]; k (0,inf)"},
		{"x*(1 - x - y) >= 0", "x [0,1]; y [0,1-x]"},
		{"x + y - x*y <= 1", "x,y [0,1]"},
		{"x^3 + y^3 - x*y + 1/20 > 0", "x,y [0,1]"},
		{"a/b + b/a >= 2", "a,b (0,inf)"},
		{"sqrt(a*b) <= (a + b)/2", "a,b [0,inf)"},
		{"sqrt(a^2 + b) > a", "b (0,inf)"},
		{"abs(x) >= x"},
		{"max(x, y) >= y"},
		{"(1 - exp(-k*T))/k > 0", "k,T (0,inf)"},
		{"theta + (v - theta)*exp(-k*T) > 0", "k,T,theta,v (0,inf)"},
		{"exp(x) >= 1 + x"},
		{"1 - exp(-k*T) < k*T", "k,T (0,inf)"},
		{"log(1 + x) <= x", "x [0,inf)"},
		{"2 + sin(x) + cos(y)/2 > 0"},
		{"sin(x) + cos(x) < 1.42", "x [0,7]"},
		{"x^2 - pi*x + 2.5 > 0"},
		{"4*k*theta > sigma^2", "k,theta (0,inf)", "2*k*theta >= sigma^2"},
		{"a > c", "", "a > b; b >= c"},
		{"a*x + b*x > 0", "", "a + b > 0; x > 0"},
		{"x^2 + y^2 >= 1/2", "", "x + y == 1"},
		{"a - b != 0", "", "b != a"},
	} {
		claim, b, known := conditions(c[0])[0], box(c[1]), conditions(c[2])
		if !Prove(t.Context(), claim, b, known) {
			t.Errorf("%q is not proved", c)
		}
	}
}

func TestFalseInequalities(t *testing.T) {
	for _, c := range [][3]string{
		{"1 - rho^2 > 0", "rho (-1,1]"},
		{"x > 0", "x [0,inf)"},
		{"x^2 + y^2 > 0"},
		{"(x - 0.3712)^2 > 0"},
		{"(x^2 - 2)^2 >= 1e-30"},
		{"x > 1e-40", "x (0,1)"},
		{"x*y < 1e50", "x,y (0,inf)"},
		{"1 - x - y/2 >= 0", "x [0,0]; y (0,inf)"},
		{"2*k*theta >= sigma^2", "k,theta,sigma (0,inf)"},
		{"v > lo", "v [lo,hi]"},
		{"exp(x) > 1 + x"},
		{"exp(x) == exp(x + 1e-3000)"},
		{"1/x < 1", "x (-1,1)"},
		{"exp(-x) + 1/(x - 1) <= 0", "x [0,3]"},
		{"sqrt(x^2) == x"},
		{"x < 3.14", "x [3,pi]"},
		{"x*y < 1/5", "", "x + 1.1*y == 1"},
		{"a*b*c*d >= 0", "", "a > 7; b < -3; c > a; d > 0"},
	} {
		claim, b, known := conditions(c[0])[0], box(c[1]), conditions(c[2])
		if prove(t.Context(), claim, b, known, proofSteps/6) {
			t.Errorf("%q is proved", c)
		}
		at, ok := Counterexample(t.Context(), claim, b, known, nil)
		if holds, err := claim.Holds(at); !ok || holds || err != nil {
			t.Errorf("%q: counterexample %v, %v", c, at, err)
		}
	}
}

// A proved sign must be the sign at every point of a grid.
func TestProofsAgainstGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(s ...string) string { return s[rng.IntN(len(s))] }
	proofs := 0
	for range 250 {
		text := pick("0", "1", "2")
		for range 1 + rng.IntN(3) {
			text += pick("+", "+", "-") + pick("1", "x", "x^2", "(x-y)^2", "exp(-x)", "abs(x-1)", "1/(x+1)") + "*" + pick("1", "2", "y", "y^2", "sqrt(1+y^2)")
		}
		b := box("x " + pick("[0,1]", "(0,1)", "[-1,2)", "(0,inf)", "(-inf,0]", "(-inf,inf)") + "; y " + pick("[0,x]", "[1,2]", "[0,inf)", "(x,inf)", "(-1,1]"))
		known := conditions(pick("", "", "x*y >= 1", "x + y < 1", "y == 2*x"))
		c := Condition{mt.Expr(text), []Set{Positive, NonNegative, NonNegative, Negative, NonZero}[rng.IntN(5)]}
		if !prove(t.Context(), c, b, known, 1000) {
			continue
		}
		proofs++
		s := newPointSource(b, []string{"x", "y"}, known)
		for k := range int64(81) {
			at := Point{"x": sym.Rat(big.NewRat(k/9-4, 2)), "y": sym.Rat(big.NewRat(k%9-4, 2))}
			if !s.admits(at) {
				continue
			}
			if holds, err := c.Holds(at); err == nil && !holds {
				t.Fatalf("%v in %v given %v fails at %v", c, b, known, at)
			}
		}
	}
	if proofs < 50 {
		t.Errorf("only %d proofs", proofs)
	}
}

func TestSimplify(t *testing.T) {
	for text, want := range map[string]string{
		"2*k != 0; -k^2 != 0; k*(a - b) != 0; b != a": "[k != 0 a != b]",
		"2*a > 0; a + b > 0; b > 0; 3 > 0; a != 0":    "[a > 0 b > 0]",
		"4*k*theta - 2*sigma^2 >= 0":                  "[2*k*theta >= sigma^2]",
		"-a > 0; 1 - b > 0; exp(c) != 0":              "[a < 0 b < 1]",
		"a*b >= 0; a^2 + 1 != 0":                      "[a*b >= 0]",
	} {
		if got := fmt.Sprint(Simplify(conditions(text))); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func Example() {
	ctx, rho := context.Background(), sym.Symbol("rho")
	box := Box{"rho": {Lo: Closed(sym.Int(-1)), Hi: Closed(sym.Int(1))}}
	c := Condition{Expr: sym.Int(1).Sub(rho.Mul(rho)), Relation: NonNegative}
	fmt.Println(c, Prove(ctx, c, box, nil))
	c.Relation = Positive
	at, _ := Counterexample(ctx, c, box, nil, nil)
	fmt.Println(c, "fails at", at["rho"])
	// Output:
	// rho^2 <= 1 true
	// rho^2 < 1 fails at 1
}
