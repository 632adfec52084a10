package syntax

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestRender(t *testing.T) {
	long := strings.Repeat("a", 300)
	for _, c := range []struct{ text, want string }{
		{"x\nσ = BAD + 1\ny", "m.pj:2:5: no\n  2 | σ = BAD + 1\n    |     ^~~\n"},
		{"\t利率 e\u0301 BAD", "m.pj:1:8: no\n  1 |  利率 e\u0301 BAD\n    |         ^~~\n"},
		{"\x1b[2J\u202e\xff BAD", "m.pj:1:8: no\n  1 | \ufffd[2J\ufffd BAD\n    |       ^~~\n"},
		{long + "BAD" + long, "m.pj:1:301: no\n  1 | …" + long[:50] + "BAD" + long[:47] + "…\n    | " + strings.Repeat(" ", 51) + "^~~\n"},
	} {
		at := strings.Index(c.text, "BAD")
		got := Source{"m.pj", c.text}.Render(Diagnostic{Span: Span{at, at + 3}, Message: "no"})
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Error(diff)
		}
	}
	src := Source{"m.pj", "ab\ncd"}
	for want, d := range map[string]Diagnostic{
		"m.pj: warning: no\n  hint: yes\n":         {Nowhere, Warning, "no", "yes"},
		"m.pj:1:2: note: no\n  1 | ab\n    |  ^\n": {Span{1, 5}, Note, "no", ""},
		"m.pj:2:3: no\n  2 | cd\n    |   ^\n":      {Span{9, 9}, Error, "no", ""},
	} {
		if got := src.Render(d); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTidyKeepsErrors(t *testing.T) {
	var list []Diagnostic
	for i := range 2 * maxDiagnostics {
		d := Diagnostic{Span: Span{i / 2, i / 2}, Severity: Warning}
		list = append(list, d, Diagnostic{Span: Span{900, 900}})
	}
	got := Tidy(list)
	if n := len(got); n != maxDiagnostics+1 || got[n-2].Severity != Error || got[n-1].Span != Nowhere {
		t.Errorf("got %v", got)
	}
	if !slices.Equal(Tidy(got), got) {
		t.Error("Tidy changes a tidy list")
	}
}
