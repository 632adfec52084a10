package sym_test

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/polyjump/polyjump/internal/testing/sympytest"
	"github.com/polyjump/polyjump/sym"
)

func formula(t *testing.T, text string) sym.Expr {
	t.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func code(t *testing.T, l sym.Language, definitions ...sym.Definition) string {
	t.Helper()
	text, err := sym.Script{Definitions: definitions}.Code(l)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// everyFunction has formulas in x and y, with their values at x = 3/10 and y = 7/4.
var everyFunction = []struct {
	text string
	want float64
}{
	{"1/3 + x/7 - 2/(3*y)", 1.0/3 + 0.3/7 - 2/5.25},
	{"sqrt(x)*exp(-y/2)/(x + y)^(3/2)", math.Sqrt(0.3) * math.Exp(-0.875) / math.Pow(2.05, 1.5)},
	{"log(x + 1/2)*sin(pi*x)*cos(y)", math.Log(0.8) * math.Sin(math.Pi*0.3) * math.Cos(1.75)},
	{"abs(x - y) + max(x, 1/2) + min(x, y)", 1.45 + 0.5 + 0.3},
	{"1/normal_cdf(x - y)^2", math.Pow(math.Erfc(1.45/math.Sqrt2)/2, -2)},
	{"gamma(x)*gamma(1/3)", math.Gamma(0.3) * math.Gamma(1.0/3)},
	{"polygamma(1, y - 5/4)", math.Pi * math.Pi / 2},
	{"exprel(2, x)", 2 * (math.Expm1(0.3) - 0.3) / 0.09},
	{"(21/20)^y*x^(-y)*2^(1/3)*y^(2/3)", math.Pow(1.05/0.3, 1.75) * math.Cbrt(2*1.75*1.75)},
	{"-x^2 - 1e30*x/(1e30 + 1) + exp(1) + sqrt(2)", -0.09 - 0.3 + math.E + math.Sqrt2},
	{"5/8", 0.625},
}

func checkValues(t *testing.T, lines []string) {
	t.Helper()
	if len(lines) != len(everyFunction) {
		t.Fatalf("got %q", lines)
	}
	for i, c := range everyFunction {
		if got, err := strconv.ParseFloat(lines[i], 64); err != nil || math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("%s is %s, want %v", c.text, lines[i], c.want)
		}
	}
}

func TestSymPyRunsEveryFunction(t *testing.T) {
	t.Parallel()
	var definitions []sym.Definition
	checks := "from sympy import Float\n"
	for i, c := range everyFunction {
		definitions = append(definitions, sym.Definition{Name: fmt.Sprint("f", i), Value: formula(t, c.text)})
		checks += fmt.Sprintf("assert not f%d.atoms(Float)\nprint(f%[1]d.subs({x: Rational(3, 10), y: Rational(7, 4)}).evalf(20))\n", i)
	}
	checkValues(t, sympytest.Run(t, code(t, sym.SymPy, definitions...)+checks))
}

func TestMathematicaReadsBack(t *testing.T) {
	t.Parallel()
	program := `import sympy as s
from sympy.parsing.mathematica import parse_mathematica
unknown = {"Abs": s.Abs, "Erfc": s.erfc, "Gamma": s.gamma, "PolyGamma": s.polygamma,
           "Hypergeometric1F1": lambda a, b, z: s.hyper([a], [b], z)}
def show(text: str) -> None:
    f = parse_mathematica(text)
    for name, meaning in unknown.items():
        f = f.replace(s.Function(name), meaning)
    print(f.subs({"x": s.Rational(3, 10), "y": s.Rational(7, 4)}).evalf(20))
`
	for _, c := range everyFunction {
		_, value, _ := strings.Cut(code(t, sym.Mathematica, sym.Definition{Name: "f", Value: formula(t, c.text)}), "\nf = ")
		program += fmt.Sprintf("show(%q)\n", strings.TrimSuffix(value, ";\n"))
	}
	checkValues(t, sympytest.Run(t, program))
}

func TestPrograms(t *testing.T) {
	s := sym.Script{
		Domains: map[string]sym.Domain{"lambda": sym.Positive, "n": sym.Natural},
		Definitions: []sym.Definition{
			{Name: "end", Comments: []string{"a (*) b\nc"}, Value: formula(t, "1/3 - lambda*normal_cdf(k[2,1])/2").Add(sym.WholePow(sym.Int(-1), sym.Symbol("n")))},
			{Name: "N", Entries: []sym.Expr{formula(t, "sqrt(-1)*sqrt(2)"), formula(t, "1e20*n/3 + 2^(1/3)")}},
			{Name: "G", Rows: [][]sym.Expr{{sym.Int(0), sym.Pi()}, {sym.Int(-1), formula(t, "n^(2/3)")}}},
		},
	}
	for l, want := range map[sym.Language]string{
		sym.Julia: `using Symbolics
using SpecialFunctions
normal_cdf(x) = erfc(-x/sqrt(big(2)))/2

# k_2_1 stands for k[2,1]
@variables k_2_1
@variables lambda  # positive
@variables n  # 0, 1, 2, ...

# a ( * ) b c
# end_ stands for end
end_ = 1//3 + (-1)^n - 1//2*lambda*normal_cdf(k_2_1)

N = [sqrt(big(2))*im, big(100000000000000000000)//3*n + big(2)^(1//3)]

G = vcat(
    permutedims(Num[0, big(pi)]),
    permutedims(Num[-1, n^(2//3)]))
`,
		sym.Mathematica: `(* Wolfram Language *)

(* k2x1 stands for k[2,1] *)
Clear[k2x1]; $Assumptions = $Assumptions && Element[k2x1, Reals];
Clear[lambda]; $Assumptions = $Assumptions && lambda > 0;
Clear[n]; $Assumptions = $Assumptions && Element[n, Integers] && n >= 0;

(* a ( * ) b c *)
end = 1/3 + (-1)^n - lambda*(Erfc[-(k2x1)/Sqrt[2]]/2)/2;

(* symN stands for N *)
symN = {Sqrt[2]*I, 100000000000000000000*n/3 + 2^(1/3)};

G = {
    {0, Pi},
    {-1, n^(2/3)}};
`,
	} {
		got, err := s.Code(l)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%v: %v\n%s", l, err, diff)
		}
	}
}

