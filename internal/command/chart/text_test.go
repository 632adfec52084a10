package chart

import (
	"slices"
	"testing"
)

func TestIndicesAreSubscripts(t *testing.T) {
	want := []run{{"kappa", 1, 0}, {"21", 0.75, -0.15}, {" in [0, 1]", 1, 0}}
	if got := runs("kappa[2,1] in [0, 1]"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
