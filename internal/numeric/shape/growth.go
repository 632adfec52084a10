package shape

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// Growth describes a payoff toward one end of the range.
type Growth struct {
	// Toward an infinite end the payoff grows like |x|^Degree exp(Rate |x|).
	// Rate is +Inf if no exponential bounds it.
	Degree, Rate float64
	// Pole is positive if the payoff is unbounded at a finite end: it grows
	// like the distance to the power -Pole, which is small for a logarithm.
	Pole float64
	// Step is the payoff at a finite end less its limit there.
	Step float64
}

// End returns the growth toward the lower (side -1) or upper (side 1) end.
func (s *Shape) End(side float64) Growth {
	i, end, inner := 0, s.Lower, s.Pieces[0].Hi
	if side > 0 {
		i = len(s.Pieces) - 1
		end, inner = s.Upper, s.Pieces[i].Lo
	}
	p := &s.Pieces[i]
	var g Growth
	switch {
	case ball.Finite(end):
		v, _ := s.Near(end, s.Slack(end))
		if !p.General {
			limit, _ := s.Limit(i, end)
			inside, _ := s.At(end - side*8*s.Slack(end) - side*1e-14*s.SD)
			if math.Abs(v-limit) > 1e3*math.Abs(inside-limit)+1e-12*math.Abs(v) && math.Abs(v-inside) > 1e-9*math.Abs(v) {
				g.Step = v - limit
			}
			break
		}
		gap := min(s.SD, math.Abs(end-inner))
		far, _ := s.At(end - side*gap*0x1p-10)
		near, _ := s.At(end - side*gap*0x1p-20)
		nearer, _ := s.At(end - side*gap*0x1p-30)
		if d := math.Abs(nearer - near); !ball.Finite(v) && !(d <= 0.5*math.Abs(near-far)) {
			g.Pole = max(0.01, math.Log2(d/math.Abs(near-far))/10)
			if math.IsNaN(g.Pole) {
				g.Pole = math.Inf(1)
			}
		} else if math.Abs(v-nearer) > 100*d+1e-12*math.Abs(v) {
			g.Step = v - nearer
		}
	case p.General:
		from := s.Mean
		if side*inner > side*from {
			from = inner
		}
		g = s.measure(from, side)
	default:
		for _, t := range p.Terms {
			if r := side * t.Rate; r >= 0 {
				g.Rate, g.Degree = max(g.Rate, r), max(g.Degree, float64(t.Power))
			}
		}
	}
	return g
}

// measure reads the growth off the payoff's last finite values at doubling
// distances: the increments of its logarithm are constant for a power, and
// double for an exponential.
func (s *Shape) measure(from, side float64) Growth {
	var logs [3]float64
	var reach float64
	for d := s.SD / 64; d < 1e15*s.SD; d *= 2 {
		v, _ := s.At(from + side*d)
		if !ball.Finite(v) {
			break
		}
		logs, reach = [3]float64{logs[1], logs[2], math.Log(math.Abs(v) + 1e-300)}, d
	}
	before, last := logs[1]-logs[0], logs[2]-logs[1]
	switch {
	case last <= 0:
		return Growth{}
	case last < 8 || last < 1.1*before:
		return Growth{Degree: last / math.Ln2}
	case last > 2.2*before:
		return Growth{Rate: math.Inf(1)}
	}
	return Growth{Rate: 2 * last / reach}
}
