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
	children []*order     // by factor, counted from the last: the one with the exponent 1
	higher   *order       // the sibling with the next exponent

	stays     bool             // m_b has the term x^b, which leads from x^a to itself. It comes first.
	moves     []monomial.Shift // from x^a to each other term of m_b(x) x^(a-b)
	firstCoef int
	// For each multiplier C(a, b), the number of its first term, plus one.
	smallTerms []int32
	largeTerms map[string]int32
}

// none takes the place of an order from which on the local moments vanish.
var none = new(order)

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
	p, last := b.Pattern, len(b.op.Weights)-1
	if len(powers) == 0 {
		return nil
	}
	if more := last - int(powers[0].Var) + 1 - len(parent.children); more > 0 {
		parent.children = append(parent.children, make([]*order, more)...)
	}
	for n, power := range powers {
		a, link := int(power.Exp), &parent.children[last-int(power.Var)]
		for e := 1; e <= a; e++ {
			if *link == nil {
				child, err := b.grow(parent, monomial.Power{Var: power.Var, Exp: uint16(e)})
				if err != nil {
					return err
				}
				*link = child
			}
			o := *link
			if o == none {
				break
			}
			c := min(multiplier*smallBinomial(a, e), smallMultiplier)
			var term int32
			if c < len(o.smallTerms) && o.smallTerms[c] != 0 {
				term = o.smallTerms[c] - 1
			} else if o.stays || o.moves != nil {
				term = b.firstTerm(o, c)
			}
			if o.stays {
				p.DiagTerm = append(p.DiagTerm, term)
				term++
			}
			for k := range o.moves {
				p.Term = append(p.Term, term+int32(k))
				b.shifts = append(b.shifts, &o.moves[k])
			}
			if !o.open {
				break
			}
			if n+1 < len(powers) {
				if err := b.descend(o, powers[n+1:], c); err != nil {
					return err
				}
			}
			link = &o.higher
		}
	}
	return nil
}

// smallBinomial returns C(a, e), or some number from smallMultiplier on if that is less.
func smallBinomial(a, e int) int {
	switch e {
	case 1:
		return a
	case 2:
		return a * (a - 1) / 2
	}
	c := 1
	for i := 0; i < min(e, a-e) && c < smallMultiplier; i++ {
		c = c * (a - i) / (i + 1)
	}
	return min(c, smallMultiplier)
}

// grow returns the child that has one more power, or none if the local moments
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
		return none, nil
	}
	summands, err := b.op.Moment(b.scratch)
	open := total < 2 || sources != nil
	if err != nil || !open && len(summands) == 0 {
		return none, err
	}
	o := &order{b: slices.Clone(b.scratch), sources: sources, open: open, firstCoef: len(b.Coefs)}
	b.Orders = append(b.Orders, o.b)
	for _, s := range summands {
		if slices.Equal(s.Power, o.b) {
			o.stays = true
			b.Coefs = slices.Insert(b.Coefs, o.firstCoef, s.Coef)
		} else {
			o.moves = append(o.moves, b.Set.Shift(s.Power, o.b))
			b.Coefs = append(b.Coefs, s.Coef)
		}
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
	count := len(o.moves)
	if o.stays {
		count++
	}
	for k := range count {
		b.Terms = append(b.Terms, Term{r, o.firstCoef + k})
	}
	return int32(first)
}
