package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Format is a kind of picture file.
type Format uint8

// The formats. Only SVG can show characters that Liberation Sans lacks, such as
// Chinese: it leaves them to the viewer's fonts.
const (
	SVG Format = iota
	PNG
	PDF
)

// FormatOf returns the format that the extension of a file name stands for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return SVG, nil
	case ".png":
		return PNG, nil
	case ".pdf":
		return PDF, nil
	}
	return 0, fmt.Errorf("cannot tell the kind of picture from the name %s: end it in .svg, .png or .pdf", path)
}

func (f Format) render(w io.Writer, face *typeface, width, height float64, draw func(*pen)) error {
	var canvas vg.CanvasWriterTo
	switch wide, high := vg.Length(width), vg.Length(height); f {
	case SVG:
		canvas = svgCanvas{vgsvg.New(wide, high)}
	case PNG:
		const dpi, maxPixels = 300, 16e6
		resolution := min(dpi, int(72*math.Sqrt(maxPixels/(width*height))))
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(wide, high), vgimg.UseDPI(resolution))}
	case PDF:
		canvas = pdfCanvas{vgpdf.New(wide, high)}
	default:
		return fmt.Errorf("there is no picture format %d", f)
	}
	// The PDF canvas knows only Western letters, and the PNG one blurs turned text.
	draw(&pen{typeface: face, canvas: canvas, height: height, outlines: f != SVG})
	_, err := canvas.WriteTo(w)
	return err
}

type svgCanvas struct{ *vgsvg.Canvas }

// WriteTo writes the svg element alone, with fallbacks of the same metrics for
// the font. The pattern cannot match users' text, in which quotes are escaped.
func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if _, err := c.Canvas.WriteTo(&b); err != nil {
		return 0, err
	}
	_, element, _ := strings.Cut(b.String(), "<svg ")
	element = strings.ReplaceAll(element, `"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)
	n, err := io.WriteString(w, `<svg role="img" stroke-linejoin="round" xml:space="preserve" `+element)
	return int64(n), err
}

type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor makes up for vgpdf, which takes premultiplied channels for plain ones.
func (c pdfCanvas) SetColor(shade color.Color) {
	c.Canvas.SetColor(color.RGBA(color.NRGBAModel.Convert(shade).(color.NRGBA)))
}

// WriteTo writes the document without the time of writing, so that a figure always
// gives the same bytes. vgpdf has no option for that. Spaces take the place of the
// two optional entries, which keeps the document's table of offsets true.
func (c pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if _, err := c.Canvas.WriteTo(&b); err != nil {
		return 0, err
	}
	document := b.Bytes()
	for _, key := range [...]string{"/CreationDate (", "/ModDate ("} {
		// The entries follow the drawing, whose compressed bytes could be anything.
		if start := bytes.LastIndex(document, []byte(key)); start >= 0 {
			entry, _, _ := bytes.Cut(document[start:], []byte("\n"))
			copy(entry, bytes.Repeat([]byte(" "), len(entry)))
		}
	}
	return b.WriteTo(w)
}
