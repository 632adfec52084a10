package chart

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/polyjump/polyjump/internal/support/glyph"
	"github.com/polyjump/polyjump/internal/support/indexed"
)

// A typeface measures and outlines text in Liberation Sans, which has Latin,
// Greek and Cyrillic letters.
type typeface struct {
	font   *sfnt.Font
	buffer sfnt.Buffer
}

func loadTypeface() (*typeface, error) {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		return nil, fmt.Errorf("loading the font: %w", err)
	}
	return &typeface{font: f}, nil
}

// em is the size at which glyphs are loaded; lengths are then shares of it.
const em fixed.Int26_6 = 2048 << 6

func share(length fixed.Int26_6) float64 { return float64(length) / float64(em) }

// lookup returns the glyph of r, which is a box if the font lacks it, and its width at size 1.
func (t *typeface) lookup(r rune) (sfnt.GlyphIndex, float64) {
	index, _ := t.font.GlyphIndex(&t.buffer, r)
	advance, err := t.font.GlyphAdvance(&t.buffer, index, em, 0)
	if index == 0 || err != nil {
		return 0, 0.4 + 0.3*float64(glyph.Width(string(r)))
	}
	return index, share(advance)
}

// A run is text on one level, with its size and its rise as shares of the size of the whole.
type run struct {
	text       string
	size, rise float64
}

const (
	ordinary     = "0123456789−"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₋"
)

// runs splits text at superscripts and subscripts, which it sets itself as small
// digits: fonts lack some, and draw others at different heights. The indices of an
// entry such as kappa[2,1] are subscripts too.
func runs(text string) []run {
	var list []run
	for rest := glyph.Harmless(text); rest != ""; {
		_, size := utf8.DecodeRuneInString(rest)
		next := run{rest[:size], 1, 0}
		if indices, length := leadingIndices(rest); indices != nil && list != nil {
			next, size = run{indexed.Subscript(indices), 0.75, -0.15}, length
		} else if before, _, ok := strings.Cut(superscripts, next.text); ok {
			next = run{string([]rune(ordinary)[len([]rune(before))]), 0.75, 0.38}
		} else if before, _, ok := strings.Cut(subscripts, next.text); ok {
			next = run{string([]rune(ordinary)[len([]rune(before))]), 0.75, -0.15}
		}
		if n := len(list); n > 0 && list[n-1].rise == next.rise {
			list[n-1].text += next.text
		} else {
			list = append(list, next)
		}
		rest = rest[size:]
	}
	return list
}

// leadingIndices returns the indices in square brackets that a text starts with, and
// their length in it. A range such as [0, 1] is told by its space.
func leadingIndices(text string) (indices []int, length int) {
	if text[0] != '[' {
		return nil, 0
	}
	length = strings.IndexAny(text, "] ") + 1
	_, indices, _ = indexed.Split("x" + text[:length])
	return indices, length
}

func (t *typeface) advance(r run) float64 {
	total := 0.0
	for _, c := range r.text {
		_, w := t.lookup(c)
		total += w
	}
	return total * r.size
}

func (t *typeface) width(text string, size float64) float64 {
	total := 0.0
	for _, r := range runs(text) {
		total += t.advance(r)
	}
	return total * size
}

// fit shortens text to the given width.
func (t *typeface) fit(text string, size, width float64) string {
	const longest = 200
	for cells := min(glyph.Width(text), longest); ; cells-- {
		if short := glyph.Truncate(text, cells); cells <= 0 || t.width(short, size) <= width {
			return short
		}
	}
}

// An anchor is the share of a text that lies before the place where it is put.
type anchor float64

const (
	start  anchor = 0
	centre anchor = 0.5
	end    anchor = 1
)

// text draws a line of text with the middle of its digits at the height of at.
func (p *pen) text(text string, at point, size float64, a anchor) {
	p.write(text, p.place(at), size, a)
}

// upright draws text that reads upwards.
func (p *pen) upright(text string, at point, size float64, a anchor) {
	if text == "" {
		return
	}
	p.canvas.Push()
	defer p.canvas.Pop()
	p.canvas.Translate(p.place(at))
	p.canvas.Rotate(math.Pi / 2)
	p.write(text, vg.Point{}, size, a)
}

func (p *pen) write(text string, at vg.Point, size float64, a anchor) {
	const digitHeight = 0.69
	p.canvas.SetColor(ink)
	at.X -= vg.Length(float64(a) * p.width(text, size))
	for _, r := range runs(text) {
		origin := at.Add(vg.Point{Y: vg.Length((r.rise - digitHeight/2) * size)})
		if !p.outlines {
			p.canvas.FillString(font.Face{Font: font.Font{Variant: "Sans", Size: vg.Length(r.size * size)}, Face: p.font}, origin, r.text)
		} else if shape := p.shape(r.text, origin, r.size*size); len(shape) > 0 {
			p.canvas.Fill(shape)
		}
		at.X += vg.Length(p.advance(r) * size)
	}
}

// shape returns the outline of text whose baseline starts at origin.
func (t *typeface) shape(text string, origin vg.Point, size float64) vg.Path {
	var path vg.Path
	for _, r := range text {
		index, advance := t.lookup(r)
		segments, _ := t.font.LoadGlyph(&t.buffer, index, em, nil) // a glyph that fails to load is blank
		var last vg.Point
		for _, s := range segments {
			var to [3]vg.Point
			for i, arg := range s.Args {
				to[i] = origin.Add(vg.Point{X: vg.Length(size * share(arg.X)), Y: vg.Length(-size * share(arg.Y))})
			}
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to[0])
			case sfnt.SegmentOpLineTo:
				path.Line(to[0])
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
				pull := to[0].Scale(2.0 / 3)
				path.CubeTo(pull.Add(last.Scale(1.0/3)), pull.Add(to[1].Scale(1.0/3)), to[1])
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(to[0], to[1], to[2])
			}
			last = path[len(path)-1].Pos
		}
		origin.X += vg.Length(size * advance)
	}
	return path
}
