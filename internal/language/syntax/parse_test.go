package syntax

import (
	"math/big"
	"os"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// mustParse returns the tree of a text that has nothing wrong with it.
func mustParse(t rapid.TB, src string) string {
	t.Helper()
	file, diagnostics := Parse(src)
	for _, d := range diagnostics {
		t.Errorf("%s", Source{"test", src}.Render(d))
	}
	if err := checkSpans(file, Span{0, len(src)}); err != nil {
		t.Errorf("%q: %v", src, err)
	}
	return fileTree(file)
}

var statements = map[string]string{
	"param A[d, 2] lower = [[1], [i for i in 1..d]]":          "(Param A (Sizes d 2 lower) (List (List 1) (List (Comprehension i (Loop i 1 d)))))",
	"factor X[2]\ndX[i] = A'[i, 1]' dt\n for i in v if i > 1": "(Factor X (Sizes 2 )) (Dynamics (Index X i) (Product (Transpose (Index (Transpose A) i 1)) <d t>) (Loop i v (Comparison i 1 >)))",
	"show m[i] = X[i](1.) with seed = 1 for i in 1..2":        "(Show m i false (Call (Index X i) 1) (Loop i 1 2) (Option seed 1))",
	"param P[1],\n d[1] = P[1]\nmark z[2], y":                 "(Param P (Sizes 1 )) (Param d (Sizes 1 ) (Index P 1)) (JointMarks (Mark z (Sizes 2 )) (Mark y))",
	"param a = 1 in (0, inf), b, c in [-1, 1)":                "(Param a 1 (Range false 0 inf true true)) (Param b) (Param c (Range false (Negation 1) 1 false true))",
	"factor X = x0 in (lo, hi], Y":                            "(Factor X x0 (Range false lo hi true false)) (Factor Y)",
	"brownian A, B\ncorr(A, B) = rho":                         "(Brownian A) (Brownian B) (Correlation A B rho)",
	"poisson N rate a + X, M rate 1":                          "(Poisson N (Sum a X)) (Poisson M 1)",
	"mark z ~ discrete([1, 2], [p, q,])":                      "(Mark z discrete (List 1 2) (List p q))",
	"mark z1, z2":                                             "(JointMarks (Mark z1) (Mark z2))",
	"dC = dN\nfactor C\npoisson N rate 1":                     "(Dynamics C <d N>) (Factor C) (Poisson N 1)",
	"d[A, B] = -A*B dt":                                       "(Covariation A B (Product (Negation A) B <d t>))",
	"let Q = 1, f(t, T) = T":                                  "(Let Q 1) (Let f t T T)",
	"discount = X\ndividends = Y\nbubble = L":                 "(Discount X) (Dividends Y) (Bubble L)",
	"bootstrap futures = [1, 2], floor = 0":                   "(Bootstrap (Option futures (List 1 2)) (Option floor 0))",
	`show "10Y" = "1Y" with method = mc`:                      `(Show 10Y false "1Y" (Option method mc))`,
	"show corr(X(1),  # why\n Y(1))":                          "(Show corr(X(1), Y(1)) true (Call corr (Call X 1) (Call Y 1)))",
	"show discount(1) with seed = 1":                          "(Show discount(1) true (Call discount 1) (Option seed 1))",
	"claim eigenvalues(1) == {0, -a}":                         "(Claim (Comparison (Call eigenvalues 1) (Set 0 (Negation a)) ==))",
	"claim a != b with tolerance = 1":                         "(Claim (Comparison a b !=) (Option tolerance 1))",
	"\n # nothing\n":                                          "",

	// Keywords count only where they can stand.
	"param gamma, rate, in in (0, 1), param, with": "(Param gamma) (Param rate) (Param in (Range false 0 1 true true)) (Param param) (Param with)",
	"poisson rate rate rate":                       "(Poisson rate rate)",
	"mark normal ~ normal(normal, 1)":              "(Mark normal normal normal 1)",
	"show show = show with with = with":            "(Show show false show (Option with with))",
	"param E, d\nshow x = E*E[d] + E(1)":           "(Param E) (Param d) (Show x false (Sum (Product E (Expectation d)) (Call E 1)))",
	"factor v\nshow dv = delta":                    "(Factor v) (Show dv false delta)",

	// Statements go on.
	"let x = a +\n\n b":                        "(Let x (Sum a b))",
	"let x = a # why\n\n # and\n - b":          "(Let x (Sum a inv:b))",
	"let x =\n f(\na\n,\nb\n)":                 "(Let x (Call f a b))",
	"param a = 1,\n discount = 2,\n show":      "(Param a 1) (Param discount 2) (Param show)",
	"show x = 1\n with a = 1,\n b = 2":         "(Show x false 1 (Option a 1) (Option b 2))",
	"show x = 1 with\n a = 1":                  "(Show x false 1 (Option a 1))",
	"let f(mark) = a +\n mark dt":              "(Let f mark (Sum a (Product mark <d t>)))",
	"let x = 1/\n discount(1)*\n corr(a, b)":   "(Let x (Product 1 inv:(Call discount 1) (Call corr a b)))",
	"corr(A, B) = 1,\n corr(A, C) = 0\nmark z": "(Correlation A B 1) (Correlation A C 0) (JointMarks (Mark z))",
}

func TestStatements(t *testing.T) {
	for src, want := range statements {
		if got := mustParse(t, src); got != want {
			t.Errorf("%q\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestExpressions(t *testing.T) {
	for src, want := range map[string]string{
		"a - b*c/d + e":         "(Sum a inv:(Product b c inv:d) e)",
		"-a^b^-c":               "(Negation (Power a (Power b (Negation c))))",
		"a**2*+b":               "(Product (Power a 2) b)",
		"-s^2/2 dt":             "(Product (Negation (Power s 2)) inv:2 <d t>)",
		"2dt*x - dt":            "(Sum (Product 2 <d t> x) inv:<d t>)",
		"(X + Y)(1)^2":          "(Power (Call (Paren (Sum X Y)) 1) 2)",
		"E[E[Y | s]^2]":         "(Expectation (Power (Expectation Y s) 2))",
		"f(a < b, 1)":           "(Call f (Comparison a b <) 1)",
		"P[a < g <= b | 1]":     "(Probability (Comparison a g b < <=) 1)",
		"0.1 + .5e1 + 2. + 010": "(Sum 1/10 5 2 10)",
		"3.1E-4 + 1200e+01":     "(Sum 31/100000 12000)",
	} {
		if x, diagnostics := ParseExpr(src); x == nil || tree(x) != want {
			t.Errorf("%q gives %v and %v, want %s", src, x, diagnostics, want)
		}
	}
	for _, src := range []string{"", " ", "1 +", "0,5", "1 2", "(", "1;", "1 // half", "{1}"} {
		if x, diagnostics := ParseExpr(src); x != nil || len(diagnostics) != 1 {
			t.Errorf("%q gives %v and %v, want one error", src, x, diagnostics)
		}
	}
}

func TestPastedText(t *testing.T) {
	for pasted, clean := range map[string]string{
		"\ufefflet\u00a0x\u2009=\u3000a − b – c":    "let x = a - b - c",
		"let x = a·b⋅c×d÷e\u2062f":                  "let x = a*b*c*d/e*f",
		"let x = σ² + y⁻¹ + 10¹² + 1e−7":            "let x = σ^2 + y^-1 + 10^12 + 1e-7",
		"param ka\u200bp\u00adpa = 1\u200b0\u2060":  "param kappa = 10",
		"param a = 2*π ∈ (0, ∞)":                    "param a = 2*pi in (0, inf)",
		"claim a ≤ b\r\nclaim a ≥ b\u2028claim a≠b": "claim a <= b\nclaim a >= b\nclaim a != b",
		"show “10\u00a0Y” = 1\nshow ‘a#b’ = 2":      "show \"10 Y\" = 1\nshow \"a#b\" = 2",
		"param µ, e\u0301, \u2126, 利率, X₁":          "param μ, é, Ω, 利率, X₁",
		"let x = 𝔼[𝑋 ∣ 𝜋]*𝜎*𝜗*𝜃*diﬀ":                "let x = E[X | pi]*σ*ϑ*θ*diff",
		"let x ＝ f（１，ａ）":                            "let x = f(1, a)",
		"factor κ\ndκ = 1 dt\nmark z ∼ f(1)":        "factor κ\ndκ = 1*dt\nmark z ~ f(1)",
	} {
		if got, want := mustParse(t, pasted), mustParse(t, clean); got != want {
			t.Errorf("%q\n got %s\nwant %s", pasted, got, want)
		}
	}
	if Canonical("ϑ") == Canonical("θ") {
		t.Error("ϑ and θ are one name")
	}
}

func TestNumbersAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`([0-9]{1,20}\.?|[0-9]{0,3}\.[0-9]{1,20})([eE][-+]?[0-9]{1,3})?`).Draw(t, "text")
		want, _ := new(big.Rat).SetString(text)
		if x, _ := ParseExpr(text); x == nil || x.(*Number).Value.Cmp(want) != 0 {
			t.Fatalf("got %v, want %v", x, want)
		}
	})
}

