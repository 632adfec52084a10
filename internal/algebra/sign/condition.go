package sign

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// ErrUndecided reports a condition that exact arithmetic and enclosures up to
// the precision limit do not decide.
var ErrUndecided = errors.New("the sign is not decided within the precision limit")

// A Condition says that the sign of Expr is in Relation.
type Condition struct {
	Expr     sym.Expr
	Relation Set
}

// Sides returns c as a comparison without negative terms.
func (c Condition) Sides() (left sym.Expr, relation Set, right sym.Expr) {
	if len(Denominators(c.Expr)) > 0 {
		return c.Expr, c.Relation, sym.Expr{}
	}
	var negative []sym.Expr
	for _, t := range c.Expr.Terms() {
		if s, _ := factors(t); s == Negative {
			negative = append(negative, t.Neg())
		}
	}
	right = sym.Sum(negative...)
	left = c.Expr.Add(right)
	if len(left.Symbols()) == 0 && len(right.Symbols()) > 0 {
		return right, c.Relation.neg(), left
	}
	return left, c.Relation, right
}

// String returns c as in "2*kappa*theta >= sigma^2".
func (c Condition) String() string {
	left, relation, right := c.Sides()
	return left.String() + " " + relation.String() + " " + right.String()
}

// Holds reports whether c is true at a point that gives all its symbols values.
// It returns an error where c.Expr is undefined, and [ErrUndecided] where its
// sign is not known well enough. Only == and != apply to complex numbers.
func (c Condition) Holds(at Point) (bool, error) {
	s, err := c.signsAt(at, maxBits)
	if err == nil && s&c.Relation != 0 && !s.within(c.Relation) {
		err = ErrUndecided
	}
	return err == nil && s.within(c.Relation), err
}

func (c Condition) signsAt(at Point, bits uint) (Set, error) {
	e := c.Expr.Substitute(at)
	if e.Err() != nil || !isComplex(e) || c.Relation != Zero && c.Relation != NonZero {
		return of(e, bits)
	}
	re, im := e.ReIm()
	a, errRe := of(re, bits)
	b, errIm := of(im, bits)
	return a.pow(2).add(b.pow(2)), errors.Join(errRe, errIm)
}

// Defined returns the conditions for e to be a real number: denominators are not
// zero, and logarithms and square roots have arguments in their domains.
func Defined(e sym.Expr) []Condition {
	conditions := Denominators(e)
	for _, f := range functions(e) {
		switch f.kind {
		case sym.FuncLog:
			conditions = append(conditions, Condition{f.args[0], Positive})
		case sym.FuncWholePow:
			if f.args[0].IsZero() {
				conditions = append(conditions, Condition{f.args[1], NonNegative})
			}
		case sym.FuncSqrt, sym.FuncPow:
			conditions = append(conditions, Condition{f.args[0], NonNegative})
		}
		for _, arg := range f.args {
			conditions = append(conditions, Defined(arg)...)
		}
	}
	return conditions
}

// Simplify returns fewer and shorter conditions that say the same. A product
// that is not zero becomes a condition on each factor, constants and positive
// factors go, and so do conditions that the others readily imply.
func Simplify(conditions []Condition) []Condition {
	const steps = 300
	var distinct []Condition
	for _, whole := range conditions {
		for _, c := range whole.reduce() {
			i := slices.IndexFunc(distinct, func(d Condition) bool { return d.Expr.Equal(c.Expr) })
			if i < 0 {
				distinct = append(distinct, c)
			} else {
				distinct[i].Relation &= c.Relation
			}
		}
	}
	slices.SortStableFunc(distinct, func(c, d Condition) int { return c.Expr.Size() - d.Expr.Size() })
	var kept, inequalities []Condition
	for _, c := range distinct {
		if prove(context.Background(), c, nil, inequalities, steps) {
			continue
		}
		kept = append(kept, c)
		if len(inequalities) < 12 && (c.Relation != NonZero || c.Expr.Size() == 1) {
			inequalities = append(inequalities, c)
		}
	}
	return kept
}

// reduce rewrites c in the factors of its formula.
func (c Condition) reduce() []Condition {
	if c.Expr.Err() != nil || c.Expr.IsZero() {
		return []Condition{c}
	}
	constant, powers := factors(c.Expr)
	var reduced []Condition
	product := sym.Int(1)
	for _, f := range powers {
		call, args, _ := f.Base.Call()
		switch {
		case call == sym.FuncExp:
		case call == sym.FuncSqrt && c.Relation&Zero == 0:
			reduced = append(reduced, Condition{args[0], Positive}.reduce()...)
		case c.Relation == NonZero || c.Relation&Zero == 0 && f.Exp%2 == 0:
			reduced = append(reduced, Condition{f.Base, NonZero})
		case c.Relation&Zero == 0:
			product = product.Mul(f.Base)
		default:
			product = product.Mul(f.Base.PowInt(f.Exp))
		}
	}
	if c.Relation == NonZero {
		return reduced
	}
	return append(reduced, Condition{product, c.Relation.mul(constant)})
}
