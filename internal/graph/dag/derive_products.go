package dag

import (
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/support/memory"
)

// deriveProducts applies the product rule to each element of a [Products], given the
// derivative of its table. That is put behind the table, and an element becomes a sum of
// products in which one factor at a time is taken from there.
func deriveProducts(n, slope *Node) *Node {
	table, start, index := n.Args[0], n.Index[0], n.Index[1]
	packed := table.Op == OpPack && slope.Op == OpPack
	moves := func(k int32) bool { return !packed || !slope.Args[k].IsZero() }
	products, size := 0, 0
	for i := range n.K {
		for _, k := range index[start[i]:start[i+1]] {
			if moves(k) {
				products++
				size += int(start[i+1] - start[i])
			}
		}
	}
	switch err := memory.Check(4 * float64(2*products+size)); {
	case products == 0:
		return Int(0)
	case err != nil:
		return Invalid(err)
	case size > math.MaxInt32:
		return Invalid(errors.New("the derivative is over the limit of 2^31 factors in all its products"))
	}
	elements, newStart, newIndex := make([]int32, 0, products), make([]int32, 1, products+1), make([]int32, 0, size)
	for i := range n.K {
		factors := index[start[i]:start[i+1]]
		for at, k := range factors {
			if !moves(k) {
				continue
			}
			newIndex = append(newIndex, factors...)
			newIndex[len(newIndex)-len(factors)+at] += int32(table.K)
			newStart = append(newStart, int32(len(newIndex)))
			elements = append(elements, int32(i))
		}
	}
	both := stack(table, slope)
	if packed {
		both = Pack(slices.Concat(table.Args, slope.Args)...) // which shows the next derivative its zeros
	}
	return Scatter(n.K, []*Node{Products(both, newStart, newIndex)}, [][]int32{elements})
}
