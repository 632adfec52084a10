package riccati

import (
	"errors"
	"flag"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

var draws = flag.Int("draws", 400, "cases in TestClosedFormAndStepsAgree")

func poly(constant, slope float64, factor int) sde.Poly {
	p := sde.Poly{{Coef: constant}, {Coef: slope, Factors: []int{factor}}}
	return slices.DeleteFunc(p, func(t sde.Term) bool { return t.Coef == 0 })
}

// heston returns the model with the factors X and v.
func heston(v0, kappa, level, sigma, rho float64) *transform.Model {
	cross := poly(0, rho*sigma, 1)
	return &transform.Model{Model: &sde.Model{
		Factors:     []sde.Factor{{Drift: poly(0, -0.5, 1)}, {Initial: v0, Drift: poly(level, -kappa, 1)}},
		Covariation: [][]sde.Poly{{poly(0, 1, 1), cross}, {cross, poly(0, sigma*sigma, 1)}},
	}}
}

// The two methods share nothing but the equations, so this tests the branch of the
// logarithm, the verdicts on blowing up and both errors.
func TestClosedFormAndStepsAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	spread := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }
	signed := func(lo, hi float64) float64 {
		return math.Copysign(spread(lo, hi), r.NormFloat64()) * float64(min(r.IntN(3), 1))
	}
	variables := []transform.Variable{{Date: 0, Factors: []int{0}}, {Date: 0, Factors: []int{1}}, {Date: 1, Factors: []int{0}}, {Date: 1, Factors: []int{1}}}
	infinite := 0
	for range *draws {
		kappa := [...]float64{0, -spread(0.01, 0.2), spread(1e-6, 50), spread(0.1, 5)}[r.IntN(4)]
		sigma := [...]float64{spread(1e-9, 1e-2), spread(0.01, 3), spread(0.3, 3)}[r.IntN(3)]
		m := heston(spread(0.001, 1), kappa, spread(0.001, 1), sigma, min(max(r.NormFloat64(), -1), 1))
		dates := []float64{spread(0.003, 15), 0}
		dates[1] = dates[0] + spread(0.003, 15)
		s, err := newSystem(m, [][]int{{0}, {1}})
		if err != nil || !s.scalar {
			t.Fatal(s, err)
		}
		closed, _ := newLaw(t.Context(), s, dates, variables)
		stepped, _ := newLaw(t.Context(), s, dates, variables)
		stepped.flow = newFlow(stepped)

		u := make([]complex128, len(variables))
		for i := range u {
			u[i] = complex(signed(0.01, 5), 0)
		}
		for range 3 {
			tolerance := spread(1e-14, 1e-4)
			a, errA := closed.Cumulant(t.Context(), u, tolerance)
			b, errB := stepped.Cumulant(t.Context(), u, tolerance)
			if errors.Is(errA, sde.ErrInfinite) && errB != nil {
				infinite++
				break
			}
			if errA != nil || errB != nil || !(cmplx.Abs(a.Log-b.Log) <= a.Error+b.Error) {
				t.Errorf("%+v at %v, u = %v: %v (%v) in closed form, and %v (%v) by steps", m.Model, dates, u, a, errA, b, errB)
			}
			for i := range u {
				u[i] = complex(real(u[i]), signed(0.1, 300))
			}
		}
	}
	if infinite < *draws/20 {
		t.Errorf("only %d solutions blew up", infinite)
	}
}

func TestTableausIntegratePolynomials(t *testing.T) {
	for _, tableau := range tableaus {
		method := tableau()
		s := len(method.nodes)
		for power := range 2*s - 1 {
			var values column
			for j, x := range method.nodes {
				values[j] = complex(math.Pow(x, float64(power)), 0)
			}
			for i, x := range method.nodes {
				got, want := real(method.a[i].times(&values, s)), math.Pow(x, float64(power+1))/float64(power+1)
				if (power < s || x == 1) && !(math.Abs(got-want) <= 4e-15) {
					t.Errorf("%d stages integrate x^%d to %v as %v, want %v", s, power, x, got, want)
				}
			}
		}
	}
}

func TestLognormalTransformMatchesQuadrature(t *testing.T) {
	for _, sd := range []float64{0.01, 0.3, 1.5} {
		law, _ := mark.NewDistribution(mark.LogNormal, []float64{-0.4, sd})
		for _, c := range []complex128{-1e-3, -2, -0.5 + 3i, -1 - 20i, -0.1 + 0.1i} {
			want, spread, err := integrate(law, func(z float64) complex128 { return cmplx.Exp(cplx.Scale(z, c)) })
			if got := lognormalTransform(mark.Logarithm(law), c); err != nil || cmplx.Abs(got-want) > spread+64*ball.Unit {
				t.Errorf("with the deviation %v, the transform at %v is %v, want %v ± %v (%v)", sd, c, got, want, spread, err)
			}
		}
	}
}
