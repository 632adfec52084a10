package admit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

func parse(t *testing.T, text string) sym.Expr {
	t.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestHistory(t *testing.T) {
	for _, tc := range []struct {
		h, date string
		want    Verdict
		turns   float64 // the first zero with a change of sign
	}{
		{"cos(t)", "1.57", Holds, 0},
		{"cos(t)", "pi/2", Holds, 0},
		{"cos(t)", "1.571", Fails, math.Pi / 2},
		{"cos(t)", "pi/2 + 1e-60", Fails, 0},
		{"sin(t)", "3", Holds, 0},
		{"1 + cos(t)", "inf", Holds, 0},
		{"1 - 1e-30 + cos(t)", "inf", Fails, math.Pi},
		{"1 + cos(2*pi*t) - 1e-9*t", "2^30", Fails, 0.5 - math.Sqrt(1e-9)/(2*math.Pi)},
		{"exp(-t) + cos(2*pi*t)", "2^30", Fails, 0.37118},
		{"(t - 3)^2", "inf", Holds, 0},
		{"(t - 3)^2 - 1e-40", "10", Fails, 3},
		{"1 - 1e-30*t", "1e30", Holds, 0},
		{"1 - 1e-30*t", "inf", Fails, 1e30},
		{"exp(-t)*(2 + cos(t))", "1e6", Holds, 0},
		{"exp(-t) - 1e-400", "1000", Fails, 400 * math.Ln10},
		{"1 + cos(t)/2 + 9*cos(2*t)/16 - t*exp(-t)/100", "inf", Holds, 0},
		{"1 - t*exp(-t/1000)/300", "inf", Fails, 0},
		{"1 - 2.7*t*exp(-t)", "inf", Holds, 0},
		{"1e400*(2 - t)", "3", Fails, 2},
		{"1.99 + cos(t) + cos(sqrt(2)*t)", "10", Holds, 0},
		{"1.99 + cos(t) + cos(sqrt(2)*t)", "inf", Fails, 0},
	} {
		h := parse(t, tc.h)
		var date sign.End
		if tc.date != "inf" {
			date = sign.Closed(parse(t, tc.date))
		}
		got := historyOf(t.Context(), h, date)
		if got.verdict != tc.want {
			t.Errorf("%s up to %s: got the verdict %d, want %d", tc.h, tc.date, got.verdict, tc.want)
			continue
		}
		for _, time := range got.negative {
			if s, _ := sign.Of(h.Substitute(sign.Point{timeName: time})); s != sign.Negative {
				t.Errorf("%s is not negative at %v", tc.h, time)
			}
		}
		if tc.turns != 0 {
			if at, ok := got.turningTime(); !ok || math.Abs(at/tc.turns-1) > 1e-3 {
				t.Errorf("%s turns at %v, not at %v (%v)", tc.h, tc.turns, at, ok)
			}
		}
	}
}

// A constant a little above or below the least value on a fine grid decides the verdict.
func TestHistoryAgainstGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		a, b, c := rng.IntN(19)-9, rng.IntN(19)-9, rng.IntN(19)-9
		speed, date := 1+rng.IntN(5), 1+rng.IntN(6)
		least := math.Inf(1)
		for k := range 20_001 {
			x := float64(date*k) / 20_000
			least = min(least, float64(a)*x*math.Exp(-x)+float64(b)*math.Cos(float64(speed)*x)+float64(c)*math.Exp(x/4)*math.Sin(x))
		}
		for margin, want := range map[float64]Verdict{1e-3: Holds, -1e-3: Fails} {
			text := fmt.Sprintf("(%d)*t*exp(-t) + (%d)*cos(%d*t) + (%d)*exp(t/4)*sin(t) + (%.6f)", a, b, speed, c, margin-least)
			if got := historyOf(t.Context(), parse(t, text), sign.Closed(sym.Int(int64(date)))); got.verdict != want {
				t.Errorf("%s up to %d: got the verdict %d, want %d", text, date, got.verdict, want)
			}
		}
	}
}

// For matrices of small integers, many of them singular, elimination agrees with
// Sylvester's criterion.
func TestPivotsAgainstMinors(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	noneNegative := func(all []sym.Expr) bool {
		for _, a := range all {
			if isNegative(a) {
				return false
			}
		}
		return true
	}
	semidefinite := 0
	for range 500 {
		a := make([][]sym.Expr, 4)
		for i := range a {
			a[i] = make([]sym.Expr, 4)
			a[i][i] = sym.Int(rng.Int64N(4))
			for k := range i {
				a[i][k] = sym.Int((rng.Int64N(5) - 2) / 2)
				a[k][i] = a[i][k]
			}
		}
		want, text := noneNegative(principalMinors(a, allRows(a))), fmt.Sprint(a)
		if want {
			semidefinite++
		}
		if got := noneNegative(pivots(a)); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
	if semidefinite < 50 {
		t.Errorf("only %d matrices were semidefinite", semidefinite)
	}
}
