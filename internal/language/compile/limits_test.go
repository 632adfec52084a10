package compile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// lines returns format for i from 1 to n, given i and i-1.
func lines(n int, format string) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, format+"\n", i, i-1)
	}
	return b.String()
}

const walk = "param p = 1\nfactor X = 1\nbrownian W\ndX = p dW\n"

func derivative(order int) string {
	return "param p = 1\nshow last = " + strings.Repeat("diff(", order) + "p^8" + strings.Repeat(", p)", order)
}

func TestBeyondLimits(t *testing.T) {
	deep := strings.Repeat("-(", 50) + "a%[2]d" + strings.Repeat(" + 1)", 50)
	for name, text := range map[string]string{
		"doubling functions": "let f0(x) = x\n" + lines(60, "let f%[1]d(x) = f%[2]d(f%[2]d(x))") + "show f60(1)",
		"squaring numbers":   "let a0 = 3\n" + lines(60, "let a%[1]d = a%[2]d*a%[2]d") + "show a60",
		"squaring factors":   walk + "let a0 = X + 1\n" + lines(60, "let a%[1]d = a%[2]d*a%[2]d") + "show E[a60(1)]",
		"chain of lets":      "param a0 = 1\n" + lines(150, "let a%[1]d = "+deep) + "show a150",
		"chain of params":    "param a0 = 1\n" + lines(150, "param a%[1]d = "+deep),
		"chain of results":   "param a0 = 1\n" + lines(150, "show a%[1]d = "+deep),
		"long numbers":       "let big = 2^999000\nshow max(big" + strings.Repeat(", big", 1000) + ")",
		"factors":            lines(limit.Dimension+1, "factor X%[1]d = %[2]d\ndX%[1]d = 0"),
		"marks":              lines(limit.Dimension+1, "mark z%d ~ normal(0, %d)"),
		"results":            lines(limit.Results+1, "show a%d = %d"),
		"degree":             walk + "show E[X(1)^1001]",
		"derivative":         derivative(limit.Derivative + 1),
		"derivative by name": "param p = 1\nshow a0 = exp(p)\n" + lines(limit.Derivative+1, "show a%d = diff(a%d, p)"),
	} {
		_, problems := run(t.Context(), text)
		if !slices.ContainsFunc(problems, func(d syntax.Diagnostic) bool { return strings.Contains(d.Message, "limit") }) {
			t.Errorf("%s: no limit among %v", name, problems)
		}
	}
}

func TestWithinLimits(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want float64
	}{
		"doubling lets": {walk + "let a0 = X\n" + lines(100, "let a%[1]d = a%[2]d + a%[2]d") + "show last = E[a100(1)]", 0x1p100},
		"chain of lets": {"param a0 = 0\n" + lines(5000, "let a%d = a%d + 1") + "show last = a5000", 5000},
		"flat sum":      {"param p = 1\nshow last = 0" + strings.Repeat(" + p", 2*limit.Depth), 2 * limit.Depth},
		"flat maximum":  {"show last = max(7" + strings.Repeat(", 1", 2*limit.Depth) + ")", 7},
		"derivative":    {derivative(limit.Derivative), 40320},
	} {
		values, problems := run(t.Context(), c.text)
		if problems != nil {
			t.Errorf("%s: %v", name, problems)
		} else if got, _ := values["last"].Decimal().JSON(17); !near(got, c.want) {
			t.Errorf("%s: got %s, want %v", name, got, c.want)
		}
	}
}