var awkwardNames = []string{
	"lambda", "lambda_", "λ", "gamma", "E", "I", "N", "S", "D", "symE", "Rate", "pi", "Pi", "im", "end", "exp", "Symbol", "part1",
	"kappa[2,1]", "kappa[21]", "kappa_2_1", "kappa21", "v(0)", "v_0", "v0", "v₀", "E[z1*z2]", "E[z1^2]", "E[z1/2]", "θ", "ϑ", "theta",
	"é", "e", "中", "_", "", "1", "a\"b\\\n", "f",
}

func TestNamesStayApart(t *testing.T) {
	t.Parallel()
	sum := sym.Definition{Name: "f"}
	for i, name := range awkwardNames {
		sum.Value = sum.Value.Add(sym.Symbol(name).Mul(sym.Int(int64(i + 1))))
	}
	for l, declaration := range map[sym.Language]string{
		sym.Julia:       `(?m)^@variables ([A-Za-z]\w*)$`,
		sym.Mathematica: `(?m)^Clear\[([a-z][A-Za-z0-9]*|[ABFGHJLMP-Z]\d*)\]`,
	} {
		declared := map[string]bool{}
		for _, match := range regexp.MustCompile(declaration).FindAllStringSubmatch(code(t, l, sum), -1) {
			declared[match[1]] = true
		}
		if len(declared) != len(awkwardNames) || l == sym.Julia && (declared["end"] || declared["im"] || declared["exp"]) {
			t.Errorf("%v declares %v", l, declared)
		}
	}
	checks := "print(len(f_.free_symbols))\n"
	for i, name := range awkwardNames {
		checks += fmt.Sprintf("assert f_.diff(Symbol(%+q, real=True)) == %d\n", name, i+1)
	}
	if got := sympytest.Run(t, code(t, sym.SymPy, sum)+checks); got[0] != strconv.Itoa(len(awkwardNames)) {
		t.Errorf("SymPy has %s symbols", got[0])
	}
}

// Python compiles neither a sum of thousands of terms, nor 200 nested brackets, nor an
// integer of 4300 digits.
func TestSymPyReadsLongFormulas(t *testing.T) {
	t.Parallel()
	var terms []sym.Expr
	for i := range 4000 {
		terms = append(terms, sym.Symbol(fmt.Sprint("x", i)).Mul(sym.Int(int64(i%2*3-1))))
	}
	deep := sym.Symbol("x0")
	for range 250 {
		deep = sym.Sin(deep)
	}
	program := code(t, sym.SymPy,
		sym.Definition{Name: "long", Value: sym.Sum(terms...)},
		sym.Definition{Name: "deep", Value: deep},
		sym.Definition{Name: "large", Value: formula(t, "1e5000")})
	// Integers stand in for SymPy, which would take many seconds to add the terms up.
	_, body, _ := strings.Cut(program, "\n\n")
	got := sympytest.Run(t, "Symbol = lambda name, real: 1\nsin = lambda x: x + 1\nRational = int\n"+body+"print(long, deep, large == 10**5000)\n")
	if got[0] != "2000 251 True" {
		t.Errorf("got %q", got)
	}
}

func TestScriptErrors(t *testing.T) {
	x := []sym.Definition{{Name: "f", Value: sym.Symbol("x")}}
	if _, err := (sym.Script{Definitions: x}).Code(0); err == nil {
		t.Error("no error for an unknown language")
	}
	if _, err := (sym.Script{Domains: map[string]sym.Domain{"x": 99}, Definitions: x}).Code(sym.Julia); err == nil {
		t.Error("no error for an unknown domain")
	}
	if _, err := (sym.Script{Definitions: []sym.Definition{{Value: sym.Log(sym.Int(0))}}}).Code(sym.SymPy); err == nil {
		t.Error("no error for an invalid formula")
	}
}

func ExampleScript() {
	mean, _ := sym.Parse("theta + (v(0) - theta)*exp(-lambda*T/2)")
	code, _ := sym.Script{
		Domains:     map[string]sym.Domain{"lambda": sym.Positive},
		Definitions: []sym.Definition{{Name: "mean", Value: mean}},
	}.Code(sym.Julia)
	fmt.Print(code)
	// Output:
	// using Symbolics
	//
	// @variables T
	// @variables lambda  # positive
	// @variables theta
	// # v_0 stands for v(0)
	// @variables v_0
	//
	// mean = theta + (v_0 - theta)*exp(-1//2*lambda*T)
}
