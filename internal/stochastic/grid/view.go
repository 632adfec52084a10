package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A view is a stage of the payoff along one axis, with all else typical.
type view struct {
	payoff *payoff
	stage  *stage
	y      []float64
	memory float64
	f      int
	frame  float64
}

func newView(p *problem, pl *pilot, date int, s snapshot, f int, moving bool) view {
	v := view{payoff: p.payoff, stage: &p.payoff.stages[date], y: slices.Clone(s.skeleton), f: f}
	v.memory = locationOf(pl.memories[date]).centre
	if moving {
		v.frame = s.skeleton[f]
	}
	return v
}

// at returns the weight, and leaves the payoff evaluated there.
func (v view) at(y float64) float64 {
	v.y[v.f] = v.frame + y
	v.payoff.evaluate(v.stage, v.y, v.memory)
	return v.payoff.weight(v.stage)
}

func (v view) probe(y float64, k int) (piece, float64) {
	v.at(y)
	return v.payoff.piece(v.stage), v.payoff.gap(v.stage.switches[k])
}

// kinks returns, for each switch that has one, the kink nearest to the centre on each side.
func (v view) kinks(a *axis) (kinks []cut) {
	if len(v.stage.switches) == 0 {
		return nil
	}
	central := a.clusters[0]
	for _, sign := range outward {
		var seen piece
		from := central.at
		here, _ := v.probe(from, 0)
		for p := 0.5; p < 12; p += 0.5 {
			to := clamp(central.at+sign*central.width*math.Sinh(p), a.edges)
			if v.payoff.system.factors[v.f].logarithmic && math.Abs(to-central.at) > 100 {
				break
			}
			there, _ := v.probe(to, 0)
			if (here^there)&^seen != 0 {
				kinks = appendCuts(kinks, v.probe, from, to, here, there)
			}
			seen |= here ^ there
			from, here = to, there
		}
	}
	return kinks
}

// smoothWithin returns a distance from an edge, no more than the magnitude of reach, within
// which the weight is nearly a quadratic. For a jump at the edge it is tiny.
func (v view) smoothWithin(edge, reach float64) float64 {
	size := 0.0
	for k := range 4 {
		if w := math.Abs(v.at(edge + float64(k)*reach)); ball.Finite(w) {
			size = max(size, w)
		}
	}
	layer := math.Abs(reach)
	for d := reach / 8; math.Abs(d) > 1e-8*math.Abs(reach) && math.Abs(d) > 1e-9*math.Abs(edge); d /= 2 {
		third := v.at(edge) - 3*v.at(edge+d) + 3*v.at(edge+2*d) - v.at(edge+3*d)
		if !(math.Abs(third) <= 1e-3*size) {
			layer = 2 * math.Abs(d)
		}
	}
	return layer
}

// growth returns the rate at which the weight grows exponentially in the direction of
// step, or 0. The slope of the logarithm of a power would halve when the distance doubles.
func (v view) growth(centre, step float64) float64 {
	previous := 0.0
	for d := 4 * step; math.Abs(d) < 1e4*math.Abs(step); d *= 2 {
		rate := math.Log(math.Abs(v.at(centre+2*d)/v.at(centre+d))) / math.Abs(d)
		if !ball.Finite(rate) {
			rate = 0
		}
		if previous > 0 && rate > 0.9*previous && rate*math.Abs(d) > 1 {
			return rate
		}
		previous = rate
	}
	return 0
}
