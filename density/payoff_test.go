package density_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/polyjump/polyjump/density"
)

var randomPayoffs = flag.Int("payoffs", 60, "number of random payoffs to value")

// payoff draws a payoff and its text.
func (d dice) payoff(depth int) (Payoff, string) {
	if depth == 0 || d.IntN(8) == 0 {
		if d.IntN(5) < 3 {
			return G(), "g"
		}
		c := float64(d.IntN(17)-6) / 4
		return Const(c), fmt.Sprint(c)
	}
	a, s := d.payoff(depth - 1)
	if i := d.IntN(12); i < 4 {
		return []func(Payoff) Payoff{Abs, Exp, Log, Sqrt}[i](a), []string{"abs", "exp", "log", "sqrt"}[i] + "(" + s + ")"
	}
	b, t := d.payoff(depth - 1)
	i := d.IntN(8)
	return []func(a, b Payoff) Payoff{Add, Sub, Mul, Quo, Max, Min, Less, LessEq}[i](a, b),
		[]string{"add", "sub", "mul", "quo", "max", "min", "less", "lessEq"}[i] + "(" + s + ", " + t + ")"
}

// blindly integrates a payoff against a density without knowing its kinks.
func (l *law) blindly(f Payoff, n int) (sum float64, ok bool) {
	for _, p := range l.parts {
		step := (p.to - p.from) / float64(n)
		for t := p.from + step/math.Pi; t < p.to; t += step {
			if w := step * p.weight(t); w > 1e-30 {
				v, ok := f.At(p.x(t))
				if !ok {
					return 0, false
				}
				sum += w * v
			}
		}
	}
	return sum, true
}

// TestRandomPayoffs checks that any payoff is either refused for a stated
// reason or valued with an error that holds.
func TestRandomPayoffs(t *testing.T) {
	laws := []*law{normal(0.3, 0.5), gamma(9), beta(3, 4), lognormal(0.15)}
	valued := 0
	for i := range *randomPayoffs {
		d := dice{rand.New(rand.NewPCG(7, uint64(i)))}
		f, text := d.payoff(3)
		l, opts := laws[i%len(laws)], []Options{{Tolerance: 1e-4}, {Method: MaxEnt, Moments: 6}, {Method: Fourier, Moments: 10}}[i%3]
		r, err := Expect(t.Context(), l.Variable, f, opts)
		if errors.Is(err, ErrDomain) || errors.Is(err, ErrUndetermined) {
			continue
		}
		valued++
		const nodes = 20000
		truth, ok := l.blindly(f, nodes)
		coarse, _ := l.blindly(f, nodes/7)
		size, _ := l.blindly(Abs(f), nodes/7)
		if err != nil || !ok || !(math.Abs(r.Value-truth) <= r.Error+2*math.Abs(coarse-truth)+2e-3*size+1e-10) {
			t.Errorf("%s on %s, %+v: %+v, %v; want %v, %v", text, l.name, opts, r, err, truth, ok)
		}
	}
	if 2*valued < *randomPayoffs {
		t.Errorf("only %d payoffs were valued", valued)
	}
}
