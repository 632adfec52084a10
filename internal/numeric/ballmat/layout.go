package ballmat

import (
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/parallel"
)

// lanes is the number of rows that a Taylor step works on at once.
const lanes = 4

// A layout arranges some rows of a pattern for vector instructions. Rows of
// about the same length form bundles, and the k-th entries of a bundle's rows
// are stored side by side, with zeros to pad the shorter ones.
//
// Row rows[p] is lane p%lanes of bundle p/lanes, and element lanes+p of a
// vector. Vectors start with a bundle of zeros, which stands for every other
// row, and term k is element 1+k of a table of values that starts with a zero.
type layout struct {
	rows   []int32
	start  []int32 // bundle b has groups[start[b]:start[b+1]]
	groups []group
	work   float64 // multiply-adds in one Taylor term

	keys []uint64
}

type group struct{ col, term [lanes]int32 }

func (l *layout) bundles() int { return len(l.start) - 1 }

func (l *layout) groupsOf(b int) []group { return l.groups[l.start[b]:l.start[b+1]] }

// vectorLen returns the length of a vector.
func (l *layout) vectorLen() int { return lanes * len(l.start) }

// sortWindow is how far a row may move, which keeps neighbours near in memory.
const sortWindow = 256

// arrange lays out some rows. The scratch has a zero for each row of p, before and after.
func (l *layout) arrange(p *sparse.Pattern, rows, scratch []int32) {
	l.rows, l.start = resized(l.rows, len(rows))[:0], append(l.start[:0], 0)
	entries, groups := 0, int32(0)
	for window := range slices.Chunk(rows, sortWindow) {
		l.keys = l.keys[:0]
		for _, i := range window {
			l.keys = append(l.keys, uint64(p.Start[i+1]-p.Start[i])<<32|uint64(i))
		}
		slices.Sort(l.keys)
		for k, key := range l.keys {
			i, length := int32(key), int32(key>>32)
			scratch[i] = int32(lanes + len(l.rows))
			l.rows, entries = append(l.rows, i), entries+int(length)
			if k%lanes == lanes-1 || k == len(window)-1 {
				groups += length
				l.start = append(l.start, groups)
			}
		}
	}
	l.groups, l.work = zeroed(l.groups, int(groups)), float64(entries+rowWork*len(rows))
	if threads := threadsFor(4 * l.work); threads > 1 {
		parallel.Chunks(threads, l.bundles(), func(from, to int) { l.copyEntries(p, scratch, from, to) })
	} else {
		l.copyEntries(p, scratch, 0, l.bundles())
	}
	for _, i := range rows {
		scratch[i] = 0
	}
}

// copyEntries fills the groups of some bundles, given the element of each row.
func (l *layout) copyEntries(p *sparse.Pattern, element []int32, from, to int) {
	for at := from * lanes; at < min(to*lanes, len(l.rows)); at++ {
		i, lane := l.rows[at], at%lanes
		cols := p.Col[p.Start[i]:p.Start[i+1]]
		terms, groups := p.Term[p.Start[i]:][:len(cols)], l.groups[l.start[at/lanes]:][:len(cols)]
		for k, j := range cols {
			groups[k].col[lane], groups[k].term[lane] = element[j], 1+terms[k]
		}
	}
}
