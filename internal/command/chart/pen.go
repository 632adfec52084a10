package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// A point is a place on the page, in points from its top left corner.
type point struct{ x, y float64 }

func rectangle(left, top, right, bottom float64) []point {
	return []point{{left, top}, {right, top}, {right, bottom}, {left, bottom}}
}

// A pen draws on a canvas, whose own origin is at the bottom left.
type pen struct {
	*typeface
	canvas   vg.Canvas
	height   float64
	outlines bool // draw text as shapes
}

func (p *pen) place(at point) vg.Point {
	return vg.Point{X: vg.Length(at.x), Y: vg.Length(p.height - at.y)}
}

func (p *pen) path(points []point) vg.Path {
	path := make(vg.Path, 0, len(points)+1)
	path.Move(p.place(points[0]))
	for _, at := range points[1:] {
		path.Line(p.place(at))
	}
	return path
}

// fill paints polygons as one shape, so that no seams show between them.
func (p *pen) fill(shade color.NRGBA, polygons ...[]point) {
	var path vg.Path
	for _, polygon := range polygons {
		path = append(path, p.path(polygon)...)
		path.Close()
	}
	if len(path) > 0 {
		p.canvas.SetColor(shade)
		p.canvas.Fill(path)
	}
}

func (p *pen) line(s stroke, points ...point) { p.stroke(s, p.path(points)) }

func (p *pen) outline(s stroke, polygon []point) {
	path := p.path(polygon)
	path.Close()
	p.stroke(s, path)
}

func (p *pen) stroke(s stroke, path vg.Path) {
	p.canvas.SetColor(s.shade)
	p.canvas.SetLineWidth(vg.Length(s.width))
	p.canvas.SetLineDash(s.dash.pattern(), 0)
	p.canvas.Stroke(path)
}

// mark draws a marker of the given radius.
func (p *pen) mark(m marker, shade color.NRGBA, at point, radius float64) {
	sides, turn, stretch := m.polygon()
	corners := make([]point, sides)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + turn) / float64(sides))
		corners[i] = point{at.x + stretch*radius*sin, at.y - stretch*radius*cos}
	}
	if m == ring {
		p.outline(stroke{shade, 0.7, solid}, corners)
	} else {
		p.fill(shade, corners)
	}
}
