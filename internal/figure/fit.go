package figure

import (
	"math"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/chart"
	"github.com/polyjump/polyjump/internal/fitting"
)

// Fit returns the model against the market for each instrument, and the states.
func Fit(job *fitting.Job, r *calibrate.Result) chart.Figure {
	byDate := func(value func(d calibrate.Date) float64) []float64 {
		values := make([]float64, len(r.Dates))
		for k, d := range r.Dates {
			if values[k] = math.NaN(); d.Fitted != nil {
				values[k] = value(d)
			}
		}
		return values
	}
	var charts []chart.Chart
	for i, name := range job.Table.Columns {
		c := chart.Fit{Title: name, Dates: job.Table.Dates, Model: byDate(func(d calibrate.Date) float64 { return d.Fitted[i] })}
		for _, row := range job.Table.Values {
			c.Market = append(c.Market, row[i])
		}
		charts = append(charts, c)
	}
	axis, dates := chart.DateAxis(job.Table.Dates)
	for i, in := range job.Latent {
		states := byDate(func(d calibrate.Date) float64 { return d.States[i].Value })
		charts = append(charts, chart.Lines{Title: "State " + in.Name, X: axis, Series: []chart.Series{{X: dates, Y: states}}})
	}
	return chart.New(charts...)
}
