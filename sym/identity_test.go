package sym_test

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func parse(t testing.TB, text string) sym.Expr {
	t.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return a
}

func TestIdentities(t *testing.T) {
	for _, claim := range []string{
		"0.1 + 0.2 == 3/10",
		"(a + b)^3 == a^3 + 3*a^2*b + 3*a*b^2 + b^3",
		"1/(a - b) + 1/(a + b) == 2*a/(a^2 - b^2)",
		"(x^5 - 1)/(x - 1) == 1 + x + x^2 + x^3 + x^4",
		"rho^2 + sqrt(1 - rho^2)^2 == 1",
		"sqrt(8) == 2*sqrt(2)",
		"sqrt(2)*sqrt(3) == sqrt(6)",
		"sqrt(6)*sqrt(10) == 2*sqrt(15)",
		"sqrt(4*x/9) == 2*sqrt(x)/3",
		"sqrt(a^2) == abs(a)",
		"sqrt(a^2 - 2*a*b + b^2) == abs(b - a)",
		"sqrt(s^2*v) == abs(s)*sqrt(v)",
		"sqrt(a/(b + c))^2*(b + c) == a",
		"sqrt(exp(x)) == exp(x/2)",
		"1/(1 + sqrt(2)) == sqrt(2) - 1",
		"1/(sqrt(2) + sqrt(3) + sqrt(5)) == (3*sqrt(2) + 2*sqrt(3) - sqrt(30))/12",
		"1/(1 + sqrt(x)) == (1 - sqrt(x))/(1 - x)",
		"1/(a + sqrt(a^2 + b)) == (sqrt(a^2 + b) - a)/b",
		"exp(a)*exp(b) == exp(a + b)",
		"exp(1/(a + b))*exp(1/(a - b)) == exp(2*a/(a^2 - b^2))",
		"(1 - exp(-2*k*T))/(1 - exp(-k*T)) == 1 + exp(-k*T)",
		"exp(0) == 1",
		"exp(log(a)) == a",
		"exp(x - 2*log(a + b)) == exp(x)/(a + b)^2",
		"log(exp(a)) == a",
		"log(1) == 0",
		"log(12/5) == 2*log(2) + log(3) - log(5)",
		"log(1/x) == -log(x)",
		"log(x^2) == 2*log(abs(x))",
		"log(sqrt(x)) == log(x)/2",
		"sin(x)^2 + cos(x)^2 == 1",
		"sin(x + y) == sin(x)*cos(y) + cos(x)*sin(y)",
		"cos(3*x) == 4*cos(x)^3 - 3*cos(x)",
		"sin(-x) == -sin(x)",
		"sin(x + 2*pi) == sin(x)",
		"sin(1/(a + b) + pi) == -sin(1/(a + b))",
		"cos(pi/2 - x) == sin(x)",
		"sin(pi/12) == (sqrt(6) - sqrt(2))/4",
		"cos(pi/7) == sin(5*pi/14)",
		"sin(pi/7)^2 + cos(pi/7)^2 == 1",
		"1 + (sin(x)/cos(x))^2 == 1/cos(x)^2",
		"abs(a)^2 == a^2",
		"abs(-2*a*b) == 2*abs(a)*abs(b)",
		"abs(1 + x^2) == 1 + x^2",
		"max(a, b) == max(b, a)",
		"max(x + 1, x) == x + 1",
		"min(2, 3) == 2",
		"x^(3/2) == x*sqrt(x)",
		"8^(1/3) == 2",
		"(x^(1/3))^3 == x",
		"x^a*x^b == x^(a + b)",
		"x^(a + 1) == x*x^a",
		"(-1)^(10^30 + 1) == -1",
		"sqrt(-1)^2 == -1",
		"exp(sqrt(-1)*pi) == -1",
		"1/(a + b*sqrt(-1)) == (a - b*sqrt(-1))/(a^2 + b^2)",
	} {
		left, right, _ := strings.Cut(claim, "==")
		a, b := parse(t, left), parse(t, right)
		if d := a.Sub(b); !d.IsZero() || !a.Equal(b) {
			t.Errorf("%s: the difference is %v", claim, d)
		}
	}
}

func TestNonIdentities(t *testing.T) {
	for _, claim := range []string{
		"sqrt(a^2) == a",
		"sqrt(a^2*b) == a*sqrt(b)",
		"sqrt(a*b) == sqrt(a)*sqrt(b)",
		"sqrt(1/a^2) == 1/a",
		"log(a^2) == 2*log(a)",
		"log(a*b) == log(a) + log(b)",
		"(a^2)^b == a^(2*b)",
		"abs(a^3) == a^3",
		"x + 1e-30 == x",
		"longname1 == longname2",
	} {
		left, right, _ := strings.Cut(claim, "==")
		if a, b := parse(t, left), parse(t, right); a.Equal(b) || a.Sub(b).IsZero() {
			t.Errorf("proved %s", claim)
		}
	}
}
