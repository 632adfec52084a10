package glyph

import (
	"fmt"
	"testing"
)

func ExampleTruncate() {
	fmt.Println(Truncate("利率 curve", 10), Truncate("利率 curve", 4))
	// Output: 利率 curve 利…
}

func TestWidth(t *testing.T) {
	for s, want := range map[string]int{"": 0, "κ1": 2, "利率": 4, "e\u0301": 1, "a\u200bb": 2, "Ａ": 2} {
		if got := Width(s); got != want {
			t.Errorf("Width(%q) = %d, want %d", s, got, want)
		}
	}
}

func TestHarmless(t *testing.T) {
	if got, want := Harmless("σ\t\r\n\x1b[m\u009b\xff\u202eb"), "σ   \ufffd[m\ufffd\ufffdb"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
