package sweep

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// An Axis is the values that one input takes.
type Axis struct {
	Input compile.Input
	// Either Values lists them, or Count of them lie evenly from From to To.
	Values   []*big.Rat
	From, To *big.Rat
	Count    int
}

// Len returns the number of values.
func (a Axis) Len() int { return max(len(a.Values), a.Count) }

// At returns value i, exactly.
func (a Axis) At(i int) *big.Rat {
	switch {
	case a.Values != nil:
		return a.Values[i]
	case i == 0:
		return a.From
	}
	// (From (n - i) + To i)/n, over one denominator so that it is reduced once.
	var from, to, below big.Int
	n := int64(a.Count - 1)
	from.Mul(from.Mul(a.From.Num(), a.To.Denom()), big.NewInt(n-int64(i)))
	to.Mul(to.Mul(a.To.Num(), a.From.Denom()), big.NewInt(int64(i)))
	below.Mul(below.Mul(a.From.Denom(), a.To.Denom()), big.NewInt(n))
	return new(big.Rat).SetFrac(from.Add(&from, &to), &below)
}

// listed returns the axis with its values worked out, if they are few enough to keep.
func (a Axis) listed() Axis {
	const most = 1 << 14
	if a.Values != nil || a.Count > most {
		return a
	}
	values := make([]*big.Rat, a.Count)
	for i := range values {
		values[i] = a.At(i)
	}
	return Axis{Input: a.Input, Values: values}
}

// bounds returns the least and the greatest of the values from one index up to another.
func (a Axis) bounds(from, to int) (low, high *big.Rat) {
	if to == from+1 {
		only := a.At(from)
		return only, only
	}
	values := []*big.Rat{a.At(from), a.At(to - 1)}
	if a.Values != nil {
		values = a.Values[from:to]
	}
	return slices.MinFunc(values, (*big.Rat).Cmp), slices.MaxFunc(values, (*big.Rat).Cmp)
}

// A Grid is the product of axes.
type Grid []Axis

// Len returns the number of points.
func (g Grid) Len() (int, error) {
	n := 1
	for _, a := range g {
		if a.Len() > limit.SweepPoints/n {
			return 0, fmt.Errorf("the grid has more points than the limit of %d", limit.SweepPoints)
		}
		n *= max(a.Len(), 1)
	}
	return n, nil
}

// indices returns the place of point i on each axis.
func (g Grid) indices(i int) []int {
	indices := make([]int, len(g))
	for k, axis := range slices.Backward(g) {
		indices[k] = i % axis.Len()
		i /= axis.Len()
	}
	return indices
}

// Point returns point i.
func (g Grid) Point(i int) []*big.Rat { return g.at(g.indices(i)) }

// at returns the point with a place on each axis.
func (g Grid) at(indices []int) []*big.Rat {
	point := make([]*big.Rat, len(g))
	for k, axis := range g {
		point[k] = axis.At(indices[k])
	}
	return point
}

// A Shard is part Index, from 1, of Count consecutive parts of a grid. The zero
// value is the whole.
type Shard struct{ Index, Count int }

// bounds returns the shard's first point among n, and the one after its last.
func (s Shard) bounds(n int) (from, to int) {
	if s.Count == 0 {
		return 0, n
	}
	cut := func(i int) int { return int(int64(i) * int64(n) / int64(s.Count)) }
	return cut(s.Index - 1), cut(s.Index)
}
