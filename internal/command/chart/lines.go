package chart

import (
	"fmt"
	"image/color"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// Lines is a chart of one or more series.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule

	// Ordered says that the series are steps of one quantity. They then get the
	// shades of one scale, and the legend names ten of them at most.
	Ordered bool
}

// A Series is values Y at places X, joined in the order given.
type Series struct {
	Name   string // in the legend, unless empty
	X, Y   []float64
	Error  []float64 // optional: Y ± Error is drawn as a band, or as bars on Points
	Points bool      // draw markers only; a line gets them only if it has few points
}

// A Rule is a straight line across a chart. A label goes to the legend.
type Rule struct {
	Label      string
	At         float64
	Horizontal bool
}

const (
	fewPoints   = 16 // the most that are marked on a line
	orderedKeys = 10
)

func (l Lines) panel() (*panel, error) {
	n := len(l.Series)
	stride := max((n-1+orderedKeys-2)/(orderedKeys-1), 1)
	curves := make([]curve, n)
	for i, s := range l.Series {
		c := curve{s, seriesLook(i)}
		if l.Ordered && n > 1 {
			shade := ramp(float64(i) / float64(n-1))
			c.look = look{stroke{shade, 1.2, solid}, disc, 1.6, faded(shade, 0.2)}
			if i%stride != 0 && i != n-1 {
				c.Name = ""
			}
		}
		if s.Points {
			c.look.width = 0
		} else if len(s.X) > fewPoints {
			c.look.marker = noMarker
		}
		if s.Points || !visibleErrors(s) {
			c.look.band = color.NRGBA{}
		}
		if !visibleErrors(s) {
			c.Error = nil
		}
		curves[i] = c
	}
	return curvePanel(l.Title, l.X, l.Y, curves, l.Rules)
}

// visibleErrors reports whether the errors of s are more than rounding, and wide
// enough to be seen beside the changes of its values.
func visibleErrors(s Series) bool {
	if len(s.Error) != len(s.Y) {
		return s.Error != nil // for curvePanel to refuse
	}
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, y := range s.Y {
		if ball.Finite(y) {
			lo, hi = min(lo, y), max(hi, y)
		}
	}
	for i, y := range s.Y {
		if s.errorAt(i) > max(1e-9*math.Abs(y), 1e-3*(hi-lo)) {
			return true
		}
	}
	return false
}

// addRules widens the scales to the rules and gives them keys. It returns the function that draws them.
func (p *panel) addRules(rules []Rule) func(*pen) {
	var draw []func(*pen)
	for i, r := range rules {
		s, along := stroke{ink, 0.9, dashed + dash(i%int(dashes-1))}, &p.x
		if r.Horizontal {
			along = &p.y
		}
		if !along.shows(r.At) {
			continue
		}
		along.include(r.At)
		if r.Label != "" {
			p.keys = append(p.keys, key{r.Label, look{stroke: s}})
		}
		draw = append(draw, func(pen *pen) {
			if f, c := &p.frame, along.coordinate(r.At); r.Horizontal {
				pen.line(s, point{f.left, f.down(c)}, point{f.right(), f.down(c)})
			} else {
				pen.line(s, point{f.across(c), f.top}, point{f.across(c), f.bottom()})
			}
		})
	}
	return func(pen *pen) {
		for _, d := range draw {
			d(pen)
		}
	}
}

// A Fan is simulated paths of one quantity, with its mean and standard deviation.
type Fan struct {
	Title    string
	X, Y     Axis
	Times    []float64
	Paths    [][]float64 // a value for each time; the first [FanPaths] are drawn
	Mean, SD []float64   // optional; SD needs Mean
}

// FanPaths is the most paths that a [Fan] draws.
const FanPaths = 50

func (f Fan) panel() (*panel, error) {
	var curves []curve
	paths := f.Paths[:min(len(f.Paths), FanPaths)]
	opacity := min(0.3+2/float64(len(paths)), 1)
	for _, path := range paths {
		curves = append(curves, curve{Series{X: f.Times, Y: path}, look{stroke: stroke{faded(blue, opacity), 0.5, solid}, radius: 1}})
	}
	if len(paths) > 0 {
		curves[0].Name = "paths"
	}
	if f.Mean != nil {
		curves = append(curves, curve{Series{Name: "mean", X: f.Times, Y: f.Mean}, look{stroke: stroke{ink, 1.5, solid}, radius: 2}})
	}
	if f.SD != nil {
		if len(f.SD) != len(f.Mean) {
			return nil, fmt.Errorf("a fan has %d means and %d standard deviations", len(f.Mean), len(f.SD))
		}
		lower, upper := Series{X: f.Times}, Series{Name: "mean ± standard deviation", X: f.Times}
		for i, mean := range f.Mean {
			lower.Y, upper.Y = append(lower.Y, mean-f.SD[i]), append(upper.Y, mean+f.SD[i])
		}
		edge := look{stroke: stroke{vermilion, 1.4, dashed}, radius: 1.5}
		curves = append(curves, curve{lower, edge}, curve{upper, edge})
	}
	return curvePanel(f.Title, f.X, f.Y, curves, nil)
}

// A Fit is the quotes of one instrument beside a model's values, date by date.
type Fit struct {
	Title         string
	Y             Axis
	Dates         []string // as [DateAxis] reads them
	Market, Model []float64
}

func (f Fit) panel() (*panel, error) {
	x, days := DateAxis(f.Dates)
	market := look{stroke: stroke{shade: ink}, marker: ring, radius: 1.9}
	model := look{stroke: stroke{vermilion, 1.1, solid}, radius: 1.1}
	if len(days) > 60 {
		market, model.width = look{stroke: stroke{shade: sky}, marker: disc, radius: 1.1}, 0.6
	}
	return curvePanel(f.Title, x, f.Y, []curve{
		{Series{Name: "market", X: days, Y: f.Market}, market},
		{Series{Name: "model", X: days, Y: f.Model}, model},
	}, nil)
}
