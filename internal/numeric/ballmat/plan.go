package ballmat

import (
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// A plan is what is known of a pattern whatever its values. The dearer parts
// are worked out when they are first needed.
type plan struct {
	*sparse.Pattern
	all     part    // every row
	terms   []int32 // those used off the diagonal
	longest int     // the most entries in a row, with one for the diagonal
	empty   []int32 // rows without any entry

	// Set by analyse.
	block      []int32 // for each row, the first row of its strongly connected block, or alone
	cyclic     []int32 // rows that are not alone
	components []*part // weakly connected

	transposed *sparse.Pattern
	scratch    []int32 // a zero for each row

	// The blocks when the terms marked in zero are left out.
	blocks [][]int32
	zero   []bool
}

// alone marks a row that is a block by itself: its diagonal entry is an eigenvalue.
const alone = -1

// A part is a set of rows that have no entries in other columns.
type part struct {
	rows []int32
	work float64 // multiply-adds in one Taylor term

	layout *layout

	fill        *fill
	fillExceeds int // what an abandoned search has shown
}

// A fill lists the entries of a part's exponential that are not zero by
// structure. Each column starts with its diagonal entry.
type fill struct {
	start, rows []int32 // column k has rows[start[k]:start[k+1]]
	column      []int32 // for each entry, the position of its row in the part
	termWork    float64 // multiply-adds in one Taylor term of every column
	squareWork  float64 // multiply-adds in a squaring
}

func (f *fill) rowsOf(k int32) []int32 { return f.rows[f.start[k]:f.start[k+1]] }

func newPlan(p *sparse.Pattern, terms int) *plan {
	pl := &plan{Pattern: p, all: part{rows: make([]int32, p.Len())}}
	for i := range int32(p.Len()) {
		length := int(p.Start[i+1] - p.Start[i])
		pl.all.rows[i], pl.longest = i, max(pl.longest, length+1)
		if length == 0 && p.DiagStart[i] == p.DiagStart[i+1] {
			pl.empty = append(pl.empty, i)
		}
	}
	pl.all.work = float64(len(p.Col) + rowWork*p.Len())
	used := make([]bool, terms)
	for _, term := range p.Term {
		if !used[term] {
			used[term], pl.terms = true, append(pl.terms, term)
		}
	}
	return pl
}

// rowWork counts the multiply-adds of a row in a Taylor term, besides those off the diagonal.
const rowWork = 2

func (pl *plan) workOf(rows []int32) float64 {
	work := rowWork * len(rows)
	for _, i := range rows {
		work += int(pl.Start[i+1] - pl.Start[i])
	}
	return float64(work)
}

// arrange lays out some rows.
func (pl *plan) arrange(l *layout, rows []int32) *layout {
	if pl.scratch == nil {
		pl.scratch = make([]int32, pl.Len())
	}
	l.arrange(pl.Pattern, rows, pl.scratch)
	return l
}

func (pl *plan) layoutOf(c *part) *layout {
	if c.layout == nil {
		c.layout = pl.arrange(new(layout), c.rows)
	}
	return c.layout
}

// analyse finds the strongly and the weakly connected components.
func (pl *plan) analyse() {
	if pl.block != nil {
		return
	}
	pl.block = make([]int32, pl.Len())
	for _, rows := range pl.Blocks(nil) {
		if len(rows) == 1 {
			pl.block[rows[0]] = alone
			continue
		}
		for _, i := range rows {
			pl.block[i] = rows[0]
		}
		pl.cyclic = append(pl.cyclic, rows...)
	}

	parent := slices.Clone(pl.all.rows)
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for _, i := range pl.all.rows {
		for _, j := range pl.Col[pl.Start[i]:pl.Start[i+1]] {
			a, b := root(i), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	byRoot := make([]*part, pl.Len())
	for _, i := range pl.all.rows {
		r := root(i)
		if r == i {
			byRoot[i] = new(part)
			pl.components = append(pl.components, byRoot[i])
		}
		byRoot[r].rows = append(byRoot[r].rows, i)
	}
	if len(pl.components) == 1 {
		pl.components[0] = &pl.all
	}
	for _, c := range pl.components {
		c.work = pl.workOf(c.rows)
	}
}

// fillOf returns the fill of a part, or nil if it has more than so many entries.
// A column holds the rows from which a path leads to it.
func (pl *plan) fillOf(c *part, most int) *fill {
	if c.fill != nil && len(c.fill.rows) <= most {
		return c.fill
	}
	if c.fill != nil || most <= c.fillExceeds {
		return nil
	}
	if pl.transposed == nil {
		pl.transposed = pl.Transpose()
	}
	t, f := pl.transposed, &fill{start: []int32{0}}
	position := make(map[int32]int32, len(c.rows))
	for k, i := range c.rows {
		position[i] = int32(k)
	}
	// The edges into each row, by position.
	into := make([][]int32, len(c.rows))
	for k, j := range c.rows {
		for _, i := range t.Col[t.Start[j]:t.Start[j+1]] {
			into[k] = append(into[k], position[i])
		}
	}
	seen := make([]int, len(c.rows))
	for k := range c.rows {
		first := len(f.column)
		f.column, seen[k] = append(f.column, int32(k)), k+1
		for next := first; next < len(f.column); next++ {
			for _, i := range into[f.column[next]] {
				if seen[i] != k+1 {
					f.column, seen[i] = append(f.column, i), k+1
				}
			}
		}
		if len(f.column) > most {
			c.fillExceeds = most
			return nil
		}
		f.start = append(f.start, int32(len(f.column)))
	}
	for k := range c.rows {
		slices.Sort(f.column[f.start[k]+1 : f.start[k+1]])
	}
	f.rows = make([]int32, len(f.column))
	for e, k := range f.column {
		f.rows[e] = c.rows[k]
		f.squareWork += float64(f.start[k+1] - f.start[k])
	}
	f.termWork = pl.workOf(f.rows)
	c.fill = f
	return f
}
