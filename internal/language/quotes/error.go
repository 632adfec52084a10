package quotes

import (
	"fmt"
	"strings"
)

// A Kind classifies an [Error].
type Kind int

// The kinds of error.
const (
	NoTable   Kind = iota // no header, no column of dates, or no rows
	Ambiguous             // there are several readings, and nothing settles it
	Repeated              // a date or a wanted column occurs twice
	Ragged                // a row has too many or too few cells
	BadDate
	BadNumber
)

// An Error says why a file was not read.
type Error struct {
	Kind Kind
	// Row is the line of the file and Column the position of the cell in it,
	// both from 1. Either is 0 if the error has none.
	Row, Column int
	Name        string // the column's heading, if it has one
	Message     string
	Flag        string // the flag that settles it, with its values, if one can
}

func (e *Error) Error() string {
	var b strings.Builder
	if e.Row > 0 {
		fmt.Fprintf(&b, "row %d", e.Row)
		if e.Column > 0 {
			fmt.Fprintf(&b, ", column %d", e.Column)
		}
		if e.Name != "" {
			fmt.Fprintf(&b, " (%s)", e.Name)
		}
		b.WriteString(": ")
	}
	b.WriteString(e.Message)
	if e.Flag != "" {
		b.WriteString("; settle it with " + e.Flag)
	}
	return b.String()
}

func (e *Error) settledBy(flag string) *Error {
	e.Flag = flag
	return e
}

// errorAt returns an error about cell c, from 0, of a row.
func (s *sheet) errorAt(kind Kind, r row, c int, format string, args ...any) *Error {
	return &Error{Kind: kind, Row: r.line, Column: c + 1, Name: shorten(s.header.cell(c)), Message: fmt.Sprintf(format, args...)}
}

// shorten makes text fit into a message.
func shorten(text string) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > 60 {
		return string(runes[:57]) + "..."
	}
	return string(runes)
}
