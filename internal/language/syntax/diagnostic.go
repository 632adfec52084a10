package syntax

import (
	"cmp"
	"slices"
)

// A Severity says how much a [Diagnostic] matters.
type Severity uint8

// The severities. The zero value is Error.
const (
	Error Severity = iota
	Warning
	Note
)

// String returns "error", "warning" or "note".
func (s Severity) String() string { return [...]string{"error", "warning", "note"}[s] }

// A Diagnostic is a message about a place in a [Source]. One whose span is
// [Nowhere] is about the file as a whole.
type Diagnostic struct {
	Span     Span
	Severity Severity
	Message  string
	Hint     string // the cure, if one is known
}

// Nowhere is the span of no place in the text.
var Nowhere = Span{-1, -1}

// maxDiagnostics is how many diagnostics anyone reads before mending the first.
const maxDiagnostics = 50

// Tidy returns the diagnostics in the order of the text and without repeats.
// Beyond fifty, it ends the list with a note that there are more; errors are
// the last to be left out.
func Tidy(list []Diagnostic) []Diagnostic {
	seen := make(map[Diagnostic]bool)
	var tidy []Diagnostic
	more := Diagnostic{Span: Nowhere, Severity: Note, Message: "there are more problems than these"}
	for _, d := range list {
		if !seen[d] && d != more {
			tidy = append(tidy, d)
		}
		seen[d] = true
	}
	byPlace := func(a, b Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) }
	if len(tidy) > maxDiagnostics {
		slices.SortStableFunc(tidy, func(a, b Diagnostic) int {
			return cmp.Or(cmp.Compare(a.Severity, b.Severity), byPlace(a, b))
		})
		tidy = tidy[:maxDiagnostics]
		seen[more] = true
	}
	slices.SortStableFunc(tidy, byPlace)
	if seen[more] {
		tidy = append(tidy, more)
	}
	return tidy
}
