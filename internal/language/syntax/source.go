package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/polyjump/polyjump/internal/support/glyph"
)

// A Source is a text with the name of its file.
type Source struct{ Name, Text string }

// Position returns the line and the column of a byte offset. Both count from
// 1, and the column counts characters.
func (s Source) Position(offset int) (line, column int) {
	before := s.Text[:s.clamp(offset)]
	start := strings.LastIndexByte(before, '\n') + 1
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[start:])
}

// Slice returns the text of a span.
func (s Source) Slice(at Span) string {
	return s.Text[s.clamp(at.Start):s.clamp(max(at.Start, at.End))]
}

func (s Source) clamp(offset int) int { return min(max(offset, 0), len(s.Text)) }

// Render returns a diagnostic as lines that each end in a newline:
//
//	cir.pj:3:7: an operator is missing between 2 and X
//	  3 | dX = 2X dt
//	    |       ^
//	  hint: write 2*X
//
// A warning or a note says so before its message. Of a long line, only the
// part around the span is shown. The result is safe to print on a terminal.
func (s Source) Render(d Diagnostic) string {
	return s.RenderPainted(d, func(_ Severity, text string) string { return text })
}

// RenderPainted is like [Source.Render], but passes the heading and the caret
// through paint, which may colour them.
func (s Source) RenderPainted(d Diagnostic, paint func(Severity, string) string) string {
	heading := s.Name + ":"
	line, column := s.Position(d.Span.Start)
	if d.Span != Nowhere {
		heading += fmt.Sprintf("%d:%d:", line, column)
	}
	if d.Severity != Error {
		heading += " " + d.Severity.String() + ":"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s %s\n", paint(d.Severity, glyph.Harmless(heading)), glyph.Harmless(d.Message))
	if d.Span != Nowhere {
		text, indent, width := s.excerpt(d.Span)
		number := strconv.Itoa(line)
		caret := paint(d.Severity, "^"+strings.Repeat("~", max(width-1, 0)))
		fmt.Fprintf(&b, "  %s | %s\n", number, text)
		fmt.Fprintf(&b, "  %*s | %*s%s\n", len(number), "", indent, "", caret)
	}
	if d.Hint != "" {
		fmt.Fprintf(&b, "  hint: %s\n", glyph.Harmless(d.Hint))
	}
	return b.String()
}

// excerpt returns the line on which a span starts, and the cells that lie
// before the span and in it. A tab is shown as one space, so that both lines
// agree on any terminal.
func (s Source) excerpt(at Span) (text string, indent, width int) {
	const (
		wholeLine = 160 // characters of the longest line that is shown whole
		margin    = 50  // characters kept before the span in a longer one
	)
	start := s.clamp(at.Start)
	before := s.Text[strings.LastIndexByte(s.Text[:start], '\n')+1 : start]
	rest, _, _ := strings.Cut(s.Text[start:], "\n")
	opening, closing := "", ""
	if n := utf8.RuneCountInString(before); n+utf8.RuneCountInString(rest) > wholeLine {
		if n > margin {
			opening = "…"
			before = before[runeOffset(before, n-margin):]
		}
		if end := runeOffset(rest, 2*margin-min(n, margin)); end < len(rest) {
			rest = rest[:end]
			closing = "…"
		}
	}
	before = opening + glyph.Harmless(before)
	marked := glyph.Harmless(rest[:min(max(at.End-start, 0), len(rest))])
	return strings.TrimRight(before+glyph.Harmless(rest)+closing, " "), glyph.Width(before), glyph.Width(marked)
}

// runeOffset returns the length in bytes of the first n characters of s.
func runeOffset(s string, n int) int {
	for i := range s {
		n--
		if n < 0 {
			return i
		}
	}
	return len(s)
}
