package quadrature

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A cut is a point on a line at which pieces of the integral end.
type cut struct {
	x, slack float64 // the true point is within slack of x
	zero     bool    // of a decider, as opposed to a mere landmark
	singular bool
}

// The intervals that the search may look at for one decider, in the central range and beyond it.
const (
	centralIntervals = 20_000
	farIntervals     = 600
)

// nearZero is the share of a law's width within which a zero inside its range is at 0.
const nearZero = 0x1p-70

// steep is the change of an exponent over the law's width that calls for a landmark.
const steep = 8

// A search finds the cuts on the lines of one level.
type search struct {
	enclosure
	law  *Law
	cuts []cut
	ends [2]cut // of the law, with the slack of any zeros that cannot be told from them

	d          decider
	lo, hi     float64 // the interval on which its branches are fixed
	intervals  int     // left for the decider
	incomplete bool    // a zero may have been missed
}

var errKinks = sde.Unsuited(fmt.Sprintf("the payoff has more kinks than the limit of %d, or they cannot be told apart", limit.PayoffKinks))

// find sets the cuts to those of the deciders in the law's central range, and beyond it if asked.
// It reports whether it has found all of the latter too.
func (s *search) find(deciders []decider, beyond bool) (complete bool, err error) {
	s.cuts = s.cuts[:0]
	central, all := s.law.central(), s.law.searched()
	complete = true
	for _, d := range deciders {
		s.d = d
		earlier := len(s.cuts)
		if !s.cover(central.Lo, central.Hi, earlier, centralIntervals) || len(s.cuts) > 4*limit.PayoffKinks {
			return false, errKinks
		}
		if beyond {
			complete = s.cover(all.Lo, central.Lo, earlier, farIntervals) && complete
			complete = s.cover(central.Hi, all.Hi, earlier, farIntervals) && complete
		}
		s.tidy()
	}
	s.findEnds()
	for _, d := range deciders {
		for i := range s.cuts {
			if c := &s.cuts[i]; d.kind == singular && c.zero && !c.singular {
				size, noise := s.noiseAt(d, c.x, c.slack)
				c.singular = size <= 2*noise || math.IsNaN(size+noise)
			}
		}
	}
	return complete, nil
}

// findEnds sets the ends, and takes out the cuts that cannot be told from them.
func (s *search) findEnds() {
	s.ends = [2]cut{{x: s.law.Lower, singular: true}, {x: s.law.Upper, singular: true}}
	for i := range s.ends {
		end := &s.ends[i]
		s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool {
			same := math.Abs(c.x-end.x) <= 2*c.slack
			if same {
				end.slack = max(end.slack, 3*c.slack)
			}
			return same
		})
	}
}

// tidy sorts the cuts, and joins those that cannot be told apart.
func (s *search) tidy() {
	slices.SortFunc(s.cuts, func(a, b cut) int { return cmp.Compare(a.x, b.x) })
	kept := s.cuts[:0]
	for _, c := range s.cuts {
		if len(kept) == 0 {
			kept = append(kept, c)
			continue
		}
		switch last := &kept[len(kept)-1]; {
		case c.x-last.x > 2*(c.slack+last.slack)+0x1p-50*math.Abs(c.x):
			kept = append(kept, c)
		case c.zero && last.zero:
			half := (c.x - last.x) / 2
			*last = cut{last.x + half, max(c.slack, last.slack) + half, true, c.singular || last.singular}
		case c.zero:
			*last = c
		}
	}
	s.cuts = kept
}

// cover searches an interval, between the zeros among the first so many cuts.
func (s *search) cover(lo, hi float64, earlier, intervals int) (complete bool) {
	s.intervals = intervals
	s.incomplete = false
	for i := 0; i <= earlier && lo < hi; i++ {
		end, next := hi, hi
		if i < earlier {
			c := s.cuts[i]
			if !c.zero {
				continue
			}
			gap := 2*c.slack + growth.Tiny
			end = min(hi, c.x-gap)
			next = c.x + gap
		}
		if lo < end {
			s.between(lo, end)
		}
		lo = max(lo, next)
	}
	return !s.incomplete || s.d.kind == exponent
}

