package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/language/fitting"
)

type fitJSON struct {
	Parameters  map[string]estimateJSON `json:"parameters"`
	States      []stateJSON             `json:"states"`
	Errors      []errorsJSON            `json:"errors"`
	RMSE        float64                 `json:"rmse"`
	Quotes      int                     `json:"quotes"`
	Converged   bool                    `json:"converged"`
	Stop        string                  `json:"stop"`
	Iterations  int                     `json:"iterations"`
	Evaluations int                     `json:"evaluations"`
	Unused      []string                `json:"unused_columns,omitempty"`
	Warnings    []string                `json:"warnings,omitempty"`
}

type estimateJSON struct {
	Value  float64  `json:"value"`
	StdErr *float64 `json:"stderr"`
	Status string   `json:"status,omitempty"` // why there is no standard error
}

type errorsJSON struct {
	Name         string   `json:"name"`
	Quotes       int      `json:"quotes"`
	MeanAbsolute *float64 `json:"mean_absolute"` // null for a mean over no quotes
	MeanRelative *float64 `json:"mean_relative"`
}

// A stateJSON is a date with its latent factors as further keys.
type stateJSON struct {
	date   string
	states []calibrate.Estimate
}

func (s stateJSON) MarshalJSON() ([]byte, error) {
	key, members := "date", ""
	for _, e := range s.states {
		if members += ", " + quote(e.Name) + ": " + shortest(e.Value); e.Name == "date" {
			key = "the date"
		}
	}
	return []byte("{" + quote(key) + ": " + quote(s.date) + members + "}"), nil
}

// listedDates is how many dates a warning names.
const listedDates = 5

func fitWarnings(job *fitting.Job, r *calibrate.Result) []string {
	warnings := texts(r.Ambiguities)
	var skipped, loose []string
	for i, d := range r.Dates {
		if d.Stop == calibrate.TooFewQuotes {
			skipped = append(skipped, job.Table.Dates[i])
		}
		if slices.ContainsFunc(d.States, func(e calibrate.Estimate) bool { return e.Status == calibrate.Undetermined }) {
			loose = append(loose, job.Table.Dates[i])
		}
	}
	about := func(dates []string, text string) {
		list := strings.Join(dates[:min(len(dates), listedDates)], ", ")
		if more := len(dates) - listedDates; more > 0 {
			list += fmt.Sprintf(" and %d more", more)
		}
		if dates != nil {
			warnings = append(warnings, text+list)
		}
	}
	about(skipped, "dates left out for having too few quotes: ")
	if !slices.ContainsFunc(r.Ambiguities, func(a calibrate.Ambiguity) bool { return !a.Nearly && a.States != nil }) {
		about(loose, "dates whose quotes do not determine the states: ")
	}
	return warnings
}

func (a *app) writeFit(job *fitting.Job, r *calibrate.Result, format word) error {
	switch format {
	case formatText:
		return a.fitText(job, r)
	case formatCSV:
		return a.csv(fitRows(job, r))
	}
	doc := fitJSON{
		Parameters: map[string]estimateJSON{}, States: []stateJSON{}, RMSE: r.RMSE, Quotes: r.Quotes,
		Converged: r.Stop == calibrate.Converged, Stop: r.Stop.String(), Iterations: r.Iterations, Evaluations: r.Evaluations,
		Unused: job.Table.Unused, Warnings: fitWarnings(job, r),
	}
	for _, p := range r.Parameters {
		e := estimateJSON{Value: p.Value, StdErr: &p.StdErr}
		if p.Status != calibrate.Estimated {
			e.StdErr, e.Status = nil, p.Status.String()
		}
		doc.Parameters[p.Name] = e
	}
	for i, d := range r.Dates {
		if d.Fitted != nil {
			doc.States = append(doc.States, stateJSON{job.Table.Dates[i], d.States})
		}
	}
	for _, e := range r.Instruments {
		means := errorsJSON{Name: e.Name, Quotes: e.Quotes}
		if e.Quotes > 0 {
			means.MeanAbsolute = &e.MeanAbsolute
		}
		if e.Quotes > e.Zeros {
			means.MeanRelative = &e.MeanRelative
		}
		doc.Errors = append(doc.Errors, means)
	}
	return a.json(doc)
}

// fitRows returns a row for each date: the parameters, the states and the model's quotes.
func fitRows(job *fitting.Job, r *calibrate.Result) [][]string {
	header := []string{"date"}
	for _, in := range slices.Concat(job.Free, job.Latent) {
		header = append(header, in.Name)
	}
	rows := [][]string{append(header, job.Table.Columns...)}
	for i, d := range r.Dates {
		if d.Fitted == nil {
			continue
		}
		row := []string{job.Table.Dates[i]}
		for _, e := range slices.Concat(r.Parameters, d.States) {
			row = append(row, shortest(e.Value))
		}
		for _, q := range d.Fitted {
			if row = append(row, ""); !math.IsNaN(q) {
				row[len(row)-1] = shortest(q)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (a *app) fitText(job *fitting.Job, r *calibrate.Result) error {
	number := func(x float64, digits int) string { return strconv.FormatFloat(x, 'g', digits, 64) }
	point := func(title string) terminal.Column { return terminal.Column{Title: title, Align: terminal.Point} }

	parameters := a.table(terminal.Column{Title: "parameter"}, point("value"), terminal.Column{Title: "standard error"})
	for _, p := range r.Parameters {
		spread := number(p.StdErr, 2)
		if p.Status != calibrate.Estimated {
			spread = p.Status.String()
		}
		parameters.Add(p.Name, number(p.Value, 6), spread)
	}
	states := a.table(terminal.Column{Title: "date"})
	for _, in := range job.Latent {
		states.Columns = append(states.Columns, point(in.Name))
	}
	for i, d := range r.Dates {
		row := []string{job.Table.Dates[i]}
		for _, e := range d.States {
			row = append(row, number(e.Value, 6))
		}
		if len(d.States) > 0 {
			states.Add(row...)
		}
	}
	instruments := a.table(terminal.Column{Title: "instrument"}, terminal.Column{Title: "quotes", Align: terminal.Right},
		point("mean absolute error"), point("mean relative error"))
	for _, e := range r.Instruments {
		row := []string{e.Name, strconv.Itoa(e.Quotes), "", ""} // a mean over no quotes stays blank
		if e.Quotes > 0 {
			row[2] = number(e.MeanAbsolute, 3)
		}
		if e.Quotes > e.Zeros {
			row[3] = number(100*e.MeanRelative, 3) + "%"
		}
		instruments.Add(row...)
	}
	for _, t := range []*terminal.Table{states, instruments, parameters} {
		if len(t.Rows) == 0 {
			continue
		}
		if err := t.Write(a.out); err != nil {
			return err
		}
		fmt.Fprintln(a.out)
	}
	verdict := a.paint.Paint(terminal.Good, "converged")
	if r.Stop != calibrate.Converged {
		verdict = a.paint.Paint(terminal.Bad, "did not converge")
	}
	_, err := fmt.Fprintf(a.out, "%s: rmse %s over %d quotes\n", verdict, number(r.RMSE, 5), r.Quotes)
	return err
}
