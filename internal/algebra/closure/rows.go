package closure

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/memory"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// An order is a multi-index b with its local moment. Orders form a tree, grown
// on demand, in which a child gives one more factor a positive exponent. A row
// walks only the branches that divide its monomial.
type order struct {
	b        poly.Monomial
	total    int
	sources  [][]sym.Expr // the jump sources that move every factor of b
	open     bool         // orders above it may have local moments
	children [][]*order   // by factor and exponent

	moves     []monomial.Shift // from x^a to each term of m_b(x) x^(a-b)
	stays     []bool           // whether a move leads to x^a itself
	firstCoef int
	// For each multiplier C(a, b), the number of its first term, plus one.
	smallTerms []int32
	largeTerms map[string]int32
}

const smallMultiplier = 1 << 10

type builder struct {
	*Matrix
	ctx     context.Context
	limit   int
	algebra int // the work that local moments have taken, in entries
	op      Operator
	root    *order
	a       []uint16 // the row's monomial
	support []int    // its factors with a positive exponent
	// Those of the batch being listed, for its entries off the diagonal.
	shifts []*monomial.Shift
}

// Jumps can make a matrix dense and its coefficients long, so the limit on
// monomials also bounds the work. The unit is the work of one entry.
const (
	entriesPerMonomial = 32
	termWork           = 60
	symbolWork         = 100
	maxEntries         = 1 << 30 // for int32 positions
)

func (b *builder) affordable() error {
	entries := len(b.Pattern.Term)
	if (entries+termWork*len(b.Terms)+b.algebra)/entriesPerMonomial > max(b.limit, firstBatch) || entries+len(b.Pattern.DiagTerm) > maxEntries {
		return &limit.SizeError{Limit: b.limit, Dense: true}
	}
	return nil
}

// A batch is consecutive rows whose terms are in the pattern, and whose columns
// are known so far only as shifts.
type batch struct {
	first  int
	shifts []*monomial.Shift
	ends   []int // of each row's shifts
}

// list adds the terms of so many rows, given their exponents, and fills a batch.
func (b *builder) list(rows *batch, exponents []uint16, count int) error {
	p, width := b.Pattern, b.Set.Width()
	b.shifts = memory.Reserve(rows.shifts, 2*count*len(p.Term)/max(p.Len(), 1))
	rows.ends = slices.Grow(rows.ends, count)
	for i := range count {
		b.a, b.support = exponents[i*width:][:len(b.op.Weights)], b.support[:0]
		for v, e := range b.a {
			if e > 0 {
				b.support = append(b.support, v)
			}
		}
		if err := b.descend(b.root, b.support, 1); err != nil {
			return err
		}
		p.EndRow()
		rows.ends = append(rows.ends, len(b.shifts))
		if err := b.affordable(); err != nil {
			return err
		}
	}
	rows.shifts = b.shifts
	return b.ctx.Err()
}

// place adds the columns of a batch, and with them any new monomials.
func (b *builder) place(rows *batch) {
	columns, from := b.Pattern.Col, 0
	for i, to := range rows.ends {
		columns = b.Set.AddShifted(columns, rows.first+i, rows.shifts[from:to])
		from = to
	}
	b.Pattern.Col = columns
}

// descend adds the terms of the orders below parent that use the given factors.
// The multiplier C(a, b) is exact while it is small, and stays large once it is not.
func (b *builder) descend(parent *order, factors []int, multiplier int) error {
	if parent.children == nil && len(factors) > 0 {
		parent.children = make([][]*order, len(b.a))
	}
	p := b.Pattern
	for n, v := range factors {
		a := int(b.a[v])
		for e := 1; e <= a; e++ {
			if e > len(parent.children[v]) {
				child, err := b.grow(parent, v, e)
				if err != nil {
					return err
				}
				parent.children[v] = append(parent.children[v], child)
			}
			o := parent.children[v][e-1]
			if o == nil {
				break
			}
			c := min(multiplier*smallBinomial(a, e), smallMultiplier)
			var term int32
			if c < len(o.smallTerms) && o.smallTerms[c] != 0 {
				term = o.smallTerms[c] - 1
			} else if o.moves != nil {
				term = b.firstTerm(o, c)
			}
			for k := range o.moves {
				if o.stays[k] {
					p.DiagTerm = append(p.DiagTerm, term+int32(k))
				} else {
					p.Term = append(p.Term, term+int32(k))
					b.shifts = append(b.shifts, &o.moves[k])
				}
			}
			if !o.open {
				break
			}
			if err := b.descend(o, factors[n+1:], c); err != nil {
				return err
			}
		}
	}
	return nil
}

// smallBinomial returns C(a, e), or smallMultiplier if that is less.
func smallBinomial(a, e int) int {
	if e == 1 {
		return a
	}
	c := 1
	for i := 0; i < min(e, a-e) && c < smallMultiplier; i++ {
		c = c * (a - i) / (i + 1)
	}
	return min(c, smallMultiplier)
}

// grow returns the child that gives factor v the exponent e, or nil if the
// local moments vanish from there on.
func (b *builder) grow(parent *order, v, e int) (*order, error) {
	o := &order{b: slices.Clone(parent.b), total: parent.total + e, firstCoef: len(b.Coefs)}
	o.b[v] = e
	for _, size := range parent.sources {
		if !size[v].IsZero() {
			o.sources = append(o.sources, size)
		}
	}
	if o.total > 2 && o.sources == nil {
		return nil, nil
	}
	o.open = o.total < 2 || o.sources != nil
	m, err := b.op.Moment(o.b)
	if err != nil {
		return nil, err
	}
	b.Orders = append(b.Orders, o.b)
	for power, coef := range m.Terms() {
		by := slices.Clone(power)
		for i := range by {
			by[i] -= o.b[i]
		}
		o.moves = append(o.moves, b.Set.Shift(by))
		b.Coefs = append(b.Coefs, coef)
		o.stays = append(o.stays, slices.Equal(power, o.b))
		b.algebra += symbolWork * (o.total + coef.Size())
	}
	b.algebra += len(o.b)
	if err := b.ctx.Err(); err != nil {
		return nil, err
	}
	return o, b.affordable()
}

// firstTerm returns the number of the first of an order's terms with the row's
// multiplier k. The others follow it.
func (b *builder) firstTerm(o *order, k int) int32 {
	if k < smallMultiplier {
		if k >= len(o.smallTerms) {
			o.smallTerms = append(o.smallTerms, make([]int32, k+1-len(o.smallTerms))...)
		}
		if o.smallTerms[k] == 0 {
			o.smallTerms[k] = b.addTerms(o, big.NewInt(int64(k))) + 1
		}
		return o.smallTerms[k] - 1
	}
	exact := big.NewInt(1)
	for _, v := range b.support {
		exact.Mul(exact, new(big.Int).Binomial(int64(b.a[v]), int64(o.b[v])))
	}
	key := string(exact.Bytes())
	if o.largeTerms == nil {
		o.largeTerms = map[string]int32{}
	}
	if o.largeTerms[key] == 0 {
		o.largeTerms[key] = b.addTerms(o, exact) + 1
	}
	return o.largeTerms[key] - 1
}

func (b *builder) addTerms(o *order, multiplier *big.Int) int32 {
	first, r := len(b.Terms), new(big.Rat).SetInt(multiplier)
	for k := range o.moves {
		b.Terms = append(b.Terms, Term{r, o.firstCoef + k})
	}
	return int32(first)
}
