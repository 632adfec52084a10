package terminal

import (
	"encoding/csv"
	"io"
	"strings"
	"unicode"

	"github.com/polyjump/polyjump/internal/support/glyph"
)

// A CSV writes comma-separated values that are safe to open in a spreadsheet.
// A cell that would be run as a formula, because it starts with =, +, - or @
// and is not a decimal number, gets an apostrophe before it. Each row is one line.
type CSV struct {
	out   *csv.Writer
	cells []string
}

// NewCSV returns a CSV that writes to w through a buffer.
func NewCSV(w io.Writer) *CSV { return &CSV{out: csv.NewWriter(w)} }

// Write writes a row.
func (c *CSV) Write(cells ...string) error {
	c.cells = c.cells[:0]
	for _, cell := range cells {
		if !isNumber(cell) {
			cell = disarm(glyph.Harmless(cell))
		}
		c.cells = append(c.cells, cell)
	}
	return c.out.Write(c.cells)
}

// Flush writes what is buffered, and returns the first error of any write.
func (c *CSV) Flush() error {
	c.out.Flush()
	return c.out.Error()
}

// disarm guards the start of a text, and each place after a semicolon, where a
// spreadsheet that splits at semicolons would start a cell.
func disarm(text string) string {
	pieces := strings.Split(text, ";")
	for i, piece := range pieces {
		start := strings.IndexFunc(piece, func(r rune) bool { return r != '"' && !unicode.In(r, unicode.Zs, unicode.Cf) })
		if start >= 0 && strings.IndexAny(piece[start:], "=+-@＝＋－＠") == 0 {
			pieces[i] = "'" + piece
		}
	}
	return strings.Join(pieces, ";")
}

// isNumber reports whether s is a decimal number, of any size.
func isNumber(s string) bool {
	unsigned := func(s string) string {
		if s != "" && (s[0] == '-' || s[0] == '+') {
			return s[1:]
		}
		return s
	}
	afterDigits := func(s string) string {
		return strings.TrimLeftFunc(s, func(r rune) bool { return '0' <= r && r <= '9' })
	}
	s = unsigned(s)
	rest := afterDigits(strings.TrimPrefix(afterDigits(s), "."))
	if mantissa := s[:len(s)-len(rest)]; mantissa == "" || mantissa == "." {
		return false
	}
	if rest == "" {
		return true
	}
	exponent := unsigned(rest[1:])
	return (rest[0] == 'e' || rest[0] == 'E') && exponent != "" && afterDigits(exponent) == ""
}
