package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/support/decimal"
	"github.com/polyjump/polyjump/internal/support/glyph"
)

// A rowWriter streams the rows of a sweep. Its columns are the varied inputs, the
// results, their errors, why the row failed, and its warnings.
type rowWriter struct {
	*app
	format  word
	digits  digits
	columns []string
	numbers int      // how many of the columns hold numbers
	keys    []string // the columns in JSON, and then the numbers' texts
	csv     *terminal.CSV
	rows    int
	// printed holds the texts of values on the axes, which come up again and again.
	printed map[*big.Rat]string

	mu    sync.Mutex // guards the output against the timer
	timer *time.Timer
}

// flushDelay is how long a row may wait for others to share a write with.
const flushDelay = 20 * time.Millisecond

func (a *app) newRowWriter(f *sweepFlags, s *dsl.Sweep) *rowWriter {
	wanted := slices.Concat(s.Varied(), s.Results())
	for _, name := range s.Results() {
		wanted = append(wanted, name+"_error")
	}
	w := &rowWriter{app: a, format: f.format.value, digits: f.digits, numbers: len(wanted), csv: terminal.NewCSV(a.out), printed: map[*big.Rat]string{}}
	for _, name := range append(wanted, "error", "warnings") {
		w.columns = append(w.columns, unused(name, w.columns))
	}
	// An error in writing shows at the next row, or on closing.
	switch w.format {
	case formatCSV:
		w.csv.Write(w.columns...)
	case formatText:
		w.textLine(w.columns[:w.numbers], w.columns[w.numbers])
	default:
		w.keys = slices.Clone(w.columns)
		for _, name := range w.columns[:w.numbers] {
			w.keys = append(w.keys, unused(name+"_text", w.keys))
		}
		for i, key := range w.keys {
			w.keys[i] = quote(key)
		}
		a.out.WriteString(`{"rows": [`)
	}
	return w
}

func (w *rowWriter) write(row dsl.Row) error {
	numbers := make([]string, w.numbers, len(w.columns))
	for i, x := range row.Point {
		numbers[i] = w.coordinate(x)
	}
	var reasons []string
	warnings := row.Warnings
	for i, v := range row.Values {
		value, err := &numbers[len(row.Point)+i], &numbers[len(row.Point)+len(row.Values)+i]
		switch {
		case row.Err != nil:
			reasons = []string{row.Err.Error()}
		case errors.Is(v.Err, dsl.ErrAbsent):
		case v.Err != nil:
			reasons = append(reasons, v.Name+": "+v.Err.Error())
		case w.format == formatText:
			*value, *err = terminal.Number(v.Result).Text(int(w.digits))
		default:
			*value, *err = w.digits.json(v.Result)
		}
		for _, text := range v.Warnings() {
			warnings = append(warnings, v.Name+": "+text)
		}
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.timer == nil {
		w.timer = time.AfterFunc(flushDelay, func() { w.flush() })
	}
	w.rows++
	switch w.format {
	case formatCSV:
		return w.csv.Write(append(numbers, strings.Join(reasons, "; "), strings.Join(warnings, "; "))...)
	case formatText:
		for _, text := range warnings {
			reasons = append(reasons, "warning: "+text)
		}
		return w.textLine(numbers, strings.Join(reasons, "; "))
	}
	return w.jsonLine(numbers, len(row.Values), strings.Join(reasons, "; "), warnings)
}

// coordinate returns the text of a value on an axis.
func (w *rowWriter) coordinate(x *big.Rat) string {
	const most = 1 << 12
	text, known := w.printed[x]
	if !known {
		text = decimal.Rat(x)
		if len(w.printed) < most {
			w.printed[x] = text
		}
	}
	return text
}

func (w *rowWriter) textLine(numbers []string, remark string) error {
	var b strings.Builder
	for i, cell := range numbers {
		room := max(glyph.Width(w.columns[i]), int(w.digits)+7) - glyph.Width(cell)
		b.WriteString(strings.Repeat(" ", max(room, 0)) + glyph.Harmless(cell) + "  ")
	}
	_, err := fmt.Fprintln(w.out, strings.TrimRight(b.String()+glyph.Harmless(remark), " "))
	return err
}

// jsonLine writes a row whose numbers end in so many results and their errors.
func (w *rowWriter) jsonLine(numbers []string, results int, reason string, warnings []string) error {
	line := w.out.AvailableBuffer()
	if w.rows > 1 {
		line = append(line, ',')
	}
	separator := "\n  {"
	member := func(key int, value string) {
		for _, part := range [...]string{separator, w.keys[key], ": ", value} {
			line = append(line, part...)
		}
		separator = ", "
	}
	for i, cell := range numbers {
		member(i, cmp.Or(cell, "null"))
	}
	if reason != "" {
		member(w.numbers, quote(reason))
	}
	if len(warnings) > 0 {
		member(w.numbers+1, jsonList(warnings, quote))
	}
	text := func(i int) { member(len(w.columns)+i, quote(numbers[i])) }
	varied := len(numbers) - 2*results
	for i := range varied {
		if needText(numbers[i]) {
			text(i)
		}
	}
	for i := varied; i < varied+results; i++ {
		if needText(numbers[i], numbers[i+results]) {
			text(i)
			text(i + results)
		}
	}
	_, err := w.out.Write(append(line, '}'))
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

// close ends the document, which is valid even if the sweep was cut short. JSON
// gets the warnings about the sweep as a whole.
func (w *rowWriter) close(warnings []string) error {
	if err := w.flush(); err != nil {
		return err
	}
	if w.format == formatJSON {
		w.out.WriteString("\n]")
		if len(warnings) > 0 {
			w.out.WriteString(",\n\"warnings\": " + jsonList(warnings, quote))
		}
		w.out.WriteString("}\n")
	}
	return w.drain()
}
