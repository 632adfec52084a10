package chain

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A space holds the states that have been found, in the order of their finding.
type space struct {
	*process
	states []state
	index  map[string]int
	key    []byte
	given  []float64 // the functions of time, in the period whose jumps the states have
	work   float64   // so far, in moves of a probability along one jump
}

type state struct {
	// The state is x + rest, so that many small jumps add up without drifting.
	x, rest  []float64
	expanded bool    // the following are known
	rate     float64 // of leaving
	jumps    []jump
}

type jump struct {
	to   int
	rate float64
}

// The work of finding a jump, and the seconds of a unit of work.
const (
	findingWork = 150
	workSeconds = 3e-9
)

// Entries that agree in all but so many bits are the same, and a sum that is this share
// of its terms is zero.
const (
	looseBits = 6
	cancelled = 0x1p-44
)

func newSpace(p *process) *space {
	s := &space{process: p, index: map[string]int{}}
	s.find(p.initial(), make([]float64, len(p.Factors)))
	return s
}

// appendKey appends what identifies an entry.
func appendKey(key []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(key, (math.Float64bits(x+0)+1<<(looseBits-1))>>looseBits)
}

// find returns the index of a state, which it adds if it is new.
func (s *space) find(x, rest []float64) int {
	s.key = s.key[:0]
	for _, entry := range x {
		s.key = appendKey(s.key, entry)
	}
	i, known := s.index[string(s.key)]
	if !known {
		i = len(s.states)
		s.index[string(s.key)] = i
		s.states = append(s.states, state{x: slices.Clone(x), rest: slices.Clone(rest)})
	}
	return i
}

// expand finds the jumps from a state.
func (s *space) expand(i int) error {
	from := s.states[i]
	if from.expanded {
		return nil
	}
	if len(s.states)*max(len(from.x), 4) > 4*limit.ChainStates {
		return sde.Unsuited(fmt.Sprintf("the Markov chain needs more states than the limit of %d", 4*limit.ChainStates/max(len(from.x), 4)))
	}
	x, rest := slices.Clone(from.x), slices.Clone(from.rest)
	now := s.during(from.x, s.given)
	for k, source := range s.Jumps {
		rate, gross := 0.0, 0.0
		for _, t := range source.Intensity {
			rate += t.At(now)
			gross += math.Abs(t.At(now))
		}
		switch {
		case !ball.Finite(gross) || rate < -cancelled*gross:
			return sde.Unsuited("the rate of a jump becomes negative or infinite")
		case rate <= cancelled*gross:
			continue
		}
		for _, o := range s.outcomes[k] {
			for f, size := range source.Sizes {
				by := size.At(now, o.marks)
				sum, lost := ball.TwoSum(from.x[f], by)
				x[f], rest[f] = ball.TwoSum(sum, lost+from.rest[f])
				if math.Abs(x[f]) <= cancelled*math.Abs(by) {
					x[f], rest[f] = 0, 0
				}
				if !ball.Finite(x[f]) || by != 0 && math.Abs(by) < 16*cancelled*math.Abs(x[f]) {
					return sde.Unsuited("float64 cannot tell the states of " + s.Factors[f].Name + " apart")
				}
			}
			s.work += findingWork
			if to := s.find(x, rest); to != i {
				from.jumps = append(from.jumps, jump{to, rate * o.probability})
				from.rate += rate * o.probability
			}
		}
	}
	from.expanded = true
	s.states[i] = from
	return nil
}

// explore expands the first n states, and reports whether there are no others.
func (s *space) explore(n int) (closed bool, err error) {
	for i := 0; i < min(n, len(s.states)); i++ {
		if err := s.expand(i); err != nil {
			return false, err
		}
	}
	return len(s.states) <= n, nil
}
