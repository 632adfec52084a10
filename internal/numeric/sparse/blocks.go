package sparse

import "slices"

// Blocks returns the strongly connected components of the matrix, each with
// its rows in increasing order. A block's rows have entries only in the block
// itself and in earlier ones, so the order makes the matrix block lower
// triangular. Terms for which zero reports true are ignored; zero may be nil.
//
// This is Tarjan's algorithm ("Depth-first search and linear graph algorithms",
// SIAM Journal on Computing 1, 1972). A search in depth numbers the rows, and
// low[i] is the least number of an unassigned row that it has reached from i. A
// row that reaches none before itself starts a block, of the unassigned rows
// visited since. The stack is explicit, since a chain of monomials can be
// millions long.
func (p *Pattern) Blocks(zero func(term int32) bool) [][]int32 {
	type frame struct{ row, edge int32 }
	n := p.Len()
	var (
		order  = make([]int32, n) // 0 before a row is visited, -1 once it is in a block
		low    = make([]int32, n)
		sorted = make([]int32, 0, n)
		open   []int32
		path   []frame
		blocks [][]int32
		clock  int32
	)
	visit := func(i int32) {
		clock++
		order[i], low[i] = clock, clock
		open = append(open, i)
		path = append(path, frame{i, p.Start[i]})
	}
	for root := range int32(n) {
		if order[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			i := f.row
			if k := f.edge; k < p.Start[i+1] {
				f.edge++
				switch j := p.Col[k]; {
				case zero != nil && zero(p.Term[k]):
				case order[j] == 0:
					visit(j)
				case order[j] > 0:
					low[i] = min(low[i], order[j])
				}
				continue
			}
			path = path[:len(path)-1]
			if len(path) > 0 {
				parent := path[len(path)-1].row
				low[parent] = min(low[parent], low[i])
			}
			if low[i] != order[i] {
				continue
			}
			first := len(sorted)
			for j := int32(-1); j != i; {
				j, open = open[len(open)-1], open[:len(open)-1]
				order[j] = -1
				sorted = append(sorted, j)
			}
			block := sorted[first:len(sorted):len(sorted)]
			slices.Sort(block)
			blocks = append(blocks, block)
		}
	}
	return blocks
}
