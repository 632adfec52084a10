package montecarlo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sobol points lose much of their advantage at a kink or a gap, and a difference
// quotient of a gap rests on the few points that cross it. So the line through each
// point along the first axis is cut where it meets the payoff's boundaries, and each
// piece gets a sample of its own, weighted by its probability. That is unbiased
// wherever the cuts are. If they are at the roots, it is also a smooth function of the
// coordinates and of the parameters, and a piece is sampled however remote it is. See
// Achtsis, Cools and Nuyens, "Conditional sampling for barrier option pricing under
// the LT method", SIAM Journal on Financial Mathematics 4 (2013).

// A cut is a root of a margin on the first axis.
type cut struct {
	margins      []*program // by part
	start, slope float64    // the root and the margin's slope, on the axis itself
	gap          bool
}

// mostCuts bounds the cuts of a line, each of which takes several paths to find.
const mostCuts = 3

// cuts returns those of all boundaries if they are few, or else of the gaps, or none.
// It reports whether they take care of every gap.
func (s *survey) cuts(ctx context.Context, axis []float64, centre float64) (cuts []cut, complete bool, err error) {
	boundaries := s.boundaries
	if len(boundaries) > mostCuts {
		boundaries = slices.DeleteFunc(slices.Clone(boundaries), func(b boundary) bool { return !b.gap })
	}
	if len(boundaries) > mostCuts {
		return nil, false, nil
	}
	complete = true
	for _, b := range boundaries {
		margins := make([]*Expr, len(b.conditions))
		for i, c := range b.conditions {
			margins[i] = c.margin(s.parts[0].steps)
		}
		scanned, err := s.scan(ctx, axis, margins...)
		if err != nil {
			return nil, false, err
		}
		for _, side := range sidesOf(b, scanned) {
			found := side.cuts(s.parts, centre)
			cuts = append(cuts, found...)
			complete = complete && (found != nil || !b.gap)
		}
	}
	if len(cuts) > mostCuts {
		cuts = slices.DeleteFunc(cuts, func(c cut) bool { return !c.gap })
	}
	if len(cuts) > mostCuts {
		return nil, false, nil
	}
	return cuts, complete, nil
}

// A side has the conditions of a boundary whose margins all rise along the axis, or
// all fall. They start or cease to hold together at one root, that of the least
// margin. Each is scaled to a slope of about 1, so that the least is nearly straight.
type side struct {
	boundary
	scales  []float64
	scanned []float64 // the least margin
}

func sidesOf(b boundary, scanned [][]float64) []side {
	sides := make([]side, 3) // rising, falling and neither
	for i, margin := range scanned {
		slope := slopeAt(margin, scanMiddle)
		s, scale := &sides[2], 1.0
		if finite(slope, 1/slope) {
			s = &sides[int(1-math.Copysign(1, slope))/2]
			scale = 1 / math.Abs(slope)
		}
		floats.Scale(scale, margin)
		if s.scanned == nil {
			s.scanned = margin
		}
		binary(opMin, s.scanned, s.scanned, margin)
		s.conditions = append(s.conditions, b.conditions[i])
		s.scales = append(s.scales, scale)
		s.gap = b.gap
	}
	return slices.DeleteFunc(sides, func(s side) bool { return s.scanned == nil })
}

// slopeAt returns the slope of a scanned function, over one unit to either side of a node.
func slopeAt(y []float64, node int) float64 {
	const unit = 1 / scanStep
	node = min(max(node, unit), len(y)-1-unit)
	return (y[node+unit] - y[node-unit]) / 2
}

// cuts returns a cut for each root within reach. Without one, other lines may still
// have a root, if the margin moves along the axis at all.
func (s side) cuts(parts []*part, centre float64) (cuts []cut) {
	lo, hi := reachOf(centre)
	for i, y := range s.scanned[:lanes-1] {
		next := s.scanned[i+1]
		if t := scanNode(i); lo < t && t < hi && finite(y, next) && (y > 0) != (next > 0) {
			cuts = append(cuts, cut{start: t + scanStep*y/(y-next), slope: (next - y) / scanStep})
		}
	}
	if slope := slopeAt(s.scanned, scanMiddle); cuts == nil && finite(slope, 1/slope) {
		cuts = []cut{{slope: slope}}
	}
	margins := make([]*program, len(parts))
	for k, p := range parts {
		least := Scale(s.scales[0], s.conditions[0].margin(p.steps))
		for i, c := range s.conditions[1:] {
			least = Min(least, Scale(s.scales[i+1], c.margin(p.steps)))
		}
		margins[k] = compile([]*Expr{least})
	}
	for i := range cuts {
		cuts[i].margins = margins
		cuts[i].gap = s.gap
	}
	return cuts
}

// reachOf returns the part of the axis in which roots matter, if the payoff has its
// mass at the centre.
func reachOf(centre float64) (lo, hi float64) { return min(0, centre) - 8, max(0, centre) + 8 }

// roots holds the search for the root of one cut on the lines of a batch. What it has
// found for one part or grid is where it starts for the next.
type roots struct {
	at, slope [lanes]float64
	doubt     [lanes]float64 // the likely error of at
	margin    [lanes]float64
	previous  [lanes]float64 // the margin before the last move
	move      [lanes]float64
}

func (r *roots) reset(c cut) {
	fill(r.at[:], c.start)
	fill(r.slope[:], c.slope)
}

// find moves the roots by the secant method, until their mean doubt is below a tolerance.
func (r *roots) find(ctx context.Context, t *tracer, c cut, k, level int, centre, tolerance float64) error {
	const mostRounds, longestMove = 8, 3
	lo, hi := reachOf(centre)
	clear(r.move[:])
	for range mostRounds {
		if err := t.trace(ctx, k, level, r.at[:]); err != nil {
			return err
		}
		t.evaluate(k, c.margins[k], [][]float64{r.margin[:]})
		t.work += 8 * scalarWork
		for p, margin := range r.margin {
			last := math.Abs(r.move[p])
			if slope := (margin - r.previous[p]) / r.move[p]; last > 1e-7 && slope/c.slope > 0 && finite(slope) {
				r.slope[p] = slope
			}
			move := min(max(-margin/r.slope[p], -longestMove), longestMove)
			if math.IsNaN(move) {
				move = -r.move[p] / 2 // back towards where the margin is defined
			}
			next := min(max(r.at[p]+move, lo), hi)
			r.move[p] = next - r.at[p]
			r.at[p] = next
			r.previous[p] = margin
			// The error of a secant step is about the product of the last two.
			r.doubt[p] = math.Abs(r.move[p])
			if 0 < last && last < 1 {
				r.doubt[p] *= last
			}
		}
		if floats.Sum(r.doubt[:]) <= tolerance*lanes {
			break
		}
	}
	return nil
}
