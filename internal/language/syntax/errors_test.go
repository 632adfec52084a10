package syntax

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/support/limit"
)

func TestErrors(t *testing.T) {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	expectation := regexp.MustCompile("### `(.*)` `(.*)`$")
	firstLine := 0
	for chunk := range strings.SplitSeq(strings.ReplaceAll(string(data), "\r", ""), "---\n") {
		// Blank lines stand for earlier chunks, so that line numbers are the file's.
		src := Source{"testdata/errors.txt", strings.Repeat("\n", firstLine) + chunk}
		firstLine += strings.Count(chunk, "\n") + 1
		want := make(map[int][]string)
		for i, line := range strings.Split(src.Text, "\n") {
			if m := expectation.FindStringSubmatch(line); m != nil {
				want[i+1] = m[1:]
			}
		}
		_, diagnostics := Parse(src.Text)
		for _, d := range diagnostics {
			line, _ := src.Position(d.Span.Start)
			said := d.Severity.String() + ": " + d.Message + " | " + d.Hint
			if w := want[line]; w == nil || src.Slice(d.Span) != w[0] || !regexp.MustCompile(w[1]).MatchString(said) {
				t.Errorf("want %q, got\n%s", w, src.Render(d))
			}
			delete(want, line)
		}
		for line, w := range want {
			t.Errorf("%s:%d: want %q, got nothing", src.Name, line, w)
		}
	}
}

func TestBrokenKeepsNames(t *testing.T) {
	for src, want := range map[string]string{
		"param a = 1, b = 2X, c in (0, k)":    "(Broken param a b c)",
		"param a = (1, b = f(x, y), c = 2":    "(Broken param a b c)",
		"param a = 0,5, b":                    "(Broken param a b)",
		"brownian W1 W2\nlet x = a dW2":       "(Broken brownian W1 W2) (Let x (Product a <d W2>))",
		"poisson N rate 2L":                   "(Broken poisson N)",
		"mark z ~ normal(m s), y ~ gamma(":    "(Broken mark z y)",
		"let f(x, y) = 2x":                    "(Broken let f)",
		`show "1Y" = 2x with seed = 1`:        "(Broken show 1Y)",
		"factors X\ndX = dt":                  "(Broken factor X) (Dynamics X <d t>)",
		"factor X\ndX = 2X dt":                "(Factor X) (Broken dynamics X)",
		"factor X\ndX_t = dt":                 "(Factor X) (Broken dynamics X)",
		"factor X\nd X = dt":                  "(Factor X) (Broken dynamics X)",
		"kappa = 1":                           "(Broken let kappa)",
		"discount = exp(":                     "(Broken discount)",
		"show \"a = 1\nparam b":               "(Broken show) (Param b)",
		"param a = 1; param b = 2; // remark": "(Param a 1) (Param b 2)",
	} {
		file, diagnostics := Parse(src)
		if got := fileTree(file); got != want || len(diagnostics) == 0 {
			t.Errorf("%q gives %s and %d errors, want %s and some", src, got, len(diagnostics), want)
		}
	}
}

func TestLimits(t *testing.T) {
	refused := func(src string) bool {
		_, diagnostics := Parse(src)
		if len(diagnostics) > 0 && !strings.Contains(diagnostics[0].Message, "limit") {
			t.Errorf("%.20s...: %s", src, diagnostics[0].Message)
		}
		return len(diagnostics) > 0
	}
	for _, level := range [][2]string{{"(", ")"}, {"-", ""}, {"+", ""}, {"x^", ""}, {"f(", ")"}, {"E[", "]"}, {"[", "]"}, {"", "(1)"}} {
		for _, n := range []int{limit.Nesting, limit.Nesting + 1, 20_000} {
			src := "show " + strings.Repeat(level[0], n) + "x" + strings.Repeat(level[1], n)
			if got := refused(src); got != (n > limit.Nesting) {
				t.Errorf("%d levels of %q: refused = %v", n, level, got)
			}
		}
	}
	if refused("show x" + strings.Repeat(" + -f(1)^2*y", 10_000)) {
		t.Error("a flat sum counts as nesting")
	}
	if full := "#" + strings.Repeat(" ", limit.ModelBytes-1); refused(full) || !refused(full+" ") {
		t.Error("the limit on size is not limit.ModelBytes")
	}
	if refused("show 1e301028") || !refused("show 1e301030") || !refused("show 1e-301030") || !refused("show 0."+strings.Repeat("7", 301030)) {
		t.Error("the limit on numbers is not a million bits")
	}
	if !refused(strings.Repeat("show 1e30000\n", 200)) {
		t.Error("large numbers have no common budget")
	}
}

func TestFlood(t *testing.T) {
	file, diagnostics := Parse(strings.Repeat("show 2x // remark\n", 1000) + "param last")
	if n := len(diagnostics); n != maxDiagnostics+1 || diagnostics[n-1].Severity != Note {
		t.Errorf("%d diagnostics, want %d and a note", n, maxDiagnostics)
	}
	if got := tree(file.Stmts[len(file.Stmts)-1]); got != "(Param last)" {
		t.Errorf("the last statement is %s", got)
	}
}
