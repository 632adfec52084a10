package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/chart"
)

// Curves gathers the rows of a sweep for a picture. The last axis runs along each
// chart, and each setting of the others is a line.
type Curves struct {
	varied []string
	charts []chart.Lines
}

// NewCurves returns an empty chart for each result.
func NewCurves(s *dsl.Sweep) *Curves {
	varied := s.Varied()
	c := &Curves{varied: varied}
	for _, name := range s.Results() {
		c.charts = append(c.charts, chart.Lines{X: chart.Axis{Label: varied[len(varied)-1]}, Y: chart.Axis{Label: name}, Ordered: len(varied) == 2})
	}
	return c
}

// Add adds the next row.
func (c *Curves) Add(row dsl.Row) {
	var setting []string
	for i, x := range row.Point[:len(row.Point)-1] {
		value, _ := x.Float64()
		setting = append(setting, fmt.Sprintf("%s = %.6g", c.varied[i], value))
	}
	name := strings.ReplaceAll(strings.Join(setting, ", "), "-", "−")
	x, _ := row.Point[len(row.Point)-1].Float64()
	for i, cell := range row.Values {
		lines := &c.charts[i]
		if n := len(lines.Series); n == 0 || lines.Series[n-1].Name != name {
			lines.Series = append(lines.Series, chart.Series{Name: name})
		}
		y, spread := cell.Float64()
		if cell.Err != nil {
			y = math.NaN()
		}
		s := &lines.Series[len(lines.Series)-1]
		s.X, s.Y, s.Error = append(s.X, x), append(s.Y, y), append(s.Error, spread)
	}
}

// Figure returns the charts.
func (c *Curves) Figure() chart.Figure {
	charts := make([]chart.Chart, len(c.charts))
	for i, lines := range c.charts {
		charts[i] = lines
	}
	return page(charts)
}