// between searches an interval on which the branches are fixed.
func (s *search) between(lo, hi float64) {
	s.lo, s.hi = lo, hi
	x := s.law.typical(lo, hi)
	s.fix(s.d, x)
	g := s.value(s.d)
	if math.IsNaN(g) && !s.extreme[s.d.level] {
		return // the decider is undefined here
	}
	if s.d.kind == exponent && s.on(s.d, lo, hi).slope.Size()*s.law.Width <= steep {
		return
	}
	atLo, atHi := s.valueAt(s.d, lo), s.valueAt(s.d, hi)
	if g == 0 && atLo == 0 && atHi == 0 && s.valueAt(s.d, s.law.split(lo, x)) == 0 {
		return // its operands are the same here
	}
	s.bisect(lo, hi, atLo, atHi)
}

// bisect searches an interval, given the decider at its ends.
func (s *search) bisect(lo, hi, atLo, atHi float64) {
	s.intervals--
	if s.intervals < 0 {
		s.incomplete = true
		return
	}
	j := s.on(s.d, lo, hi)
	if mean := growth.Point(atLo).Add(j.slope.Mul(growth.Range{Hi: hi - lo})); mean.Defined() && ball.Finite(atLo) {
		j.value = growth.Range{Lo: max(j.value.Lo, mean.Lo), Hi: min(j.value.Hi, mean.Hi)}
	}
	crosses := !(atLo > 0 && atHi > 0 || atLo < 0 && atHi < 0)
	mid := s.law.split(lo, hi)
	switch {
	case s.d.kind == exponent && (j.slope.Size()*s.law.Width <= steep || j.value.Hi < -4*largeExponent):
	case s.d.kind == kink && j.value.Signed() && !crosses:
	case j.slope.Lo >= 0 || j.slope.Hi <= 0 || s.d.kind != exponent && s.monotoneRatio(s.d):
		if crosses && !math.IsNaN(atLo) && !math.IsNaN(atHi) {
			s.addZero(s.solve(lo, hi, atLo, atHi))
		}
	case s.d.kind == exponent && j.value.Hi-j.value.Lo < steep/2,
		s.d.kind == singular && !crosses && j.value.Signed() && j.value.Size() < 4*min(math.Abs(j.value.Lo), math.Abs(j.value.Hi)):
		// The decider changes little. If it turns here, that may be a narrow peak.
		if hi-lo < s.law.Width/8 && s.on(s.d, lo, lo).slope.Lo*s.on(s.d, hi, hi).slope.Lo <= 0 {
			s.cuts = append(s.cuts, cut{x: lo}, cut{x: hi})
		}
	case hi-lo <= 0x1p-50*math.Abs(mid) || lo <= 0 && 0 <= hi && hi-lo < nearZero*s.law.Width || s.lost(lo, mid, hi, atLo, atHi):
		if !crosses && math.IsInf(j.value.Size(), 0) && (math.IsInf(atLo, 0) || s.extreme[s.d.level]) {
			s.incomplete = true // the enclosure has overflowed
			return
		}
		// The decider touches zero, as far as float64 can tell.
		s.cuts = append(s.cuts, cut{x: mid, slack: hi - lo, zero: true})
	default:
		atMid := s.valueAt(s.d, mid)
		s.bisect(lo, mid, atLo, atMid)
		s.bisect(mid, hi, atMid, atHi)
	}
}

// lost reports whether the decider is no more than its rounding on a short interval.
func (s *search) lost(lo, mid, hi, atLo, atHi float64) bool {
	if hi-lo > s.law.Width/16 {
		return false
	}
	size, noise := s.noiseAt(s.d, mid, 0)
	return max(size, math.Abs(atLo), math.Abs(atHi)) <= noise && ball.Finite(noise)
}
