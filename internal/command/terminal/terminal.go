package terminal

import (
	"io"
	"os"

	"golang.org/x/term"
)

// Is reports whether w is a terminal that understands escape sequences.
func Is(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(f.Fd())) && enableEscapes(f)
}

// Width returns the number of columns of w, or 80 if it has none.
func Width(w io.Writer) int {
	if f, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(f.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return 80
}

// A Style is a way to show text. The zero Style is plain.
type Style string

// The styles, as parameters of the escape sequence that selects them.
const (
	Bold    Style = "1"
	Faint   Style = "2"
	Bad     Style = "1;31"
	Good    Style = "32"
	Caution Style = "1;33"
)

// A Painter styles text for one output. The zero Painter leaves it plain.
type Painter struct{ enabled bool }

// NewPainter returns a Painter that styles text only if w is a terminal and
// NO_COLOR is unset or empty.
func NewPainter(w io.Writer) Painter { return Painter{os.Getenv("NO_COLOR") == "" && Is(w)} }

// Paint returns text in the given style.
func (p Painter) Paint(s Style, text string) string {
	if !p.enabled || s == "" || text == "" {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}
