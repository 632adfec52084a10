package grid

import (
	"cmp"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A trace notes where exercise begins, at some of the times that a run passes.
type trace struct {
	sections []sde.Section // the latest first
	spacing  float64       // the least time between two
}

// newTrace returns the trace for a run, or nil if there is no boundary that could be drawn.
func newTrace(p *problem) *trace {
	axes := len(p.system.random)
	if p.exercise == nil || axes < 1 || axes > 2 {
		return nil
	}
	return &trace{spacing: 0.999 * p.horizon() / [...]float64{1: 64, 2: 5}[axes]}
}

// wants reports whether a section at a time is due.
func (t *trace) wants(time float64) bool {
	return t != nil && (t.sections == nil || t.sections[len(t.sections)-1].Time-time >= t.spacing)
}

// note adds a section if one is due. It takes what exercise gains at each node, at the time that
// the field is set to, and leaves out the states that paths hardly reach.
func (t *trace) note(d *discrete, time float64, gains []float64) {
	if !t.wants(time) {
		return
	}
	section := sde.Section{Time: time}
	x, y := make([]float64, len(d.x)), make([]float64, len(d.x))
	for k, stride := range d.strides {
		for node, here := range gains[:d.size-stride] {
			next := gains[node+stride]
			if (here > 0) == (next > 0) || d.indexOn(k, node+stride) == 0 {
				continue
			}
			at := d.pointOf(node)
			at[k] += here / (here - next)
			if !d.visits(at) {
				continue
			}
			d.coordinates(y, at)
			d.system.state(x, y)
			var state []float64
			for _, f := range d.system.random {
				state = append(state, x[f])
			}
			section.Points = append(section.Points, state)
		}
	}
	slices.SortFunc(section.Points, func(a, b []float64) int { return cmp.Compare(a[len(a)-1], b[len(b)-1]) })
	t.sections = append(t.sections, section)
}

// visits reports whether a point is within the range of the pilot's paths, or not far outside.
func (m *mesh) visits(at point) bool {
	for k, l := range m.lines {
		margin := (l.visited[1] - l.visited[0]) / 4
		if y := l.at(at[k]); y < l.visited[0]-margin || y > l.visited[1]+margin {
			return false
		}
	}
	return true
}

// boundary returns what has been noted, or nil if that is nothing.
func (t *trace) boundary(s *system) *sde.Boundary {
	if t == nil {
		return nil
	}
	b := &sde.Boundary{}
	for _, f := range s.random {
		b.Factors = append(b.Factors, s.factors[f].name)
	}
	for _, section := range slices.Backward(t.sections) {
		if section.Points != nil {
			b.Sections = append(b.Sections, section)
		}
	}
	if b.Sections == nil {
		return nil
	}
	return b
}
