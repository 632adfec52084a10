package chart

// A frame is the box in which a chart's data lie.
type frame struct {
	left, top, width, height float64
	x, y                     scale
}

func (f *frame) right() float64  { return f.left + f.width }
func (f *frame) bottom() float64 { return f.top + f.height }

// across and down return the places of coordinates, kept within the frame.
func (f *frame) across(c float64) float64 { return f.left + f.width*min(max(f.x.share(c), 0), 1) }
func (f *frame) down(c float64) float64   { return f.bottom() - f.height*min(max(f.y.share(c), 0), 1) }

// at returns the place of a pair of values.
func (f *frame) at(x, y float64) point {
	return point{f.across(f.x.coordinate(x)), f.down(f.y.coordinate(y))}
}

// A panel is what all charts come to: a frame with settled scales, a title, the
// keys of a legend, and a function that paints the data.
type panel struct {
	frame
	title   string
	keys    []key
	square  bool // the chart is best shown square
	noGrid  bool
	upright bool    // the labels of the horizontal ticks read upwards
	header  float64 // room that paint uses above the frame
	paint   func(*pen)

	xTicks, yTicks []tick
	legend         legend
	left, below    float64 // the room that the axes take
}

const (
	tickLength  = 3
	labelGap    = tickLength + 2.5 // from the frame to the labels of its ticks
	longestTick = 90
)

// measure sets the size of the frame, and finds the room needed around it.
func (p *panel) measure(face *typeface, width, height float64) {
	p.width, p.height = width, height
	p.xTicks = p.x.ticks(width, func(label string) float64 { return max(face.width(label, tickSize)+10, width/11, 26) })
	p.yTicks = p.y.ticks(height, func(string) float64 { return max(height/10, 17) })
	widest := func(ticks []tick) (w float64) {
		for i, t := range ticks {
			ticks[i].label = face.fit(t.label, tickSize, longestTick)
			w = max(w, face.width(ticks[i].label, tickSize))
		}
		return w
	}
	p.left, p.below = labelGap+widest(p.yTicks), labelGap+tickSize
	if p.upright {
		p.below = labelGap + widest(p.xTicks)
	}
	if p.y.Label != "" {
		p.left += lineHeight + 1
	}
	if p.x.Label != "" {
		p.below += lineHeight + 1
	}
	p.legend = newLegend(face, p.keys, width)
}

// above returns the room needed above the frame.
func (p *panel) above() float64 {
	room := p.header + p.legend.height() + 2
	if p.title != "" {
		room += lineHeight + 1
	}
	return room
}

func (p *panel) draw(pen *pen) {
	f := &p.frame
	axis, grid := stroke{grey, 0.6, solid}, stroke{pale, 0.5, solid}
	for _, t := range p.xTicks {
		x := f.across(t.at)
		if !p.noGrid {
			pen.line(grid, point{x, f.top}, point{x, f.bottom()})
		}
		pen.line(axis, point{x, f.bottom()}, point{x, f.bottom() + tickLength})
		if p.upright {
			pen.upright(t.label, point{x, f.bottom() + labelGap}, tickSize, end)
		} else {
			overhang := max(x+pen.width(t.label, tickSize)/2-(f.right()+columnGap-2), 0)
			pen.text(t.label, point{x - overhang, f.bottom() + labelGap + tickSize/2}, tickSize, centre)
		}
	}
	for _, t := range p.yTicks {
		y := f.down(t.at)
		if !p.noGrid {
			pen.line(grid, point{f.left, y}, point{f.right(), y})
		}
		pen.line(axis, point{f.left - tickLength, y}, point{f.left, y})
		pen.text(t.label, point{f.left - labelGap, y}, tickSize, end)
	}
	middle := point{f.left + f.width/2, f.top + f.height/2}
	if p.x.used && p.y.used {
		p.paint(pen)
	} else {
		pen.text("no data", middle, textSize, centre)
	}
	pen.outline(axis, rectangle(f.left, f.top, f.right(), f.bottom()))

	pen.text(pen.fit(p.x.Label, textSize, f.width), point{middle.x, f.bottom() + p.below - textSize/2}, textSize, centre)
	pen.upright(pen.fit(p.y.Label, textSize, f.height), point{f.left - p.left + textSize/2, middle.y}, textSize, centre)
	pen.text(pen.fit(p.title, titleSize, f.width), point{f.left, f.top - p.above() + lineHeight/2 + 1}, titleSize, start)
	p.legend.draw(pen, point{f.left, f.top - p.header - p.legend.height() - 1})
}
