package closedform

import "math"

// Foreseeing the size
//
// The limit on the terms of a solution is reached only after all that work has been done.
// But the first blocks show how the later ones will grow.
//
// Call the largest block that feeds a block its parent. Along a line of parents, each step
// multiplies the terms by a few entries and adds them up. After d steps the exponents of
// the terms fill a polytope that has been enlarged d times, so their number is about a
// power of d. That power is fitted to the second half of each line and continued through
// the blocks still to be solved.
//
// The sum is an estimate and no bound, since terms may cancel. For Heston's model it is up to
// a quarter too high. So it refuses only what is well past the limit, and the less has been
// solved, the further past.
const (
	firstForecast = maxTerms / 500
	trusted       = maxTerms / 50 // the terms solved from which the margin is at its least
	margin        = 1.5
)

// A line is what is known or foreseen of a block and its line of parents.
type line struct {
	terms  float64
	parent int // or -1
	length int
	power  float64 // of the length, with which the terms grow
}

// A forecast follows the solution of a system from block to block.
type forecast struct {
	*system
	blockOf []int // of each row, from 1, or 0 if it is not fed
	lines   []line
	known   int // the blocks that have been solved
	counted int // and their terms
	next    int // the count at which to look ahead again
}

func newForecast(s *system) *forecast {
	f := &forecast{system: s, blockOf: make([]int, len(s.matrix)), lines: make([]line, len(s.blocks)), next: firstForecast}
	for b, rows := range s.blocks {
		for _, i := range rows {
			f.blockOf[i] = b + 1
		}
	}
	return f
}

// extend returns the line of block b, but for its own terms.
func (f *forecast) extend(b int) line {
	l := line{parent: -1, length: 1}
	for _, i := range f.blocks[b] {
		for _, e := range f.matrix[i] {
			if a := f.blockOf[e.Col] - 1; a >= 0 && a != b && f.lines[a].terms > l.terms {
				l = f.lines[a]
				l.parent = a
				l.length++
			}
		}
	}
	return l
}

// solved is told of the blocks in turn, but for any that are zero. It returns an error if the rest will not fit.
func (f *forecast) solved(b int) error {
	clear(f.lines[f.known:b])
	f.known = b + 1
	l := f.extend(b)
	l.terms = float64(f.terms - f.counted)
	f.lines[b] = l
	f.counted = f.terms
	if f.terms < f.next {
		return nil
	}
	f.next = f.terms + f.terms/8
	if f.total(b) > margin*maxTerms*max(1, trusted/float64(f.terms)) {
		return errSize
	}
	return nil
}

// minLine is the length from which a line shows how it grows.
const minLine = 6

// total foresees the terms of all blocks, of which those up to the last are solved.
func (f *forecast) total(last int) float64 {
	for b, l := range f.lines[:last+1] {
		half := l
		for l.length >= minLine && 2*half.length > l.length {
			half = f.lines[half.parent]
		}
		f.lines[b].power = 0
		if l.terms > half.terms {
			f.lines[b].power = math.Log(l.terms/half.terms) / math.Log(float64(l.length)/float64(half.length))
		}
	}
	sum := float64(f.terms)
	for b := last + 1; b < len(f.lines); b++ {
		l := f.extend(b)
		if l.parent >= 0 {
			l.terms *= math.Pow(float64(l.length)/float64(l.length-1), l.power)
		}
		f.lines[b] = l
		sum += l.terms
	}
	return sum
}
