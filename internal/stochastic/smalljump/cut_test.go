package smalljump

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

func measures(t *testing.T) (all []*mark.Measure) {
	add := func(f mark.Family, args ...float64) {
		d, err := mark.NewDistribution(f, args)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, d.(*mark.Measure))
	}
	for _, index := range []float64{-3, -0.5, 0, 0.5, 0.995, 1, 1.5, 1.98} {
		add(mark.TemperedStable, 2, 4, index)
		add(mark.CGMY, 2, 3, 9, index)
	}
	add(mark.NIG, 10, -4, 0.5)
	return all
}

func TestACutKeepsTheFirstCumulants(t *testing.T) {
	for _, m := range measures(t) {
		for _, size := range []float64{1e-4, 0.05, 2} {
			c := newCut(m, size, orderFor(m), fine)
			if m.Reach(-1) == 0 && m.Index < 1 && !m.Compensated && c.drift() < 0 {
				t.Errorf("index %v at %v: a subordinator gets the drift %v", m.Index, size, c.drift())
			}
			for k := 1; k <= c.order+1; k++ {
				moment, _ := law{c, c.rate()}.Transform(k, 0)
				jumps := c.rate() * real(moment)
				got := jumps + [...]float64{1: c.drift(), 2: c.variance(), 4: 0}[k]
				want, _ := m.Transform(k, 0)
				if !(math.Abs(got-real(want)) <= 1e-9*(math.Abs(jumps)+cmplx.Abs(want))) {
					t.Errorf("index %v at %v: cumulant %d is %v, want %v", m.Index, size, k, got, want)
				}
			}
		}
	}
}

func TestQuantilesInvertTheDistribution(t *testing.T) {
	for _, m := range measures(t) {
		c := newCut(m, 0.01, orderFor(m), fine)
		l := law{c, c.rate()}
		for _, p := range []float64{1e-9, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-3, 1 - 1e-9} {
			x := l.Quantile(p)
			below, above := x-1e-6*math.Abs(x), x+1e-6*math.Abs(x)
			if l.CDF(below) > p || l.CDF(above) < p || l.Survival(above) > 1-p || math.Abs(l.CDF(x)+l.Survival(x)-1) > 1e-14 {
				t.Errorf("index %v: the quantile at %v is %v, where the distribution is %v", m.Index, p, x, l.CDF(x))
			}
		}
	}
}

// exponent returns that of the Lévy process under a cut, at a frequency.
func (c *cut) exponent(u float64) complex128 {
	sum := complex(-c.variance()*u*u/2, c.drift()*u)
	for _, s := range c.sides {
		add := func(z, weight float64) { sum += complex(weight, 0) * (cmplx.Rect(1, s.sign*u*z) - 1) }
		add(s.node*c.size, s.rate)
		for _, p := range s.panels {
			c.integrate(s.sign, p.low, p.high, add)
		}
	}
	return sum
}

// The distance stands for at least 2.5 times the largest change in the characteristic function.
func TestTheDistanceCoversTheChangeInTheTransform(t *testing.T) {
	for _, m := range measures(t) {
		for _, clock := range []float64{0.05, 3} {
			v := view{clocks: []float64{clock}, count: clock, powers: []int{1}, largest: math.Inf(1), smallest: 1e-200}
			size, distance := choose(m, v, demand{1e-3, 1e5})
			if distance > 1e-3 {
				t.Errorf("index %v: the distance is %v", m.Index, distance)
			}
			c := newCut(m, size, orderFor(m), fine)
			for u := 0.1; u < 100; u *= 1.5 { // as far as the panels resolve a wave
				exact, _, _ := m.Exponent(0, complex(0, u))
				change := cmplx.Abs(cmplx.Exp(complex(clock, 0)*exact) - cmplx.Exp(complex(clock, 0)*c.exponent(u)))
				if 2.5*change > distance+1e-8 {
					t.Errorf("index %v over %v: the change at %v is %v, and the distance %v", m.Index, clock, u, change, distance)
				}
			}
		}
	}
}
