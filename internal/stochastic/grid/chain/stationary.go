package chain

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// maxEntries is the most that the band of a generator may hold.
const maxEntries = 1 << 25

// oneWayStates is how far a chain is followed while no jump leads back.
const oneWayStates = 1 << 14

// settle returns the stationary law of the chain on its first states, whose number is the
// valuation's size.
func (v *valuation) settle() (vector, error) {
	if err := v.afford(float64(v.size) * findingWork); err != nil {
		return vector{}, err
	}
	if _, err := v.explore(v.size); err != nil {
		return vector{}, err
	}
	n, band := min(v.size, len(v.states)), 0
	for i, s := range v.states[:n] {
		for _, j := range s.jumps {
			if j.to < n {
				band = max(band, j.to-i, i-j.to)
			}
		}
	}
	work := float64(n) * float64(band+2) * float64(band+2) / 4
	if err := v.afford(work); err != nil || n*(2*band+1) > maxEntries {
		return vector{}, tooCostly{v.work + work}
	}
	v.work += work
	// The rate from i to j is rates[at(i, j)].
	rates := make([]float64, n*(2*band+1))
	at := func(i, j int) int { return i*2*band + band + j }
	for i, s := range v.states[:n] {
		for _, j := range s.jumps {
			if j.to < n {
				rates[at(i, j.to)] += j.rate
			}
		}
	}

	// States are taken out from the last. A jump to one becomes a jump to where it leads.
	down := make([]float64, n) // the rate from each state to earlier ones, once it is the last
	first := n - 1
	for ; ; first-- {
		if first%64 == 0 && v.ctx.Err() != nil {
			return vector{}, v.ctx.Err()
		}
		lo := max(0, first-band)
		row := rates[at(first, lo):at(first, first)]
		down[first] = floats.Sum(row)
		if down[first] == 0 {
			break // this state begins a closed class
		}
		for i := lo; i < first; i++ {
			floats.AddScaled(rates[at(i, lo):at(i, first)], rates[at(i, first)]/down[first], row)
		}
	}
	if first == n-1 && n >= oneWayStates && len(v.states) > n {
		return vector{}, sde.Unsuited("the Markov chain does not come back, and seems to have no stationary law")
	}
	if !v.allReach(first, n) {
		return vector{}, sde.Unsuited("where the Markov chain ends up depends on its path")
	}

	p := make([]float64, n)
	p[first] = 1
	alive := first // the states before it have underflowed
	for k := first + 1; k < n; k++ {
		for i := max(0, k-band); i < k; i++ {
			p[k] += p[i] * rates[at(i, k)] / down[k]
		}
		if p[k] > 1e100 {
			floats.Scale(1/p[k], p[alive:k+1])
			alive += slices.IndexFunc(p[alive:], func(x float64) bool { return x > 0 })
		}
	}
	floats.Scale(1/floats.SumCompensated(p), p)
	for i, s := range v.states[:n] {
		if slices.ContainsFunc(s.jumps, func(j jump) bool { return j.to >= n }) {
			v.lost += float64(n) * p[i]
		}
	}
	v.steps = n
	v.recurrent = first
	return vector{first, p[first:]}, nil
}

// allReach reports whether each of the first n states leads to the target within them.
func (v *valuation) allReach(target, n int) bool {
	sources := make([][]int, n)
	for i, s := range v.states[:n] {
		for _, j := range s.jumps {
			if j.to < n {
				sources[j.to] = append(sources[j.to], i)
			}
		}
	}
	reaches := make([]bool, n)
	reaches[target] = true
	found := []int{target}
	for k := 0; k < len(found); k++ {
		for _, i := range sources[found[k]] {
			if !reaches[i] {
				reaches[i] = true
				found = append(found, i)
			}
		}
	}
	return len(found) == n
}
