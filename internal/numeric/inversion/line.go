package inversion

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// On the line Re z = c the integral of M(z) exp(-z k) / Π (z - pole) is at most about
// exp(size - c k), where size is log M(c) less the logarithms of the distances to all
// poles but the nearest. The line on which this is least passes near the saddle point.
// There the integrand is about as small as the result, which thus keeps its digits.
//
// Each k has its own best line, but the minimum is flat. So lines are taken from a fixed
// sequence, spaced so that the best of them loses a small factor only. It is extended as
// far as it is needed, and finds the end of the strip on the way.

// A line is Re z = c, with the contours along it.
type line struct {
	c, log   float64 // log M(c)
	size     float64
	width    float64 // a distance over which the integrand changes moderately
	contours []*contour
}

func (r *line) height(k float64) float64 { return r.size - r.c*k }

// A sequence holds lines in one direction, with no pole between them.
type sequence struct {
	lines []*line
	poles []float64
	step  float64 // the next to try, with its direction, or 0 past the last line
	end   float64 // which no line passes
	open  bool    // nor reaches
	// failures counts the values that could not be had, which tend to be costly.
	failures int
}

const (
	maxLines    = 120
	maxFailures = 6
	// maxSag bounds the distance of log M from a chord between lines.
	maxSag = 2.5
)

func newLine(c, log, width float64, poles []float64) *line {
	r := &line{c: c, log: log, size: log, width: width}
	if len(poles) == 0 {
		return r
	}
	nearest := math.Abs(c - poles[0])
	for _, pole := range poles[1:] {
		distance := math.Abs(c - pole)
		r.size -= math.Log(max(distance, nearest))
		nearest = min(nearest, distance)
	}
	r.width = min(width, nearest)
	return r
}

// best returns the index of the lowest line for k, given one that is not past it. It
// stops at the first that is lower than a floor.
func (l *Law) best(d *sequence, from int, k, floor float64) int {
	gain := 1e-3 // the least that is worth a step
	if d.open {
		gain = 0.5 // all later steps together gain less than this one
	}
	height := d.lines[from].height(k)
	for height > floor && (from+1 < len(d.lines) || l.extend(d)) {
		next := d.lines[from+1].height(k)
		if !(next < height-gain) {
			break
		}
		from++
		height = next
	}
	return from
}

// extend adds a line, and reports whether there was one.
func (l *Law) extend(d *sequence) bool {
	last := d.lines[len(d.lines)-1]
	step := d.step
	room := d.end - last.c
	longest := room
	if d.open {
		longest *= 0.95
	}
	if math.Abs(step) > math.Abs(longest) {
		step = longest
	}
	d.step = 0
	if len(d.lines) == maxLines || step == 0 {
		return false
	}
	// A line keeps its distance from the end of the strip, since the point half a step
	// beyond it must have a value too, or that halfway to an open end.
	for growth := 4.0; math.Abs(step) > 1e-6*(math.Abs(last.c)+l.step) && d.failures < maxFailures; growth = 1 {
		reach := 0.5
		if d.open {
			reach = min(reach, (room/step-1)/2)
		}
		beyond := l.transform.Log(last.c + (1+reach)*step)
		if math.IsNaN(beyond) {
			d.failures++
		}
		if ball.Finite(beyond) {
			log := l.transform.Log(last.c + step)
			sag := ((beyond+reach*last.log)/(1+reach) - log) / (2 * reach) // for a parabola, twice that of the step
			if math.Abs(sag) <= 2*maxSag {
				d.lines = append(d.lines, newLine(last.c+step, log, math.Abs(step), d.poles))
				d.step = step * min(growth, 0.95*math.Sqrt(2*maxSag/math.Abs(sag)))
				return true
			}
		}
		step /= 2.5
	}
	return false
}

// A kernel is 1/Π (z - pole), with the lines on which it may be integrated.
type kernel struct {
	poles     []float64 // ascending, each as often as its order says
	sequences []*sequence
	central   *line // the best for the middle of the law
}

// kernel returns the kernel with some poles. Its central line is nil if none can be found.
func (l *Law) kernel(poles []float64) *kernel {
	for _, g := range l.kernels {
		if slices.Equal(g.poles, poles) {
			return g
		}
	}
	g := &kernel{poles: slices.Clone(poles)}
	left := math.Inf(-1)
	for _, pole := range g.poles {
		if pole > left {
			l.addSequences(g, left, pole)
		}
		left = pole
	}
	l.addSequences(g, left, math.Inf(1))
	g.approach()
	for _, d := range g.sequences {
		r := d.lines[l.best(d, 0, l.mean, underflow)]
		if g.central == nil || r.height(l.mean) < g.central.height(l.mean) {
			g.central = r
		}
	}
	if len(l.kernels) == maxKept {
		l.kernels = nil
	}
	l.kernels = append(l.kernels, g)
	return g
}

// approach adds a sequence toward a pole that has no line beyond it. That is the best there
// is for a kink far out in a heavy tail.
func (g *kernel) approach() {
	for _, pole := range slices.Compact(slices.Clone(g.poles)) {
		var nearest [2]*line // to the left and to the right
		for _, d := range g.sequences {
			if r := d.lines[0]; r.c < pole {
				nearest[0] = r
			} else if nearest[1] == nil {
				nearest[1] = r
			}
		}
		r := cmp.Or(nearest[0], nearest[1])
		if r == nil || nearest[0] != nil && nearest[1] != nil {
			continue
		}
		between := func(p float64) bool { return (p-r.c)*(p-pole) < 0 }
		if !slices.ContainsFunc(g.poles, between) {
			g.sequences = append(g.sequences, &sequence{lines: []*line{r}, poles: g.poles, step: pole - r.c, end: pole, open: true})
		}
	}
}

// maxKept bounds the kernels and the moments that a law keeps.
const maxKept = 16

// addSequences adds the sequences between two neighboring poles, if the strip reaches there.
func (l *Law) addSequences(g *kernel, left, right float64) {
	inner := min(max(0, left), right) // the strip holds 0, so it holds this if anything
	if inner != 0 && !ball.Finite(l.transform.Log(inner)) {
		return
	}
	margin := min(l.step, (right-left)/2)
	c := min(max(inner, left+margin), right-margin)
	width := margin
	for range 12 {
		outer := c + (c-inner)/2
		if ball.Finite(l.transform.Log(outer)) {
			first := newLine(c, l.transform.Log(c), width, g.poles)
			before := len(g.sequences)
			for i, end := range [...]float64{left + margin, right - margin} {
				if side := float64(2*i - 1); side*(end-c) > margin {
					g.sequences = append(g.sequences, &sequence{lines: []*line{first}, poles: g.poles, step: 3 * side * width, end: end})
				}
			}
			if len(g.sequences) == before {
				g.sequences = append(g.sequences, &sequence{lines: []*line{first}})
			}
			return
		}
		c = inner + (c-inner)/4
		width /= 4
	}
}

// choose returns the line for a kink at k, and the height of the lowest. The central line
// serves as long as it loses little, so that nearby strikes share one.
func (l *Law) choose(g *kernel, k float64, level Level) (*line, float64) {
	best := g.central
	lowest := best.height(k)
	for _, d := range g.sequences {
		r := d.lines[l.best(d, 0, k, underflow)]
		if height := r.height(k); height < lowest {
			best, lowest = r, height
		}
	}
	loss := [...]float64{Coarse: 3, Fine: 3, Finer: 2, Finest: 1}[level]
	if g.central.height(k) <= lowest+loss {
		return g.central, lowest
	}
	return best, lowest
}
