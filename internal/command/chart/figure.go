package chart

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/support/textfile"
)

// A Chart is one of [Lines], [Spectrum], [Sparsity], [Fan] and [Fit].
type Chart interface {
	panel() (*panel, error)
}

// A Figure is a page of charts in rows. If all legends are that of the first, it is shown once.
type Figure struct {
	Title   string
	Charts  []Chart
	Columns int // 0 chooses from the number of charts
}

// New returns a figure of the given charts.
func New(charts ...Chart) Figure { return Figure{Charts: charts} }

// maxCharts keeps a page within what viewers open.
const maxCharts = 120

// Write draws the figure. An SVG is one element, with no prologue, identifiers
// or style sheet, so it can stand in an HTML page as well as in a file.
func (f Figure) Write(w io.Writer, format Format) error {
	if len(f.Charts) == 0 {
		return errors.New("there is nothing to plot")
	}
	if len(f.Charts) > maxCharts {
		return fmt.Errorf("%d charts are beyond the limit of %d on a page", len(f.Charts), maxCharts)
	}
	panels := make([]*panel, len(f.Charts))
	for i, c := range f.Charts {
		var err error
		panels[i], err = c.panel()
		if err != nil {
			return err
		}
	}
	face, err := loadTypeface()
	if err != nil {
		return err
	}
	pg := f.layOut(face, panels)
	return format.render(w, face, pg.width, pg.height, pg.draw)
}

// Save draws the figure into a file, in the format that its extension names.
// It writes as [textfile.Replace] does, and refuses any of the inputs.
func (f Figure) Save(path string, inputs ...string) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return textfile.Replace(path, func(w io.Writer) error { return f.Write(w, format) }, inputs...)
}

// Sizes in points.
const (
	pageMargin  = 8
	columnGap   = 16
	rowGap      = 12
	textSize    = 9
	tickSize    = 8
	titleSize   = 10
	headingSize = 12
	lineHeight  = 13
)

// A page is a figure with everything in its place. The origin is at the top left.
type page struct {
	width, height float64
	title         string
	legend        legend
	legendAt      point
	panels        []*panel
}

func (f Figure) layOut(face *typeface, panels []*panel) *page {
	columns := min(f.Columns, len(panels))
	if columns < 1 {
		columns = min(int(math.Ceil(math.Sqrt(float64(len(panels))))), 4)
		if len(panels) == 3 {
			columns = 3 // two would leave a hole
		}
	}
	// The width of the frames: one or two fill the text width of a paper.
	width := [...]float64{360, 190, 160}[min(columns, 3)-1]
	height := 0.65 * width
	if !slices.ContainsFunc(panels, func(p *panel) bool { return !p.square }) {
		width = min(width, 320)
		height = width
	}

	lefts := make([]float64, columns) // the room for the vertical axes of each column
	for i, p := range panels {
		p.measure(face, width, height)
		lefts[i%columns] = max(lefts[i%columns], p.left)
	}
	pg := &page{title: f.Title, panels: panels, width: pageMargin}
	for j, left := range lefts {
		for i := j; i < len(panels); i += columns {
			panels[i].frame.left = pg.width + left
		}
		pg.width += left + width + columnGap
	}

	pg.height = pageMargin
	if f.Title != "" {
		pg.height += 1.5 * headingSize
	}
	// A later chart with no legend, such as that of a state, needs none of its own.
	differs := func(p *panel) bool { return p.keys != nil && !slices.Equal(p.keys, panels[0].keys) }
	if len(panels) > 1 && !slices.ContainsFunc(panels, differs) {
		pg.legendAt = point{panels[0].frame.left, pg.height}
		pg.legend = newLegend(face, panels[0].keys, pg.width-columnGap-pg.legendAt.x)
		pg.height += pg.legend.height()
		for _, p := range panels {
			p.legend = legend{}
		}
	}
	for row := range slices.Chunk(panels, columns) {
		var above, below float64
		for _, p := range row {
			above, below = max(above, p.above()), max(below, p.below)
		}
		for _, p := range row {
			p.frame.top = pg.height + above
		}
		pg.height += above + height + below + rowGap
	}
	pg.width, pg.height = math.Ceil(pg.width), math.Ceil(pg.height+pageMargin-rowGap)
	return pg
}

func (pg *page) draw(pen *pen) {
	pen.fill(white, rectangle(0, 0, pg.width, pg.height))
	pen.text(pen.fit(pg.title, headingSize, pg.width-2*pageMargin), point{pg.width / 2, pageMargin + headingSize/2}, headingSize, centre)
	pg.legend.draw(pen, pg.legendAt)
	for _, p := range pg.panels {
		p.draw(pen)
	}
}
