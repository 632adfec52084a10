package riccati

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// In a lifted model many variables are driven by one combination of them, and so their
// right sides are multiples of one function but for a rate of decay:
//
//	ψ_i' = rate_i ψ_i + weight_i f(ψ).
//
// Such a shared function is a channel. With n equations and g channels, a linear system
// with the Jacobian takes a factorization of order g in place of n. An equation that
// shares nothing is a channel of its own.

// An equation is one right side in terms of a channel.
type equation struct {
	index        int // in the state
	rate, weight float64
	channel      int
}

// channels returns the equations of the ψ that move and of φ, with their channels.
func (s *system) channels() (equations []equation, channels [][]entry) {
	taken := make([]bool, len(s.rows))
	for p, row := range s.rows {
		if taken[p] || len(row) == 0 {
			continue
		}
		var group []equation
		for q := p; q < len(s.variables) && !s.timed; q++ {
			if weight, ok := proportion(s.rows[q], row); ok && !taken[q] {
				group = append(group, equation{index: q, weight: weight, channel: len(channels)})
			}
		}
		shared := s.share(group)
		if shared == nil {
			shared = row
			group = []equation{{index: p, weight: 1, channel: len(channels)}}
		}
		for _, e := range group {
			taken[e.index] = true
		}
		equations = append(equations, group...)
		channels = append(channels, shared)
	}
	return equations, channels
}

func isLinear(e entry) bool { return e.j == none }

// near reports whether two coefficients differ by rounding only.
func near(a, b float64) bool { return math.Abs(a-b) <= 16*ball.Unit*math.Abs(a) }

// proportion returns the ratio of the nonlinear parts of two rows, if they have one.
func proportion(a, b []entry) (ratio float64, ok bool) {
	for {
		for len(a) > 0 && isLinear(a[0]) {
			a = a[1:]
		}
		for len(b) > 0 && isLinear(b[0]) {
			b = b[1:]
		}
		if len(a) == 0 || len(b) == 0 {
			return ratio, len(a) == len(b) && ratio != 0
		}
		if ratio == 0 {
			ratio = a[0].value / b[0].value
		}
		if a[0].i != b[0].i || a[0].j != b[0].j || !near(a[0].value, ratio*b[0].value) {
			return 0, false
		}
		a, b = a[1:], b[1:]
	}
}

// share returns the channel of equations whose nonlinear parts are proportional, and
// sets their rates. It returns nil if their linear parts differ off the diagonal.
func (s *system) share(group []equation) []entry {
	if len(group) < 3 {
		return nil
	}
	linear := make([][]float64, len(group))
	for k, e := range group {
		linear[k] = make([]float64, len(s.variables))
		for _, term := range s.rows[e.index] {
			if isLinear(term) {
				linear[k][term.i] += term.value
			}
		}
	}
	channel := slices.DeleteFunc(slices.Clone(s.rows[group[0].index]), isLinear)
	for i := range s.variables {
		from := 0 // an equation in which ψ_i is off the diagonal
		if group[0].index == i {
			from = 1
		}
		value := linear[from][i] / group[from].weight
		for k := range group {
			if e := &group[k]; e.index == i {
				e.rate = linear[k][i] - e.weight*value
			} else if !near(linear[k][i], e.weight*value) {
				return nil
			}
		}
		if value != 0 {
			channel = append(channel, entry{i, none, coefficient{value: value}})
		}
	}
	return channel
}
