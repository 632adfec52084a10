package screen

import (
	"iter"
	"slices"
)

// A box is a range of indices on each axis.
type box []struct{ from, to int }

// A name identifies a box by the halvings that lead to it, as in a binary heap: the
// whole is 1, and the halves of box n are 2n and 2n+1. A grid of 2^30 points needs
// fewer than 60 halvings.
type name uint64

func (b box) size() int {
	n := 1
	for _, side := range b {
		n *= side.to - side.from
	}
	return n
}

// placeIn numbers the first point of the box among those of the whole.
func (b box) placeIn(whole box) (place int) {
	for axis, side := range b {
		place = place*whole[axis].to + side.from
	}
	return place
}

// wide returns the axes on which the box has more than one index.
func (b box) wide() (axes []int) {
	for axis, side := range b {
		if side.to-side.from > 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// worthwhile returns the size from which a box of this shape is examined as a whole.
// In a smaller one, the corners are too large a part of the points.
func (b box) worthwhile() int { return 4 << len(b.wide()) }

// corners returns each corner as a box of one point.
func (b box) corners() iter.Seq[box] {
	return func(yield func(box) bool) {
		axes := b.wide()
		for upper := range 1 << len(axes) {
			corner := slices.Clone(b)
			for k, axis := range axes {
				if side := &corner[axis]; upper>>k&1 == 1 {
					side.from = side.to - 1
				} else {
					side.to = side.from + 1
				}
			}
			if !yield(corner) {
				return
			}
		}
	}
}

// halve cuts the longest side of the box, keeps the half with the point, and
// returns its name.
func (b box) halve(id name, point []int) name {
	axis := 0
	for k, side := range b {
		if side.to-side.from > b[axis].to-b[axis].from {
			axis = k
		}
	}
	middle := (b[axis].from + b[axis].to) / 2
	if point[axis] < middle {
		b[axis].to = middle
		return 2 * id
	}
	b[axis].from = middle
	return 2*id + 1
}
