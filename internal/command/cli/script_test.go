package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/sympytest"
)

const awkwardHeston = `param lambda = 1.5 in (0, inf), θ = 0.04, S = 0.3, N = -0.5 in [-1, 1], T = 2
factor X = 0, v = 0.0175 in [0, inf)
brownian W1, W2
corr(W1, W2) = N
dX = -v/2 dt + sqrt(v) dW1
dv = lambda*(θ - v) dt + S*sqrt(v) dW2
show m = E[X(T)^4]
`

const cycle = `param a = 1, b = 2, c = 3
factor x = 1, y = 1, z = 1
dx = (y - a*x) dt
dy = (z - b*y) dt
dz = (x - c*z) dt
`

func printed(t *testing.T, model, command string) string {
	t.Helper()
	o := polyjump(t.Context(), model, strings.Fields(command)...)
	if o.status != 0 {
		t.Fatalf("%s: exit status %d, with %s", command, o.status, o.stderr)
	}
	return o.stdout
}

func TestSymPyPrograms(t *testing.T) {
	t.Parallel()
	number := func(flags string) float64 {
		o := polyjump(t.Context(), awkwardHeston, strings.Fields("run - --format json "+flags)...)
		return decode[struct{ Results []struct{ Value float64 } }](t, o).Results[0].Value
	}
	const at = "{lambda_: Rational(3, 2), theta: Rational(1, 25), S_: Rational(3, 10), N_: Rational(-1, 2), T: 2, v_0: Rational(7, 400)}"
	sympytest.Run(t, strings.Join([]string{
		printed(t, awkwardHeston, "formula - m --keep v --format sympy"),
		"assert lambda_.is_positive and v_0.is_nonnegative and N_.is_real and N_.is_positive is None",
		fmt.Sprintf("assert abs(m.xreplace(%s).evalf(30)/%v - 1) < 1e-9", at, number("")),

		printed(t, strings.Replace(awkwardHeston, "(0, inf)", "[0, inf)", 1), "formula - m --keep v --set lambda=0 --format sympy"),
		fmt.Sprintf("assert abs(m_limit.xreplace(%s).evalf(30)/%v - 1) < 1e-9", at, number("--set lambda=1e-12")),

		printed(t, awkwardHeston, "matrix - --symbolic --format sympy"),
		printed(t, awkwardHeston, "eigen - --symbolic --format sympy"),
		"assert G.eigenvals() == dict(zip(eigenvalues, multiplicities))",
		"assert ((G*H)[2] - lambda_*(theta - v)).expand() == 0",

		printed(t, "param k, s\nfactor x\nbrownian W\ndx = -k*x dt + s dW\n", "eigen - --symbolic --vectors --degree 3 --format sympy"),
		"assert (s**2/2*p4.diff(x, 2) - k*x*p4.diff(x) - eigenvalues[3]*p4).expand() == 0",

		printed(t, "param k\nfactor x\ndx = -k*x dt\n", "eigen - --degree any --format sympy"),
		"assert n.is_integer and (-k*x*monomial.diff(x) - eigenvalue*monomial).simplify() == 0",

		printed(t, cycle, "matrix - --degree 1 --symbolic --format sympy"),
		printed(t, cycle, "eigen - --degree 1 --symbolic --format sympy"),
		"assert ((lambda_*G**0 - G).det() - lambda_*polynomials[0]**powers[0]).expand() == 0",
	}, "\n"))
}

func TestLimitAsText(t *testing.T) {
	const model = "param a = 1, b = 1, T = 2\nfactor x = 1, y = 0\ndx = -a*x dt\ndy = (x - b*y) dt\nshow mean = E[y(T)]\n"
	for command, want := range map[string]string{
		"formula - mean": `(exp(-b*T) - exp(-a*T))/(a - b)
# assuming a != b
# divides by a - b, zero at the parameters' values; the limit is
#   T*exp(-a*T)
#   where b = a
`,
		"formula - mean --set b=2 --where b=a": "T*exp(-a*T)\n# where b = a\n",
		"formula - mean --put a,b":             "T*exp(-T)\n# where a = 1, b = 1\n",
	} {
		if got := printed(t, model, command); got != want {
			t.Errorf("%s printed\n%swant\n%s", command, got, want)
		}
	}
}

func TestProgramsNeedSymbols(t *testing.T) {
	for _, command := range []string{"matrix - --format julia", "eigen - --format sympy", "formula - m --where lambda"} {
		if o := polyjump(t.Context(), awkwardHeston, strings.Fields(command)...); o.status != 2 {
			t.Errorf("%s: exit status %d, with %s", command, o.status, o.stderr)
		}
	}
}
