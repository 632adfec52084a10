package moment

import (
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// Where d factors all drive each other, each of their d means has the same subspace, with
// d^2 entries. It is built once for all, and their flows are then recognised as one.
//
// A subspace serves only those sets that reach all of it. So no moment depends on a
// coefficient that it would not depend on alone, and which might be missing or infinite.

const (
	minDensity = 16      // entries a row, from which a subspace is worth remembering
	maxDense   = 1 << 18 // its rows
	keptDense  = 4       // the latest so many are remembered
)

// A denseSubspace is a subspace whose rows can be looked up.
type denseSubspace struct {
	*subspace
	rowOf map[string]int32 // by the key of the monomial; made on first use
}

type denseKey struct{ model *model.Model }

// closeShared is like [stage.close], but may return the subspace in another order. It then
// returns the rows of the set's monomials too.
func (s *stage) closeShared(set *monomial.Set) (v *subspace, rows []int32, err error) {
	if len(s.frozen) > 0 {
		v, err = s.close(set)
		return v, nil, err
	}
	known := dag.Shared(s.x, denseKey{s.model}, func() *[]*denseSubspace { return new([]*denseSubspace) })
	for _, d := range *known {
		if rows := d.rows(set); rows != nil && d.reachedFrom(rows) {
			return d.subspace, rows, nil
		}
	}
	v, err = s.close(set)
	if err == nil && v.Set.Len() <= maxDense && len(v.Pattern.Col) >= minDensity*v.Set.Len() {
		*known = append((*known)[max(len(*known)-keptDense+1, 0):], &denseSubspace{subspace: v})
	}
	return v, nil, err
}

// rows returns where the monomials of a set lie, or nil if one is missing.
func (d *denseSubspace) rows(set *monomial.Set) (rows []int32) {
	if d.rowOf == nil {
		d.rowOf = make(map[string]int32, d.Set.Len())
		for i := range d.Set.Len() {
			d.rowOf[d.Set.At(i).Key()] = int32(i)
		}
	}
	for i := range set.Len() {
		row, ok := d.rowOf[set.At(i).Key()]
		if !ok {
			return nil
		}
		rows = append(rows, row)
	}
	return rows
}

// reachedFrom reports whether the generator leads from some distinct rows to all others.
func (v *subspace) reachedFrom(rows []int32) bool {
	queue := slices.Clone(rows)
	reached := make([]bool, v.Set.Len())
	for _, row := range rows {
		reached[row] = true
	}
	for n := 0; n < len(queue) && len(queue) < len(reached); n++ {
		for col := range v.Pattern.Row(int(queue[n])) {
			if !reached[col] {
				reached[col] = true
				queue = append(queue, col)
			}
		}
	}
	return len(queue) == len(reached)
}
