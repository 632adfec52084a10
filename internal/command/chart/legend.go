package chart

import "fmt"

// A key names a look in a legend.
type key struct {
	name string
	look look
}

// A legend is keys set in lines like words.
type legend struct {
	keys   []key
	places []point // from the top left of the legend to the start of each sample
}

const (
	sampleWidth = 20
	nameGap     = 4
	keyGap      = 11
	legendLines = 6
)

// newLegend sets keys in lines of the given width. If they need too many, the
// last line counts those left out.
func newLegend(face *typeface, keys []key, width float64) legend {
	var l legend
	at, line := point{0, lineHeight / 2}, 1
	for i, k := range keys {
		k.name = face.fit(k.name, textSize, width-sampleWidth-nameGap)
		need := sampleWidth + nameGap + face.width(k.name, textSize)
		if at.x > 0 && at.x+need > width {
			at, line = point{0, at.y + lineHeight}, line+1
		}
		if line > legendLines {
			l.keys, l.places = append(l.keys, key{name: fmt.Sprintf("and %d more", len(keys)-i)}), append(l.places, at)
			break
		}
		l.keys, l.places = append(l.keys, k), append(l.places, at)
		at.x += need + keyGap
	}
	return l
}

func (l legend) height() float64 {
	if len(l.places) == 0 {
		return 0
	}
	return l.places[len(l.places)-1].y + lineHeight/2 + 2
}

func (l legend) draw(pen *pen, origin point) {
	for i, k := range l.keys {
		left, y := origin.x+l.places[i].x, origin.y+l.places[i].y
		right := left + sampleWidth
		if k.look.band.A > 0 {
			pen.fill(k.look.band, rectangle(left, y-4, right, y+4))
		}
		if k.look.width > 0 {
			pen.line(k.look.stroke, point{left, y}, point{right, y})
		}
		if k.look.marker != noMarker {
			pen.mark(k.look.marker, k.look.shade, point{(left + right) / 2, y}, k.look.radius)
		}
		pen.text(k.name, point{right + nameGap, y}, textSize, start)
	}
}
