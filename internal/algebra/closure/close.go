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
	"github.com/polyjump/polyjump/internal/support/progress"
	"github.com/polyjump/polyjump/sym"
)

// A Matrix is a generator on a set of monomials: row i is the generator applied
// to monomial i. Variables of the set beyond the factors count as constants.
type Matrix struct {
	Set     *monomial.Set
	Pattern *sparse.Pattern
	Terms   []Term
	Coefs   []sym.Expr
	Orders  []monomial.Monomial // the b whose local moments were used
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

// Close adds to the set whatever the generator reaches from it, and returns the
// matrix. The set's space must allow its weighted degree.
func (op Operator) Close(ctx context.Context, set *monomial.Set, allowed int) (*Matrix, error) {
	least, err := op.leastReach(set, allowed)
	if err != nil {
		return nil, err
	}
	if err := set.Afford(least, max(allowed, least)); err != nil {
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
	b := builder{ctx: ctx, limit: allowed, op: op, Matrix: &Matrix{Set: set, Pattern: sparse.New()}, root: &order{}}
	b.root.sources = op.Jumps
	var listed, placed batch
	for next := 0; next < rows() || len(placed.ends) > 0; {
		// Listing a batch's entries reads monomials that the set has already, so it
		// can go on while those of the batch before find their columns.
		listed.first = next
		count := min(rows()-next, max(next/4, firstBatch), lastBatch)
		monomials := set.List()
		var placing sync.WaitGroup
		if len(placed.ends) > firstBatch {
			placing.Go(func() { b.place(&placed) })
		} else {
			b.place(&placed)
		}
		err := b.list(&listed, monomials, count)
		placing.Wait()
		if err != nil {
			return nil, err
		}
		if err := set.Afford(set.Len(), allowed); err != nil {
			return nil, err
		}
		listed, placed = batch{shifts: placed.shifts[:0], ends: placed.ends[:0]}, listed
		next += count
		if next > firstBatch {
			expected := max(least, rows())
			if err := b.Pattern.Expect(expected, min(next/4, lastBatch)); err != nil {
				return nil, err
			}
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
	shown := make([]uint16, d) // a power of the factor that reaches no more than has been counted
	for v, k := range set.Highest()[:d] {
		if most, err := monomial.CountPower(d+1, int(k), allowed); k <= shown[v] || err == nil && most <= max(least, firstBatch) {
			continue
		}
		factors, variables, err := op.linearReach(v)
		if err != nil {
			return 0, err
		}
		for _, u := range factors {
			shown[u] = max(shown[u], k)
		}
		count, err := monomial.CountPower(variables, int(k), allowed)
		if err != nil {
			return 0, err
		}
		least = max(least, count)
	}
	return least, nil
}

// linearReach returns the factors to which linear drifts lead from one, and their number
// with the constant, if they lead to that.
func (op Operator) linearReach(from int) (factors []int, variables int, err error) {
	factors = []int{from}
	reached := make([]bool, len(op.Weights))
	reached[from] = true
	constant := 0
	for next := 0; next < len(factors); next++ {
		drift, err := op.Moment(monomial.Variable(factors[next]))
		if err != nil {
			return nil, 0, err
		}
		for _, s := range drift {
			switch a := s.Power; {
			case len(a) == 0:
				constant = 1
			case a.Degree() == 1 && !reached[a[0].Var]:
				reached[a[0].Var] = true
				factors = append(factors, int(a[0].Var))
			}
		}
	}
	return factors, len(factors) + constant, nil
}
