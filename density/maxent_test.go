package density_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	. "github.com/polyjump/polyjump/density"
)

// textbookCall prices a call under the density of maximum entropy the slow way:
// damped Newton steps in the Chebyshev basis, on a fine fixed grid.
func textbookCall(t *testing.T, l *law, n int, width, strike float64) float64 {
	m, err := l.Moments.Moments(t.Context(), n, 100)
	if err != nil {
		t.Fatal(err)
	}
	lower, upper := max(-width, (l.Lower-l.mean)/l.sd), min(width, (l.Upper-l.mean)/l.sd)
	kink := (strike - l.mean) / l.sd

	goal := mat.NewVecDense(n+1, nil)
	unit := linear(-(upper+lower)/(upper-lower), 2/(upper-lower))
	for k, p, q := 0, linear(1), unit; k <= n; k, p, q = k+1, q, q.times(unit).scale(2).plus(p.scale(-1)) {
		sum := add(p[0], p[2])
		for j := 3; j <= k; j++ {
			sum = add(sum, mul(p[j], add(num(m.Standard[j].Value), num(m.Standard[j].Low))))
		}
		v, _ := sum.Float64()
		goal.SetVec(k, v)
	}

	const panels = 16
	var y, w []float64
	for _, end := range []float64{lower, upper} {
		for p := range panels {
			for i, node := range nodes {
				s := math.Pi / 2 * (float64(p) + node) / panels
				y = append(y, kink+(end-kink)*math.Sin(s))
				w = append(w, weights[i]*math.Abs(end-kink)*math.Cos(s)*math.Pi/2/panels)
			}
		}
	}
	basis := mat.NewDense(len(y), n+1, nil)
	basis.Apply(func(i, k int, _ float64) float64 {
		return math.Cos(float64(k) * math.Acos((2*y[i]-upper-lower)/(upper-lower)))
	}, basis)
	masses := func(lambda *mat.VecDense) (f *mat.VecDense, potential float64) {
		f = mat.NewVecDense(len(y), nil)
		f.MulVec(basis, lambda)
		for i := range y {
			f.SetVec(i, w[i]*math.Exp(f.AtVec(i)))
		}
		return f, mat.Sum(f) - mat.Dot(lambda, goal)
	}

	lambda := mat.NewVecDense(n+1, nil)
	for range 2000 {
		f, potential := masses(lambda)
		var gradient, step, next mat.VecDense
		var weighted, hessian mat.Dense
		gradient.MulVec(basis.T(), f)
		gradient.SubVec(&gradient, goal)
		if mat.Norm(&gradient, 2) < 1e-13 {
			var value float64
			for i := range y {
				value += f.AtVec(i) * max(y[i]-kink, 0) * l.sd
			}
			return value
		}
		weighted.Apply(func(i, _ int, v float64) float64 { return v * f.AtVec(i) }, basis)
		hessian.Mul(basis.T(), &weighted)
		if err := step.SolveVec(&hessian, &gradient); err != nil {
			t.Fatal(err)
		}
		for length := 1.0; ; length /= 2 {
			next.AddScaledVec(lambda, -length, &step)
			if _, p := masses(&next); p <= potential+1e-11 {
				break
			}
		}
		lambda = &next
	}
	t.Fatalf("%s: the textbook method does not converge with %d moments", l.name, n)
	return 0
}

func TestMaxEntAgainstTheTextbook(t *testing.T) {
	for _, test := range []struct {
		law    *law
		width  float64
		orders []int
	}{
		{unbounded(lognormal(0.17)), 12, []int{2, 3, 4, 5, 6}},
		{lognormal(0.25), 9, []int{3, 4, 7, 8}},
		{kou(0, 0.2, 1, 0.3, 0.1, 0.15), 10, []int{4, 5, 6}},
		{gamma(2), 8, []int{4, 5}},
		{beta(0.7, 2), 12, []int{9, 12, 16}},
		{mixture(0.3, 3, 0.7), 4, []int{6, 11, 12}},
	} {
		for _, n := range test.orders {
			strike := test.law.mean + 0.4*test.law.sd
			want := textbookCall(t, test.law, n, test.width, strike)
			r, err := Expect(t.Context(), test.law.Variable, callOn(G(), strike), Options{Method: MaxEnt, Moments: n, Width: test.width})
			if err != nil || math.Abs(r.Value/want-1) > 1e-9 {
				t.Errorf("%s, %d moments: %+v, %v; want %v", test.law.name, n, r, err, want)
			}
		}
	}
}

func TestMaxEntAtEveryOrder(t *testing.T) {
	for _, l := range []*law{unbounded(lognormal(0.12)), gamma(5), heston{kappa: 2, theta: 0.04, sigma: 0.3, rho: -0.7, v0: 0.04, t: 1}.law()} {
		c := l.call(l.mean)
		for n := 2; n <= 16; n++ {
			r, err := Expect(t.Context(), l.Variable, c.payoff, Options{Method: MaxEnt, Moments: n})
			holds(t, r, err, c.truth, 2/float64(n))
		}
	}
}
