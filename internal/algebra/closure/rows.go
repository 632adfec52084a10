package closure

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/memory"
	"github.com/polyjump/polyjump/sym"
)

// An order is a multi-index b with its local moment. Orders form a tree, grown
// on demand, in which a child gives one more factor a positive exponent. A row
// walks only the branches that divide its monomial.
type order struct {
	b        monomial.Monomial
	sources  [][]sym.Expr // the jump sources that move every factor of b
	open     bool         // orders above it may have local moments
	children [][]*order   // by factor, counted from the last, and exponent

	moves     []monomial.Shift // from x^a to each term of m_b(x) x^(a-b)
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
	a       monomial.Monomial // the factors in the row's monomial
	scratch monomial.Monomial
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

// list adds the terms of so many rows, given the monomials of the set, and fills a batch.
func (b *builder) list(rows *batch, monomials monomial.List, count int) error {
	p := b.Pattern
	b.shifts = memory.Reserve(rows.shifts, 2*count*len(p.Term)/max(p.Len(), 1))
	rows.ends = slices.Grow(rows.ends, count)
	for i := range count {
		b.a, _ = monomials.At(rows.first + i).Cut(len(b.op.Weights))
		if err := b.descend(b.root, b.a, 1); err != nil {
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

// descend adds the terms of the orders below parent that divide the given powers.
// The multiplier C(a, b) is exact while it is small, and stays large once it is not.
func (b *builder) descend(parent *order, powers monomial.Monomial, multiplier int) error {
	p := b.Pattern
	for n, power := range powers {
		a, slot := int(power.Exp), len(b.op.Weights)-1-int(power.Var)
		if slot >= len(parent.children) {
			parent.children = append(parent.children, make([][]*order, slot+1-len(parent.children))...)
		}
		children := &parent.children[slot]
		for e := 1; e <= a; e++ {
			if e > len(*children) {
				child, err := b.grow(parent, monomial.Power{Var: power.Var, Exp: uint16(e)})
				if err != nil {
					return err
				}
				*children = append(*children, child)
			}
			o := (*children)[e-1]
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
				if o.moves[k].Stays() {
					p.DiagTerm = append(p.DiagTerm, term+int32(k))
				} else {
					p.Term = append(p.Term, term+int32(k))
					b.shifts = append(b.shifts, &o.moves[k])
				}
			}
			if !o.open {
				break
			}
			if err := b.descend(o, powers[n+1:], c); err != nil {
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

// grow returns the child that has one more power, or nil if the local moments
// vanish from there on.
func (b *builder) grow(parent *order, power monomial.Power) (*order, error) {
	var sources [][]sym.Expr
	for _, size := range parent.sources {
		if !size[power.Var].IsZero() {
			sources = append(sources, size)
		}
	}
	b.scratch = append(append(b.scratch[:0], parent.b...), power)
	total := b.scratch.Degree()
	if total > 2 && sources == nil {
		return nil, nil
	}
	summands, err := b.op.Moment(b.scratch)
	open := total < 2 || sources != nil
	if err != nil || !open && len(summands) == 0 {
		return nil, err
	}
	o := &order{b: slices.Clone(b.scratch), sources: sources, open: open, firstCoef: len(b.Coefs)}
	b.Orders = append(b.Orders, o.b)
	for _, s := range summands {
		o.moves = append(o.moves, b.Set.Shift(s.Power, o.b))
		b.Coefs = append(b.Coefs, s.Coef)
		b.algebra += symbolWork * (total + s.Coef.Size())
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
	for _, p := range o.b {
		exact.Mul(exact, new(big.Int).Binomial(int64(b.a.Exponent(int(p.Var))), int64(p.Exp)))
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
