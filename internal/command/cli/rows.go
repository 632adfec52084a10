package cli

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
	"github.com/polyjump/polyjump/internal/support/glyph"
)

// A rowWriter streams the rows of a sweep. Its columns are the varied inputs, the
// results, their errors, and why the row failed.
type rowWriter struct {
	*app
	format  word
	digits  digits
	names   []string // of the results
	columns []string
	keys    []string // the columns in JSON
	csv     *terminal.CSV
	rows    int

	mu    sync.Mutex // guards the output against the timer
	timer *time.Timer
}

// flushDelay is how long a row may wait for others to share a write with.
const flushDelay = 20 * time.Millisecond

func (a *app) newRowWriter(f *sweepFlags, grid sweep.Grid, shows []compile.Show) *rowWriter {
	w := &rowWriter{app: a, format: f.format.value, digits: f.digits, csv: terminal.NewCSV(a.out)}
	add := func(name string) {
		for slices.Contains(w.columns, name) {
			name += "_"
		}
		w.columns, w.keys = append(w.columns, name), append(w.keys, quote(name))
	}
	for _, axis := range grid {
		add(axis.Name)
	}
	for _, s := range shows {
		add(s.Name)
		w.names = append(w.names, s.Name)
	}
	for _, s := range shows {
		add(s.Name + "_error")
	}
	add("error")
	if w.format == formatJSON {
		a.out.WriteString(`{"rows": [`)
	} else {
		w.line(w.columns) // an error shows at the next row, or on closing
	}
	return w
}

func (w *rowWriter) write(row sweep.Row) error {
	cells := make([]string, len(w.columns))
	for i, x := range row.Point {
		cells[i] = coordinate(x)
	}
	var reasons []string
	for i, c := range row.Cells {
		value, err := &cells[len(row.Point)+i], &cells[len(row.Point)+len(row.Cells)+i]
		switch {
		case c.Err == nil && w.format == formatText:
			*value, *err = c.Decimal().Text(int(w.digits))
		case c.Err == nil:
			*value, *err = c.Decimal().JSON(w.digits.forPrograms())
		case row.Invalid:
			reasons = []string{c.Err.Error()}
		default:
			reasons = append(reasons, w.names[i]+": "+c.Err.Error())
		}
	}
	cells[len(cells)-1] = strings.Join(reasons, "; ")

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.timer == nil {
		w.timer = time.AfterFunc(flushDelay, func() { w.flush() })
	}
	w.rows++
	return w.line(cells)
}

// coordinate returns the value of an input, to the precision of a float64.
func coordinate(x *big.Rat) string {
	if f, _ := x.Float64(); x.Sign() == 0 || math.Abs(f) > 1e-300 && !math.IsInf(f, 0) {
		return shortest(f)
	}
	return new(big.Float).SetPrec(53).SetRat(x).Text('g', -1)
}

func (w *rowWriter) line(cells []string) error {
	var b strings.Builder
	switch w.format {
	case formatCSV:
		return w.csv.Write(cells...)
	case formatText:
		for i, cell := range cells[:len(cells)-1] {
			room := max(glyph.Width(w.columns[i]), int(w.digits)+7) - glyph.Width(cell)
			b.WriteString(strings.Repeat(" ", max(room, 0)) + glyph.Harmless(cell) + "  ")
		}
		_, err := fmt.Fprintln(w.out, strings.TrimRight(b.String()+glyph.Harmless(cells[len(cells)-1]), " "))
		return err
	}
	if w.rows > 1 {
		b.WriteString(",")
	}
	separator := "\n  {"
	for i, cell := range cells {
		switch last := i == len(cells)-1; {
		case last && cell == "":
			continue
		case last:
			cell = quote(cell)
		case cell == "":
			cell = "null"
		}
		b.WriteString(separator + w.keys[i] + ": " + cell)
		separator = ", "
	}
	_, err := w.out.WriteString(b.String() + "}")
	return err
}

func (w *rowWriter) flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.timer == nil {
		return nil // closed, or flushed already
	}
	w.timer.Stop()
	w.timer = nil
	return w.drain()
}

func (w *rowWriter) drain() error {
	if err := w.csv.Flush(); err != nil {
		return err
	}
	return w.out.Flush()
}

// close ends the document, which is valid even if the sweep was cut short.
func (w *rowWriter) close() error {
	if err := w.flush(); err != nil {
		return err
	}
	if w.format == formatJSON {
		w.out.WriteString("\n]}\n")
	}
	return w.drain()
}
