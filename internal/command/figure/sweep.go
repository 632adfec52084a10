package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/polyjump/polyjump/internal/command/chart"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
)

// Curves gathers the rows of a sweep for a picture. The last axis runs along each
// chart, and each setting of the others is a line.
type Curves struct {
	grid   sweep.Grid
	charts []chart.Lines
}

// NewCurves returns an empty chart for each result.
func NewCurves(grid sweep.Grid, shows []compile.Show) *Curves {
	c := &Curves{grid: grid}
	for _, s := range shows {
		c.charts = append(c.charts, chart.Lines{X: chart.Axis{Label: grid[len(grid)-1].Name}, Y: chart.Axis{Label: s.Name}, Ordered: len(grid) == 2})
	}
	return c
}

// Add adds the next row.
func (c *Curves) Add(row sweep.Row) {
	var setting []string
	for i, x := range row.Point[:len(row.Point)-1] {
		value, _ := x.Float64()
		setting = append(setting, fmt.Sprintf("%s = %.6g", c.grid[i].Name, value))
	}
	name := strings.ReplaceAll(strings.Join(setting, ", "), "-", "−")
	x, _ := row.Point[len(row.Point)-1].Float64()
	for i, cell := range row.Cells {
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
