package dag

import "slices"

// deriveProducts applies the product rule to each element of a [Products], given the
// derivative of its table. That is put behind the table, and an element becomes a sum of
// products in which one factor at a time is taken from there.
func deriveProducts(n, slope *Node) *Node {
	table, start, index := n.Args[0], n.Index[0], n.Index[1]
	packed := table.Op == OpPack && slope.Op == OpPack
	var elements, newIndex []int32
	newStart := []int32{0}
	for i := range n.K {
		factors := index[start[i]:start[i+1]]
		for at, k := range factors {
			if packed && slope.Args[k].IsZero() {
				continue
			}
			newIndex = append(newIndex, factors...)
			newIndex[len(newIndex)-len(factors)+at] += int32(table.K)
			newStart = append(newStart, int32(len(newIndex)))
			elements = append(elements, int32(i))
		}
	}
	if elements == nil {
		return Int(0)
	}
	both := stack(table, slope)
	if packed {
		both = Pack(slices.Concat(table.Args, slope.Args)...) // which shows the next derivative its zeros
	}
	return Scatter(n.K, []*Node{Products(both, newStart, newIndex)}, [][]int32{elements})
}
