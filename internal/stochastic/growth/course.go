package growth

import (
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Unfold is [sde.Model.Unfold], and declares for each new factor a range that holds its values.
func Unfold(m *sde.Model, dates []float64) (*sde.Model, sde.Timeline, error) {
	unfolded, timeline, err := m.Unfold(dates)
	if err != nil {
		return nil, nil, err
	}
	for i := len(m.Factors); i < len(unfolded.Factors); i++ {
		f := &unfolded.Factors[i]
		if r := courseRange(timeline, i); r.Defined() {
			f.Lower = sde.End{At: r.Lo, Open: math.IsInf(r.Lo, 0)}
			f.Upper = sde.End{At: r.Hi, Open: math.IsInf(r.Hi, 0)}
		}
	}
	return unfolded, timeline, nil
}

func courseRange(timeline sde.Timeline, factor int) Range {
	whole := Range{math.Inf(1), math.Inf(-1)}
	for _, p := range timeline.Pieces() {
		f, _ := p.Course(factor)
		parts := 1.0
		if f.ReadsTime() {
			parts = 16
		}
		for k := 0.0; k < parts; k++ {
			times := Range{max(p.From+(p.To-p.From)*k/parts, Tiny), min(p.From+(p.To-p.From)*(k+1)/parts, p.To)}
			r := Ranges(func(sde.Step) Range { return times }).Of(f.Function)
			whole = Range{min(whole.Lo, r.Lo), max(whole.Hi, r.Hi)}
		}
	}
	return Range{untiny(whole.Lo), untiny(whole.Hi)}
}
