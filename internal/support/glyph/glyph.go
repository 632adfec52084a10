package glyph

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Width returns the number of cells that s takes on a terminal: two for an
// East Asian wide character, none for a combining or invisible one.
func Width(s string) int {
	cells := 0
	for _, r := range s {
		cells += runeWidth(r)
	}
	return cells
}

func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if k := width.LookupRune(r).Kind(); k == width.EastAsianWide || k == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Harmless returns s as one line that cannot move the cursor, start an escape
// sequence or reorder the text around it. Tabs and line ends become spaces;
// other control characters, and bytes that are not UTF-8, become U+FFFD.
func Harmless(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~':
			return r
		case r == '\t', r == '\n', r == '\r', r == '\u2028', r == '\u2029':
			return ' '
		case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
			return utf8.RuneError
		case unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, s)
}

// Truncate returns s if it takes at most the given number of cells, and
// otherwise as much of its start as fits with an ellipsis.
func Truncate(s string, cells int) string {
	if Width(s) <= cells {
		return s
	}
	if cells < 1 {
		return ""
	}
	used := 1
	for i, r := range s {
		used += runeWidth(r)
		if used > cells {
			return s[:i] + "…"
		}
	}
	return s
}
