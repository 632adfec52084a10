package expect

import (
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A reducer rewrites one random variable. After an error its results are
// meaningless but harmless, and err holds the first.
type reducer struct {
	x           *dag.Expander
	model       *model.Model
	kinds       map[*dag.Node]kind
	factored    map[*dag.Node]product
	sums        map[*dag.Node][]product
	cancelled   map[*dag.Node]*dag.Node
	forms       map[*dag.Node]affine
	positive    map[dag.Fingerprint]bool
	anyVariable bool // whether the user leaves the choice of g open
	err         error
}

func newReducer(x *dag.Expander, m *model.Model) *reducer {
	return &reducer{
		x: x, model: m, kinds: map[*dag.Node]kind{}, factored: map[*dag.Node]product{}, sums: map[*dag.Node][]product{},
		cancelled: map[*dag.Node]*dag.Node{}, forms: map[*dag.Node]affine{}, positive: map[dag.Fingerprint]bool{},
	}
}

// A kind says what a random variable does with the factors, beyond adding and
// multiplying them.
type kind uint8

const (
	polynomial     kind = 0
	hasDenominator kind = 1
	hasFunction    kind = 2 // applies a function such as max or exp
)

func (r *reducer) kind(n *dag.Node) kind {
	k, ok := r.kinds[n]
	if ok || !n.Has(dag.Random) || n.Op == dag.OpState {
		return k
	}
	switch n.Op {
	case dag.OpAdd, dag.OpMul, dag.OpPositive:
	case dag.OpPowInt:
		if n.K < 0 {
			k = hasDenominator
		}
	default:
		k = hasFunction
	}
	for _, a := range n.Args {
		k |= r.kind(a)
	}
	r.kinds[n] = k
	return k
}

// A product is a number times powers of distinct random variables.
type product struct {
	scale  *dag.Node
	powers []power
}

type power struct {
	base *dag.Node
	k    int
}

func unit() product { return product{scale: dag.Int(1)} }

func (p product) node() *dag.Node {
	factors := []*dag.Node{p.scale}
	for _, f := range p.powers {
		factors = append(factors, dag.PowInt(f.base, f.k))
	}
	return dag.Mul(factors...)
}

// single returns the only factor of a product, or nil.
func (p product) single() *dag.Node {
	if len(p.powers) != 1 || p.powers[0].k != 1 {
		return nil
	}
	return p.powers[0].base
}

// partition splits a product into its rational part, with the scale, and the rest.
func (r *reducer) partition(p product) (rational, functions product) {
	rational, functions = product{scale: p.scale}, unit()
	for _, f := range p.powers {
		if r.holdsFunction(f.base) {
			functions.powers = append(functions.powers, f)
		} else {
			rational.powers = append(rational.powers, f)
		}
	}
	return rational, functions
}

func (r *reducer) index(p product, base *dag.Node) int {
	id := r.x.Fingerprint(base)
	return slices.IndexFunc(p.powers, func(f power) bool { return r.x.Fingerprint(f.base) == id })
}

// times returns p times q to the power k, with equal bases merged.
func (r *reducer) times(p, q product, k int) product {
	out := product{dag.Mul(p.scale, dag.PowInt(q.scale, k)), slices.Clone(p.powers)}
	for _, f := range q.powers {
		e := int64(f.k) * int64(k)
		if e != int64(int32(e)) {
			r.fail(errors.New("a power is over the limit of 2^31"))
		}
		i := r.index(out, f.base)
		if i < 0 {
			out.powers = append(out.powers, power{f.base, int(e)})
			continue
		}
		out.powers[i].k += int(e)
		if out.powers[i].k == 0 {
			out.powers = slices.Delete(out.powers, i, i+1)
		}
	}
	return out
}

func (r *reducer) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// factor writes n as one product. A sum of fractions gets a common denominator.
func (r *reducer) factor(n *dag.Node) product {
	p, ok := r.factored[n]
	switch {
	case ok:
	case !n.Has(dag.Random):
		p.scale = n
	case n.Op == dag.OpMul:
		p = unit()
		for _, a := range n.Args {
			p = r.times(p, r.factor(a), 1)
		}
	case n.Op == dag.OpPowInt:
		p = r.times(unit(), r.factor(n.Args[0]), n.K)
	case n.Op == dag.OpAdd && r.kind(n) == hasDenominator:
		p = r.overCommonDenominator(n.Args)
	case n.Op == dag.OpPositive:
		// Taking a positive scale out lets the rest cancel wherever else it stands.
		p = r.factor(n.Args[0])
		if p.single() == nil || !r.nonNegative(p.scale) {
			p = product{dag.Int(1), []power{{n, 1}}}
		}
		r.positive[r.x.Fingerprint(p.powers[0].base)] = true
	default:
		p = product{dag.Int(1), []power{{n, 1}}}
	}
	r.factored[n] = p
	return p
}

func (r *reducer) overCommonDenominator(terms []*dag.Node) product {
	below := unit()
	for _, t := range terms {
		for _, f := range r.factor(t).powers {
			if i := r.index(below, f.base); i >= 0 {
				below.powers[i].k = max(below.powers[i].k, -f.k)
			} else if f.k < 0 {
				below.powers = append(below.powers, power{f.base, -f.k})
			}
		}
	}
	above := make([]*dag.Node, len(terms))
	for i, t := range terms {
		above[i] = r.times(r.factor(t), below, 1).node()
	}
	// What is left of the numerator may be one term, as in 1 + (1/bond - 1).
	numerator := dag.Add(above...)
	if f := r.affine(numerator); len(f.atoms) == 1 && r.x.Fingerprint(f.constant) == 0 {
		numerator = dag.Mul(f.coefs[0], f.atoms[0])
	}
	return r.times(r.factor(numerator), below, -1)
}

// split writes n as a sum of products. Its polynomial parts are not multiplied out, and neither
// is a function of extremes, so that a solver sees where that is zero.
func (r *reducer) split(n *dag.Node) []product {
	sum, ok := r.sums[n]
	switch {
	case ok:
	case r.kind(n) != polynomial && n.Op == dag.OpAdd && !readsOnlyPaths(n):
		var plain []*dag.Node
		for _, a := range n.Args {
			if r.kind(a) == polynomial {
				plain = append(plain, a)
			} else {
				sum = append(sum, r.split(a)...)
			}
		}
		if plain != nil {
			sum = append(sum, r.factor(dag.Add(plain...)))
		}
	case r.kind(n) != polynomial && n.Op == dag.OpMul:
		sum = []product{unit()}
		for _, a := range n.Args {
			var next []product
			for _, q := range r.split(a) {
				for i := 0; i < len(sum) && len(next) <= limit.PayoffTerms; i++ {
					next = append(next, r.times(sum[i], q, 1))
				}
			}
			sum = next
		}
	default:
		sum = []product{r.factor(n)}
	}
	if len(sum) > limit.PayoffTerms {
		r.fail(fmt.Errorf("the payoff has more terms than the limit of %d", limit.PayoffTerms))
		sum = nil
	}
	r.sums[n] = sum
	return sum
}
