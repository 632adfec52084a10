package closure

import (
	"cmp"
	"context"
	"iter"
	"math/big"
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/progress"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// An Operator is a generator that keeps a weighted degree.
type Operator struct {
	Weights []int // of the factors
	// Jumps lists, for each jump source, the sizes by factor. Local moments of
	// order above two vanish unless one source moves all their factors.
	Jumps  [][]sym.Expr
	Moment func(b poly.Monomial) (poly.Poly[sym.Expr], error)
}

// A Matrix is a generator on a set of monomials: row i is the generator applied
// to monomial i. Variables of the set beyond the factors count as constants.
type Matrix struct {
	Set     *monomial.Set
	Pattern *sparse.Pattern
	Terms   []Term
	Coefs   []sym.Expr
	Orders  []poly.Monomial // the b whose local moments were used
}

// A Term is Multiplier times Coefs[Coef].
type Term struct {
	Multiplier *big.Rat
	Coef       int
}

// Values returns the terms as symbols.
func (m *Matrix) Values() []sym.Expr {
	values := make([]sym.Expr, len(m.Terms))
	for i, t := range m.Terms {
		values[i] = sym.Rat(t.Multiplier).Mul(m.Coefs[t.Coef])
	}
	return values
}

// Entries yields the columns of row i in order, each with the terms that add up to
// its entry. The slice is valid until the next column.
func (m *Matrix) Entries(i int) iter.Seq2[int, []int32] {
	return func(yield func(int, []int32) bool) {
		type place struct{ col, term int32 }
		var row []place
		for col, term := range m.Pattern.Row(i) {
			row = append(row, place{col, term})
		}
		slices.SortStableFunc(row, func(a, b place) int { return cmp.Compare(a.col, b.col) })
		var terms []int32
		for k, p := range row {
			terms = append(terms, p.term)
			if k+1 < len(row) && row[k+1].col == p.col {
				continue
			}
			if !yield(int(p.col), terms) {
				return
			}
			terms = terms[:0]
		}
	}
}

// Monomial returns the factors' exponents in monomial i of a set.
func (op Operator) Monomial(set *monomial.Set, i int) poly.Monomial {
	a := make(poly.Monomial, len(op.Weights))
	for v := range a {
		a[v] = int(set.At(i)[v])
	}
	return a
}

// Close adds to the set whatever the generator reaches from it, and returns the
// matrix. The set's space must allow exponents up to its weighted degree.
func (op Operator) Close(ctx context.Context, set *monomial.Set, allowed int) (*Matrix, error) {
	least, err := op.leastReach(set, allowed)
	if err != nil {
		return nil, err
	}
	set.Reserve(least)
	defer set.Seal()
	return op.build(ctx, set, allowed, least, set.Len)
}

// Rows is like Close, but applies the generator once: the pattern has rows only
// for the monomials that the set had at first.
func (op Operator) Rows(ctx context.Context, set *monomial.Set, allowed int) (*Matrix, error) {
	n := set.Len()
	return op.build(ctx, set, allowed, n, func() int { return n })
}

// Batches of rows grow from one size to the other.
const (
	firstBatch = 512
	lastBatch  = 8192
)

// build makes rows while there are any, and expects at least so many.
func (op Operator) build(ctx context.Context, set *monomial.Set, allowed, least int, rows func() int) (*Matrix, error) {
	b := builder{ctx: ctx, limit: allowed, op: op, Matrix: &Matrix{Set: set, Pattern: sparse.New()}, root: &order{b: make(poly.Monomial, len(op.Weights))}}
	b.root.sources = op.Jumps
	var listed, placed batch
	for next := 0; next < rows() || len(placed.ends) > 0; {
		// Listing a batch's entries reads monomials that the set has already, so it
		// can go on while those of the batch before find their columns.
		listed.first = next
		count := min(rows()-next, max(next/4, firstBatch), lastBatch)
		exponents := set.Exponents()[next*set.Width():]
		var placing sync.WaitGroup
		if len(placed.ends) > firstBatch {
			placing.Go(func() { b.place(&placed) })
		} else {
			b.place(&placed)
		}
		err := b.list(&listed, exponents, count)
		placing.Wait()
		if err != nil {
			return nil, err
		}
		if set.Len() > allowed {
			return nil, &limit.SizeError{Limit: allowed}
		}
		listed, placed = batch{shifts: placed.shifts[:0], ends: placed.ends[:0]}, listed
		next += count
		if next > firstBatch {
			expected := max(least, rows())
			b.Pattern.Expect(expected, min(next/4, lastBatch))
			progress.Report(ctx, "building the generator", float64(next)/float64(expected))
		}
	}
	return b.Matrix, nil
}

// leastReach returns a size that the closure of a set is sure to have, so that one
// over the limit is refused at once. If linear drifts lead from a factor to n
// variables, the constant included, its k-th power leads to all their products of
// degree k.
func (op Operator) leastReach(set *monomial.Set, allowed int) (int, error) {
	d, least := len(op.Weights), set.Len()
	for v, k := range set.Highest()[:d] {
		if most, err := monomial.CountPower(d+1, int(k), allowed); err == nil && most <= max(least, firstBatch) {
			continue
		}
		reached := map[int]bool{v: true}
		for queue := []int{v}; len(queue) > 0; queue = queue[1:] {
			b := make(poly.Monomial, d)
			b[queue[0]] = 1
			drift, err := op.Moment(b)
			if err != nil {
				return 0, err
			}
			for a := range drift.Terms() {
				if to, linear := linearIn(a); linear && !reached[to] {
					reached[to] = true
					if to < d {
						queue = append(queue, to)
					}
				}
			}
		}
		count, err := monomial.CountPower(len(reached), int(k), allowed)
		if err != nil {
			return 0, err
		}
		least = max(least, count)
	}
	return least, nil
}

// linearIn returns the variable that a monomial is, or len(a) for the constant.
func linearIn(a poly.Monomial) (v int, ok bool) {
	v = len(a)
	for i, e := range a {
		if e > 1 || e == 1 && v < len(a) {
			return 0, false
		} else if e == 1 {
			v = i
		}
	}
	return v, true
}
