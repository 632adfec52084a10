package figure

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/chart"
)

// fewDates is the most dates that make no time series.
const fewDates = 3

// Fit returns the model against the market for each instrument, and the states. A
// table with few dates and more instruments gets charts for each date instead.
func Fit(t *dsl.Table, latent []string, r *calibrate.Result) chart.Figure {
	if n := len(r.Dates); n <= fewDates && n < len(t.Columns) {
		return crossSections(t, r)
	}
	byDate := func(value func(d calibrate.Date) float64) []float64 {
		values := make([]float64, len(r.Dates))
		for k, d := range r.Dates {
			values[k] = math.NaN()
			if d.Fitted != nil {
				values[k] = value(d)
			}
		}
		return values
	}
	var charts []chart.Chart
	shown := t.Columns[:min(len(t.Columns), 2*maxPanels)]
	for i, name := range shown {
		c := chart.Fit{Title: name, Dates: t.Dates, Model: byDate(func(d calibrate.Date) float64 { return d.Fitted[i] })}
		for _, row := range t.Values {
			c.Market = append(c.Market, row[i])
		}
		charts = append(charts, c)
	}
	axis, dates := chart.DateAxis(t.Dates)
	for i, name := range latent[:min(len(latent), 2*maxPanels)] {
		states := byDate(func(d calibrate.Date) float64 { return d.States[i].Value })
		charts = append(charts, chart.Lines{Title: "State " + name, X: axis, Series: []chart.Series{{X: dates, Y: states}}})
	}
	f := chart.New(charts...)
	if len(shown) < len(t.Columns) {
		f.Title = fmt.Sprintf("The first %d of %d instruments", len(shown), len(t.Columns))
	}
	return f
}

// crossSections returns the quotes of each date side by side, and their errors.
func crossSections(t *dsl.Table, r *calibrate.Result) chart.Figure {
	f := chart.Figure{Columns: 2}
	axis := chart.Axis{Label: "instrument, in the order of the model"}
	for d, date := range r.Dates {
		var places, errors []float64
		for i, q := range date.Fitted {
			places = append(places, float64(i+1))
			errors = append(errors, q-t.Values[d][i])
		}
		if places == nil {
			continue
		}
		f.Charts = append(f.Charts, chart.Lines{Title: t.Dates[d], X: axis, Series: []chart.Series{
			{Name: "market", X: places, Y: t.Values[d], Points: true}, {Name: "model", X: places, Y: date.Fitted},
		}}, chart.Lines{
			Title: "Model − market", X: axis, Series: []chart.Series{{X: places, Y: errors, Points: true}}, Rules: []chart.Rule{{Horizontal: true}},
		})
	}
	return f
}
