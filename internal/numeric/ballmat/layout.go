package ballmat

import (
	"sync/atomic"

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
//
// Neighbouring rows of a generator have much the same terms. So a group names its four
// terms by one number, and a series can keep their values side by side.
type layout struct {
	rows   []int32
	start  []int32 // bundle b has groups[start[b]:start[b+1]]
	groups []group
	quads  [][lanes]int32 // the terms of groups
	work   float64        // multiply-adds in one Taylor term

	places []int32
}

type group struct {
	col  [lanes]int32
	quad int32
}

func (l *layout) bundles() int { return len(l.start) - 1 }

func (l *layout) groupsOf(b int) []group { return l.groups[l.start[b]:l.start[b+1]] }

// vectorLen returns the length of a vector.
func (l *layout) vectorLen() int { return lanes * len(l.start) }

// sortWindow is how far a row may move, which keeps neighbours near in memory.
const sortWindow = 256

// arrange lays out some rows. The scratch has a zero for each row of p, before and after.
func (l *layout) arrange(p *sparse.Pattern, rows, scratch []int32) {
	l.rows, l.start = resized(l.rows, len(rows)), append(l.start[:0], 0)
	length := func(i int32) int32 { return p.Start[i+1] - p.Start[i] }
	entries, groups := 0, int32(0)
	for from := 0; from < len(rows); from += sortWindow {
		to := min(from+sortWindow, len(rows))
		l.sortByLength(p, l.rows[from:to], rows[from:to])
	}
	for at, i := range l.rows {
		scratch[i] = int32(lanes + at)
		entries += int(length(i))
		if at%lanes == lanes-1 || at == len(rows)-1 {
			groups += length(i)
			l.start = append(l.start, groups)
		}
	}
	l.groups, l.quads = zeroed(l.groups, int(groups)), resized(l.quads, int(groups))
	l.work = float64(entries + rowWork*len(rows))
	var quads atomic.Int32
	if threads := threadsFor(4 * l.work); threads > 1 {
		parallel.Chunks(threads, l.bundles(), func(from, to int) { l.copyEntries(p, scratch, &quads, from, to) })
	} else {
		l.copyEntries(p, scratch, &quads, 0, l.bundles())
	}
	l.quads = l.quads[:quads.Load()]
	for _, i := range rows {
		scratch[i] = 0
	}
}

// sortByLength sets dst to some rows in the order of their lengths, by counting.
func (l *layout) sortByLength(p *sparse.Pattern, dst, rows []int32) {
	longest := int32(0)
	for _, i := range rows {
		longest = max(longest, p.Start[i+1]-p.Start[i])
	}
	l.places = zeroed(l.places, int(longest)+2)
	places := l.places // of the next row of each length
	for _, i := range rows {
		places[p.Start[i+1]-p.Start[i]+1]++
	}
	for k := range longest {
		places[k+1] += places[k]
	}
	for _, i := range rows {
		place := &places[p.Start[i+1]-p.Start[i]]
		dst[*place] = i
		*place++
	}
}

// The table of recent quads has 2^recentBits places, and pays from manyGroups on.
const (
	recentBits = 12
	manyGroups = 1 << recentBits
)

// copyEntries fills the groups of some bundles, given the element of each row and the
// count of the quads so far. A quad that it has met recently is shared.
func (l *layout) copyEntries(p *sparse.Pattern, element []int32, count *atomic.Int32, from, to int) {
	var recent []int32 // by a hash of the terms, a quad plus one
	if l.start[to]-l.start[from] >= manyGroups {
		recent = make([]int32, 1<<recentBits)
	}
	var own [16][lanes]int32
	quads := own[:0] // of one bundle
	for b := from; b < to; b++ {
		groups := l.groupsOf(b)
		quads = append(quads[:0], make([][lanes]int32, len(groups))...)
		for lane, i := range l.rows[b*lanes : min((b+1)*lanes, len(l.rows))] {
			cols := p.Col[p.Start[i]:p.Start[i+1]]
			terms, groups, quads := p.Term[p.Start[i]:][:len(cols)], groups[:len(cols)], quads[:len(cols)]
			for k, j := range cols {
				groups[k].col[lane%lanes] = element[j]
				quads[k][lane%lanes] = 1 + terms[k]
			}
		}
		if recent == nil {
			first := count.Add(int32(len(quads))) - int32(len(quads))
			copy(l.quads[first:], quads)
			for k := range groups {
				groups[k].quad = first + int32(k)
			}
			continue
		}
		for k := range quads {
			q := &quads[k]
			hash := uint32(q[0])*0x9e3779b1 + uint32(q[1])*0x85ebca77 + uint32(q[2])*0xc2b2ae3d + uint32(q[3])*0x27d4eb2f
			known := &recent[hash>>(32-recentBits)]
			if *known == 0 || l.quads[*known-1] != *q {
				*known = count.Add(1)
				l.quads[*known-1] = *q
			}
			groups[k].quad = *known - 1
		}
	}
}
