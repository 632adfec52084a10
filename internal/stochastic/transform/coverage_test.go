package transform_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

var (
	draws = flag.Int("draws", 12, "cases of each family in TestCoverage")
	seed  = flag.Uint64("seed", 1, "of TestCoverage")
)

// TestCoverage checks that errors hold, and that values have digits of their own. For a
// study, run it with -v -draws 300 and a new -seed.
func TestCoverage(t *testing.T) {
	for k, family := range families {
		t.Run(family.name, func(t *testing.T) { cover(t, family.draw, die{rand.New(rand.NewPCG(*seed, uint64(k)))}) })
	}
}

func cover(t *testing.T, draw func(die) trial, d die) {
	var ratios []float64
	wide := 0
	for i := range *draws {
		c := draw(d)
		if !(c.want.size < 1e250) {
			continue
		}
		tolerance := [...]float64{1e-6, 1e-10, 1e-3}[i%3]
		r, err := solve(t, c.model, c.payoff, tolerance)
		report := fmt.Sprintf("at %v: %s; E[%s] is %v ± %.1e (%v), want %v", tolerance, c.model, c.payoff, r.Value, r.Error, err, c.want.value)
		_, refused := errors.AsType[sde.Unsuited](err)
		// The references go through logarithms of factorials, which costs them digits.
		miss, doubt := math.Abs(r.Value-c.want.value), 2e-11*c.want.size+1e-200
		switch {
		case !refused && (err != nil || !(miss <= r.Error+doubt)):
			t.Error("wrong", report)
		case refused || r.Error > tolerance*math.Abs(r.Value)+1e-200:
			wide++
			t.Log("wide", report)
		case r.Error > doubt && miss > r.Error/4:
			t.Log("close", report)
		}
		if r.Error > doubt {
			ratios = append(ratios, miss/r.Error)
		}
	}
	if wide > 1+*draws/20 {
		t.Errorf("%d of %d are refused or over the tolerance", wide, *draws)
	}
	slices.Sort(ratios)
	if len(ratios) > 0 {
		t.Logf("%d wide; the miss over the error is at worst %.2g, and %.1e in the median", wide, slices.Max(ratios), ratios[len(ratios)/2])
	}
}
