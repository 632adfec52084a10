package main

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/verify"
)

func TestProposition(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(out.String(), "triangular: proved\n"); n != 12 {
		t.Errorf("%d of 12 cases are proved:\n%s", n, &out)
	}
}

func TestFullKappaIsRefuted(t *testing.T) {
	o, err := prove(t.Context(), model(2, func(int, int) bool { return true }))
	if err != nil || o.Verdict != verify.Refuted {
		t.Errorf("got %v, %v; want a refutation", o, err)
	}
}
