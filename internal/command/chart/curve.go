package chart

import (
	"fmt"
	"image/color"
	"iter"
	"math"
	"slices"
)

// A curve is a series with its look.
type curve struct {
	Series
	look look
}

// curvePanel returns a panel of curves, drawn in order over all their bands,
// with a key for each that has a name.
func curvePanel(title string, x, y Axis, curves []curve, rules []Rule) (*panel, error) {
	p := &panel{title: title, frame: frame{x: scale{Axis: x}, y: scale{Axis: y, fractional: true}}}
	for _, c := range curves {
		if len(c.Y) != len(c.X) || c.Error != nil && len(c.Error) != len(c.X) {
			return nil, fmt.Errorf("the series %q has %d places, %d values and %d errors", c.Name, len(c.X), len(c.Y), len(c.Error))
		}
		for i, x := range c.X {
			p.x.include(x)
			if p.x.shows(x) && p.y.shows(c.Y[i]) {
				p.y.include(c.Y[i], c.Y[i]-c.errorAt(i), c.Y[i]+c.errorAt(i))
			}
		}
		if c.Name != "" {
			p.keys = append(p.keys, key{c.Name, c.look})
		}
	}
	drawRules := p.addRules(rules)
	p.x.settle(0.025)
	p.y.settle(0.05)
	p.paint = func(pen *pen) {
		for _, c := range curves {
			c.drawErrors(pen, &p.frame)
		}
		drawRules(pen)
		for _, c := range curves {
			c.draw(pen, &p.frame)
		}
	}
	return p, nil
}

// errorAt returns the error of value i, or 0 if it is missing.
func (s Series) errorAt(i int) float64 {
	if s.Error == nil || math.IsNaN(s.Error[i]) {
		return 0
	}
	return math.Abs(s.Error[i])
}

// stretches yields the bounds of each run of points of which none is missing.
func (c curve) stretches(f *frame) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from := 0
		for i := range len(c.X) + 1 {
			if i < len(c.X) && f.x.shows(c.X[i]) && f.y.shows(c.Y[i]) {
				continue
			}
			if from < i && !yield(from, i) {
				return
			}
			from = i + 1
		}
	}
}

// trace returns the places of the values from one index up to another, each
// moved by a multiple of its error.
func (c curve) trace(f *frame, from, to int, errors float64) []point {
	points := make([]point, 0, to-from)
	for i := from; i < to; i++ {
		y := c.Y[i]
		if errors != 0 {
			y += errors * c.errorAt(i)
		}
		if f.y.Log {
			y = max(y, 0) // at the lower edge
		}
		points = append(points, f.at(c.X[i], y))
	}
	return points
}

func (c curve) drawErrors(pen *pen, f *frame) {
	if c.Error == nil {
		return
	}
	for from, to := range c.stretches(f) {
		lower, upper := c.trace(f, from, to, -1), c.trace(f, from, to, 1)
		if c.look.band != (color.NRGBA{}) && len(lower) > 1 {
			upper = thin(upper)
			slices.Reverse(upper)
			pen.fill(c.look.band, append(thin(lower), upper...))
			continue
		}
		for i := range lower {
			pen.line(stroke{c.look.shade, 0.8, solid}, lower[i], upper[i])
		}
	}
}

func (c curve) draw(pen *pen, f *frame) {
	marked := make(map[point]bool)
	for from, to := range c.stretches(f) {
		points, m := c.trace(f, from, to, 0), c.look.marker
		if c.look.width > 0 && len(points) > 1 {
			pen.line(c.look.stroke, thin(points)...)
		} else if m == noMarker {
			m = disc // a point alone makes no line
		}
		if m == noMarker {
			continue
		}
		for _, at := range points {
			if cell := (point{math.Round(2 * at.x), math.Round(2 * at.y)}); !marked[cell] {
				marked[cell] = true
				pen.mark(m, c.look.shade, at, c.look.radius)
			}
		}
	}
}

// thin returns a line that looks the same with fewer points: of successive ones
// within a column narrower than the line, it keeps the highest and the lowest.
func thin(points []point) []point {
	const column = 0.4
	kept := []point{points[0]}
	for from := 1; from < len(points); {
		low, high, to := from, from, from+1
		for ; to < len(points)-1 && math.Abs(points[to].x-points[from].x) < column; to++ {
			if points[to].y < points[low].y {
				low = to
			} else if points[to].y > points[high].y {
				high = to
			}
		}
		kept = append(kept, points[min(low, high)])
		if low != high {
			kept = append(kept, points[max(low, high)])
		}
		from = to
	}
	return kept
}
