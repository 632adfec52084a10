package density_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/polyjump/polyjump/density"
)

var (
	studyLaws = flag.Int("laws", 0, "laws of each family in the full study of coverage, which -v prints")
	studySeed = flag.Uint64("seed", 100, "seed of the study of coverage")
)

// A score collects how reported errors compare with true ones.
type score struct {
	cases, refused, missed int
	worst                  float64
	// slack holds reported over true errors, where the reference resolves the
	// latter; relative holds reported errors over values, at the money.
	slack, relative []float64
}

func (s *score) add(c contract, atTheMoney bool, r Result, err error) (covered bool) {
	if err != nil {
		s.refused++
		return true
	}
	s.cases++
	miss := math.Abs(r.Value - c.truth)
	s.worst = max(s.worst, miss/(r.Error+c.accuracy))
	if miss > c.accuracy {
		s.slack = append(s.slack, r.Error/miss)
	}
	if atTheMoney {
		s.relative = append(s.relative, r.Error/c.truth)
	}
	covered = miss <= r.Error+c.accuracy
	if !covered {
		s.missed++
	}
	return covered
}

func median(format string, x []float64) string {
	if len(x) == 0 {
		return "-"
	}
	slices.Sort(x)
	return fmt.Sprintf(format, x[len(x)/2])
}

func (s *score) String() string {
	return fmt.Sprintf("%d | %d | %.2g | %s | %s | %d", s.cases, s.missed, s.worst, median("%.0f", s.slack), median("%.0e", s.relative), s.refused)
}

// TestCoverage compares reported errors with the distance to independent
// prices. By default it draws one law of each family.
func TestCoverage(t *testing.T) {
	settings := []Options{
		{},
		{Method: MaxEnt, Moments: 4}, {Method: MaxEnt, Moments: 6}, {Method: MaxEnt, Moments: 4, Check: 8},
		{Method: Fourier, Moments: 8}, {Method: Fourier, Moments: 16},
	}
	if *studyLaws == 0 {
		settings = settings[:3]
	}
	totals := make([]score, len(settings))
	var w Workspace
	t.Log("| Law | Prices | Not covered | Worst ratio | Median slack | Median error at the money | Refused |")
	for f, family := range families {
		var auto score
		for i := range max(*studyLaws, 1) {
			d := dice{rand.New(rand.NewPCG(*studySeed, uint64(f<<20+i)))}
			l := family.draw(d)
			for j, c := range d.contracts(l) {
				for k, opts := range settings {
					r, err := w.Expect(t.Context(), l.Variable, c.payoff, opts)
					if k == 0 {
						auto.add(c, j == 0, r, err)
					}
					if !totals[k].add(c, j == 0, r, err) || k == 0 && err != nil {
						t.Logf("%s, %s, %+v: %+v, %v; truth %g", l.name, c.name, opts, r, err, c.truth)
					}
				}
			}
		}
		t.Logf("| %s | %v |", family.name, &auto)
	}
	for k, s := range totals {
		t.Logf("| %v, %d moments, check %d | %v |", settings[k].Method, settings[k].Moments, settings[k].Check, &s)
		if s.missed > s.cases/100 || k == 0 && s.refused > 0 {
			t.Errorf("%+v: %d of %d errors do not hold, and %d prices are refused", settings[k], s.missed, s.cases, s.refused)
		}
	}
}
