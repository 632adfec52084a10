package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func TestEndsOnBounds(t *testing.T) {
	bothMethods(t, func(t *testing.T, s Settings) {
		identity := func(i int, p, _ []float64) float64 { return p[min(i, 3)] }
		res := converge(t, single(identity, []float64{2, -1, 5, 0.4, 0.6},
			Variable{Start: 0.3, Upper: Closed(0.7)}, positive("", 1),
			Variable{Start: 3, Lower: Closed(3), Upper: Closed(3)}, Variable{Start: 1, Upper: Closed(1)}), s)
		for j, want := range []float64{0.7, 0, 3, 0.5} {
			if e := res.Parameters[j]; math.Abs(e.Value-want) > max(1e-3*e.StdErr, 1e-6) || (e.Status == AtBound) != (j < 3) {
				t.Errorf("parameter %d is %v, want %v", j, e, want)
			}
		}
	})
}

// A linear problem is convex, so the Karush-Kuhn-Tucker conditions prove a minimum.
func TestRandomBoundedProblems(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		np, nx := rng.IntN(4), rng.IntN(3)
		vars, units := make([]Variable, np+nx), make([]float64, np+nx)
		for j := range vars {
			u := math.Pow(10, 8*rng.Float64()-4)
			lower := []Bound{{}, Closed(0), Open(-u * rng.Float64())}[rng.IntN(3)]
			vars[j], units[j] = Variable{Lower: lower, Upper: []Bound{{}, Closed(u / 3), Open(u / 3)}[rng.IntN(3)]}, u
		}
		slopes := make([][]float64, 7)
		for i := range slopes {
			for _, u := range units {
				slopes[i] = append(slopes[i], rng.NormFloat64()/u)
			}
		}
		p := formula(func(int, []float64, []float64) float64 { return 0 }).problem(7, nil, make([][]float64, 3), 1, rng.Uint64())
		p.Parameters, p.States = vars[:np], vars[np:]
		p.NewEvaluator = formula(func(i int, p, x []float64) (sum float64) {
			for j, y := range append(p[:np:np], x...) {
				if !vars[j].contains(y) {
					t.Errorf("valued %v outside %s", y, vars[j].interval())
				}
				sum += slopes[i][j] * y
			}
			return sum
		}).evaluator
		res, err := Fit(t.Context(), p, Settings{Workers: 1})
		if err != nil || res.Stop != Converged {
			t.Fatalf("%+v, %v", res, err)
		}
		check := func(j int, e Estimate, first, end int) {
			var gradient float64
			for d := first; d < end; d++ {
				for i, q := range p.Quotes[d] {
					gradient += slopes[i][j] * units[j] * (res.Dates[d].Fitted[i] - q)
				}
			}
			if room := math.Abs(vars[j].move(e.Value, -gradient*units[j])-e.Value) / units[j]; room > 1e-3 {
				t.Errorf("%v in %s has the gradient %g", e, vars[j].interval(), gradient)
			}
		}
		for j, e := range res.Parameters {
			check(j, e, 0, 3)
		}
		for d, date := range res.Dates {
			for k, e := range date.States {
				check(np+k, e, d, d+1)
			}
		}
	})
}
