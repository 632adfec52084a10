package moment

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// A combination is a sparse vector of formulas, none of which is the form zero.
type combination map[int]sym.Expr

func (c combination) set(i int, value sym.Expr) {
	if value.IsZero() {
		delete(c, i)
	} else {
		c[i] = value
	}
}

func (c combination) rows() []int { return slices.Sorted(maps.Keys(c)) }

// An action is the generator on a basis, in formulas. Row i is its image of vector i.
type action struct {
	rows []combination
	name func(row int) string
}

// patternOf returns the pattern of some rows, with a term for each entry.
func patternOf(rows []combination) (p *sparse.Pattern, entries []sym.Expr) {
	p = sparse.New()
	for _, row := range rows {
		for _, k := range row.rows() {
			p.Add(int32(k), int32(len(entries)))
			entries = append(entries, row[k])
		}
		p.EndRow()
	}
	return p, entries
}

// blocks returns the diagonal blocks, each after those that it feeds.
func (g action) blocks() (blocks [][]int) {
	p, _ := patternOf(g.rows)
	for _, rows := range p.Blocks(func(int32) bool { return false }) {
		block := make([]int, len(rows))
		for k, i := range rows {
			block[k] = int(i)
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// principal returns the submatrix on some rows.
func (g action) principal(rows []int) action {
	place := make(map[int]int, len(rows))
	for k, i := range rows {
		place[i] = k
	}
	part := action{make([]combination, len(rows)), func(k int) string { return g.name(rows[k]) }}
	for k, i := range rows {
		part.rows[k] = combination{}
		for column, entry := range g.rows[i] {
			if l, inside := place[column]; inside {
				part.rows[k][l] = entry
			}
		}
	}
	return part
}

// spread returns the marked rows and all that they feed.
func (g action) spread(marked []bool) []bool {
	reached := slices.Clone(marked)
	var queue []int
	for i := range marked {
		if marked[i] {
			queue = append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for k := range g.rows[queue[0]] {
			if !reached[k] {
				reached[k] = true
				queue = append(queue, k)
			}
		}
	}
	return reached
}
