package screen

import (
	"context"
	"math/big"
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/process"
)

// An Input is an input of the model that changes from point to point.
type Input struct {
	compile.Input
	// Axis is the index of a point that the value depends on.
	Axis int
	// Bounds returns the least and the greatest value from one index up to another.
	Bounds func(from, to int) (low, high *big.Rat)
}

// A Screen judges a model on a grid of points. Goroutines may share it.
type Screen struct {
	unit   *compile.Unit
	inputs []Input
	whole  box

	mu     sync.Mutex
	judged map[name]func() []process.Condition
	idle   []*judge
}

// A box is a range of indices on each axis.
type box []struct{ from, to int }

// A name identifies a box by the halvings that lead to it, as in a binary heap: the
// whole is 1, and the halves of box n are 2n and 2n+1.
type name uint64

const (
	// smallBox is the number of points below which a proof for all is not worth a try.
	smallBox = 6
	// keptBoxes bounds the verdicts that are remembered.
	keptBoxes = 1 << 14
)

// New returns the screen of a grid whose axes have the given lengths.
func New(u *compile.Unit, lengths []int, inputs []Input) *Screen {
	s := &Screen{unit: u, whole: make(box, len(lengths)), judged: map[name]func() []process.Condition{}}
	for axis := range s.whole {
		s.whole[axis].to = 1 // unless the model changes along it
	}
	for _, in := range inputs {
		if in.InModel {
			s.inputs = append(s.inputs, in)
			s.whole[in.Axis].to = lengths[in.Axis]
		}
	}
	return s
}

// Failing returns the names of the conditions that fail at the point with the given
// indices. All calls must have the same ctx, and mean nothing once it has ended.
func (s *Screen) Failing(ctx context.Context, point []int) (failing []string) {
	var known []process.Condition
	b := slices.Clone(s.whole)
	for id := name(1); ; id = b.halve(id, point) {
		size := b.size()
		if 1 < size && size < smallBox {
			continue
		}
		known = refine(known, s.verdicts(ctx, id, b))
		if size == 1 || !slices.ContainsFunc(known, isUndecided) {
			break
		}
	}
	for _, c := range known {
		if c.Verdict == process.Fails {
			failing = append(failing, c.Name)
		}
	}
	return failing
}

func isUndecided(c process.Condition) bool { return c.Verdict == process.Undecided }

// refine returns the verdicts on a box, completed by those on a part of it.
func refine(outer, inner []process.Condition) []process.Condition {
	if len(outer) != len(inner) {
		return inner
	}
	merged := slices.Clone(outer)
	for i, c := range outer {
		if isUndecided(c) {
			merged[i] = inner[i]
		}
	}
	return merged
}

func (b box) size() int {
	n := 1
	for _, side := range b {
		n *= side.to - side.from
	}
	return n
}

// halve cuts the longest side of the box, keeps the half with the point, and
// returns its name.
func (b box) halve(id name, point []int) name {
	axis := 0
	for k, side := range b {
		if side.to-side.from > b[axis].to-b[axis].from {
			axis = k
		}
	}
	middle := (b[axis].from + b[axis].to) / 2
	if point[axis] < middle {
		b[axis].to = middle
		return 2 * id
	}
	b[axis].from = middle
	return 2*id + 1
}

// verdicts returns the conditions on a box. Of the goroutines that ask for one box,
// the first judges it and the others wait.
func (s *Screen) verdicts(ctx context.Context, id name, b box) []process.Condition {
	s.mu.Lock()
	once, ok := s.judged[id]
	if !ok {
		if len(s.judged) == keptBoxes {
			clear(s.judged)
		}
		b := slices.Clone(b)
		once = sync.OnceValue(func() []process.Condition { return s.judgeBox(ctx, b) })
		s.judged[id] = once
	}
	s.mu.Unlock()
	return once()
}
