package dsl_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/sym"
)

const ratesInSeries = `param a = 1, b = 1, T = 2, c = 2*a, free, n = 2 in naturals, p = 3 in (0, inf)
param k[2] = [1, 2], l[2] = [3, 4]
factor x = 0.0175, y = 0, z[2] = [1, 2]
dx = -a*x dt
dy = (x - b*y) dt
dz[1] = -k[1]*z[1] dt
dz[2] = (z[1] - k[2]*z[2]) dt
show mean = E[y(T)]
show other = E[z[2](T)]
show plain = c + p*free + a^n + l[1]*l[2]
show own = 1/(a - b)
`

func compileText(t *testing.T, text string) *dsl.Model {
	t.Helper()
	m, err := dsl.Compile(t.Context(), "model.pj", []byte(text), dsl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func where(name, value string) []dsl.Assignment { return []dsl.Assignment{{Name: name, Value: value}} }

func TestFormulaOptions(t *testing.T) {
	m := compileText(t, ratesInSeries)
	for _, c := range []struct {
		result string
		o      dsl.FormulaOptions
		want   string
	}{
		{"mean", dsl.FormulaOptions{}, "0.0175*(exp(-b*T) - exp(-a*T))/(a - b)"},
		{"mean", dsl.FormulaOptions{Keep: []string{"x"}, Where: where("b", "a")}, "x(0)*T*exp(-a*T)"},
		{"mean", dsl.FormulaOptions{KeepInitial: true, Put: []string{"a", "b"}}, "(y(0) + x(0)*T)*exp(-T)"},
		{"mean", dsl.FormulaOptions{PutAll: true, Keep: []string{"T"}, Where: where("b", "c")}, "0.0175*(exp(-T) - exp(-2*T))"},
		{"mean", dsl.FormulaOptions{Where: append(where("x", "a - b"), where("T", "1")...)}, "exp(-b) - exp(-a)"},
		{"other", dsl.FormulaOptions{Keep: []string{"z"}, Where: where("k", "a")}, "(z[2](0) + z[1](0)*T)*exp(-a*T)"},
		{"other", dsl.FormulaOptions{Put: []string{"l"}, Where: where("k", "l/2")}, "2*exp(-3*T/2)"},
		{"plain", dsl.FormulaOptions{Keep: []string{"c"}, Put: []string{"l", "n"}}, "c + p*free + a^2 + 12"},
		{"plain", dsl.FormulaOptions{PutAll: true, Keep: []string{"a"}}, "2*a + 3*free + a^2 + 12"},
	} {
		want, _ := sym.Parse(c.want)
		if f, err := m.FormulaWith(t.Context(), c.result, c.o); err != nil || !f.Expr.Equal(want) {
			t.Errorf("%+v gives %v, %v; want %s", c.o, f, err, c.want)
		}
	}
}

func TestBadFormulaOptions(t *testing.T) {
	m := compileText(t, ratesInSeries)
	for _, c := range []struct {
		result   string
		o        dsl.FormulaOptions
		argument bool
		want     string
	}{
		{"mean", dsl.FormulaOptions{Keep: []string{"w"}}, true, `"w" is not a parameter`},
		{"mean", dsl.FormulaOptions{Put: []string{"free"}}, true, "free has no value"},
		{"mean", dsl.FormulaOptions{Put: []string{"a"}, Keep: []string{"a"}}, true, "only one of these"},
		{"mean", dsl.FormulaOptions{Where: where("a", "b +")}, true, "is not a formula"},
		{"mean", dsl.FormulaOptions{Where: where("a", "k")}, true, "name one of its entries"},
		{"mean", dsl.FormulaOptions{Where: where("a", "c")}, false, "depends on a itself"},
		{"plain", dsl.FormulaOptions{Where: where("p", "-1")}, false, "outside its range"},
		{"plain", dsl.FormulaOptions{Where: where("n", "a")}, false, "n is a whole number"},
		{"own", dsl.FormulaOptions{Where: where("b", "a")}, false, "division by zero"},
	} {
		_, err := m.FormulaWith(t.Context(), c.result, c.o)
		if err == nil || errors.Is(err, dsl.ErrArgument) != c.argument || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gives %v, want %q", c.o, err, c.want)
		}
	}
}

// Each limit is compared with the number, which comes from a series that divides by nothing.
func TestLimitsAgreeWithNumbers(t *testing.T) {
	for _, c := range []struct{ text, where string }{
		{"param a = 1, b = 1\nfactor x = 1, y = 0\ndx = -a*x dt\ndy = (x - b*y) dt\nshow m = E[y(T)]", "[b = a]"},
		{"param a = 1, b = 1, c = 1\nfactor x = 1, y = 0, z = 0\ndx = -a*x dt\ndy = (x - b*y) dt\ndz = (y - c*z) dt\nshow m = E[z(T)]", "[b = a c = a]"},
		{"param k = 0, s = 0.3\nfactor v = 0.0175 in [0, inf)\nbrownian W\ndv = k*(1 - v) dt + s*sqrt(v) dW\nshow m = skew(v(T))", "[k = 0]"},
		{"param k = 2, s = 2\nfactor x = 1\nbrownian W\ndx = (1 - k*x) dt + s*x dW\nshow m = E[x(T)^2]", "[k = s^2/2]"},
		{"param c = 2, k = 1\nfactor x = 1, v = 0\ndx = v dt\ndv = -(k*x + c*v) dt\nshow m = E[x(T)]", "[k = c^2/4]"},
		{"param a = 2, b = 2\nfactor x = 1, y = 0\ndx = -exp(a)*x dt\ndy = (x - exp(b)*y) dt\nshow m = E[y(T)]", "[a = 2 b = 2]"},
		{"param a = 1, b = 1\nfactor x = 1, y = 0\ndx = -a*x dt\ndy = (x - b*y) dt\nshow m = diff(E[y(T)], b)", "[b = a]"},
		{"param k = 0\nfactor r = 0.05, I = 0\nbrownian W\ndr = k*(0.03 - r) dt + 0.01 dW\ndI = r dt\nshow m = var(I(T))", "[k = 0]"},
	} {
		text := "param T = 1.5\n" + c.text + "\n"
		f, err := compileText(t, text).Formula(t.Context(), "m")
		if err != nil || f.Limit == nil || fmt.Sprint(f.Limit.Where) != c.where {
			t.Errorf("%s\ngives %v with the limit %+v, %v; want one where %s", text, f, f.Limit, err, c.where)
			continue
		}
		ratio, err := compileText(t, fmt.Sprintf("%sshow ratio = (%v)/m\n", text, f.Limit)).Result("ratio")
		if err != nil {
			t.Fatal(err)
		}
		r, err := new(expr.Evaluator).Eval(t.Context(), ratio)
		if value, _ := r.Float64(); err != nil || math.Abs(value-1) > 1e-9 {
			t.Errorf("%s\nhas the limit %v, which is off by the factor %v, %v", text, f.Limit, r, err)
		}
	}
}

func TestNoLimit(t *testing.T) {
	m := compileText(t, ratesInSeries)
	for result, divisors := range map[string]string{"other": "[k[1] - k[2]]", "own": "[a - b]"} {
		if f, err := m.Formula(t.Context(), result); err != nil || f.Limit != nil || fmt.Sprint(f.Divisors) != divisors {
			t.Errorf("%s divides by %v and has the limit %v, %v", result, f.Divisors, f.Limit, err)
		}
	}
}
