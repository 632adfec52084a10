package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// plain returns the integrand between two cuts that are not singular.
func (in *integral) plain(level int, logWeight float64, lo, hi cut) quad.Integrand {
	law := in.laws[level]
	return func(x, values, noise []float64) error {
		last := len(x) - 1
		length := x[last] - x[0]
		var logs [quad.Points]float64
		for i := range x {
			x[i] = min(max(x[i], lo.x+2*lo.slack), hi.x-2*hi.slack)
			logs[i], noise[i] = law.LogDensity(x[i])
			logs[i] += logWeight
		}
		if level == len(in.laws)-1 {
			in.innermost(x, logs[:], values, noise)
		} else {
			for i := range x {
				// The inner lines are weighed as if they were as thick as the law is wide there.
				thickness := max(law.Width, math.Abs(x[i]-law.Centre))
				r, err := in.inner(level, x[i], logs[i]+math.Log(thickness), spacing(x, i)/thickness)
				if err != nil {
					return err
				}
				values[i] = r.Value / thickness
				noise[i] = noise[i]*math.Abs(values[i]) + r.Error/thickness
			}
		}
		// A cut may be off by its slack, which moves that much of the integrand.
		moved := 0.0
		if x[0]-lo.x <= length/64+2*lo.slack {
			moved += lo.slack * math.Abs(values[0])
		}
		if hi.x-x[last] <= length/64+2*hi.slack {
			moved += hi.slack * math.Abs(values[last])
		}
		for i := range noise {
			noise[i] += moved / (length + growth.Tiny)
		}
		return nil
	}
}

// spacing returns roughly the weight that the rule gives to one of its points.
func spacing(x []float64, i int) float64 {
	if i == 0 || i == len(x)-1 {
		return 0
	}
	return (x[i+1] - x[i-1]) / 2
}

// inner moves an outer variable to a point with some weight in its rule, and integrates
// over the variables within.
func (in *integral) inner(level int, x, logWeight, share float64) (quad.Result, error) {
	in.lines[level+1].share = min(1, 3*share)
	if level > 0 {
		in.lines[level+1].share *= in.lines[level].share
	}
	in.move(level, x, in.Last())
	in.measure(level, ball.Unit*math.Abs(x), in.Last())
	return in.along(level+1, logWeight)
}

// innermost sets values to the payoff at x times exp(logs). It is given the errors of the
// logs in noise, and leaves those of the values there.
func (in *integral) innermost(x, logs, values, noise []float64) {
	in.spent++
	payoff := in.moveAll(x)
	largest := len(x) / 2
	for i, v := range payoff {
		var err float64
		if ball.Finite(v) {
			values[i] = weigh(v, logs[i])
		} else {
			values[i], err = in.weighted(x[i], logarithmOf(x[i]), logs[i])
			in.spent += 0.25
		}
		noise[i] = (noise[i]+ball.Unit*math.Abs(logs[i]))*math.Abs(values[i]) + err
	}
	for i := 1; i < len(x)-1; i++ {
		if math.Abs(values[i]) > math.Abs(values[largest]) {
			largest = i
		}
	}
	// The rounding of the program is measured where it matters most.
	if _, err := in.weighted(x[largest], logarithmOf(x[largest]), logs[largest]); ball.Finite(err) {
		for i := range noise {
			noise[i] += err
		}
	}
}