// Whatever one statement is replaced by, those that follow are read as before.
func TestErrorsStayInTheirStatement(t *testing.T) {
	const head, tail = "factor X\nbrownian W\n", "\ndX = X dW\nshow a = (1 +\n 2)\nparam b = 1,\n c = 2"
	want := strings.TrimPrefix(mustParse(t, head+tail), mustParse(t, head))
	words := rapid.SampledFrom(strings.Fields(`param let show claim with in d dX dt E P x 1 "s" " ( ) [ ] { } , ; + - ^ = == | ~ % ²`))
	rapid.Check(t, func(t *rapid.T) {
		junk := strings.Join(rapid.SliceOfN(words, 1, 8).Draw(t, "junk"), " ")
		if file, _ := Parse(head + junk + tail); !strings.HasSuffix(fileTree(file), want) {
			t.Fatalf("got %s", fileTree(file))
		}
	})
}

func FuzzParse(f *testing.F) {
	for src := range statements {
		f.Add(src)
	}
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		f.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		code, _, _ := strings.Cut(line, "  #")
		f.Add("factor X\nbrownian W\n" + strings.TrimSpace(code))
	}
	f.Fuzz(func(t *testing.T, src string) {
		ParseExpr(src)
		file, diagnostics := Parse(src)
		if err := checkSpans(file, Span{0, len(src)}); err != nil {
			t.Error(err)
		}
		failed := false
		for _, d := range diagnostics {
			failed = failed || d.Severity == Error
			if s := d.Span; s != Nowhere && (s.Start < 0 || s.Start > s.End || s.End > len(src)) {
				t.Errorf("%q has the span %v", d.Message, s)
			}
			text := Source{"f", src}.Render(d)
			if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
				t.Errorf("unsafe to print: %q", text)
			}
		}
		for _, s := range file.Stmts {
			if _, broken := s.(*Broken); broken && !failed {
				t.Error("a statement is broken without an error")
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	for name, unit := range map[string]string{
		"model": "param a = 0.12 in (0, inf)\nfactor X = 1\ndX = a*(1 - X) dt\n",
		"sum":   "+1",
		"junk":  "a b\n",
		"open":  "(",
	} {
		src := "show 1\n" + strings.Repeat(unit, (limit.ModelBytes-7)/len(unit))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			b.ReportAllocs()
			for b.Loop() {
				Parse(src)
			}
		})
	}
}
