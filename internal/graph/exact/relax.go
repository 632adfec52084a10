package exact

import (
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// Order assumes the sign of a difference of dates.
func (e *Evaluator) Order(c sign.Condition) {
	e.Assumed = append(e.Assumed, c)
	e.orders = append(e.orders, c)
}

// Identified is told that two forms have turned out equal. What they stand for is then
// equal at their poles too, so that need not be assumed away.
func (e *Evaluator) Identified() {
	if !e.resolved {
		e.relax(candidate{})
	}
}

// relax drops the assumptions that served only on the way to p: that a date is after
// today, and that two eigenvalues differ. Moments are continuous in the dates and the
// parameters, so p stays right wherever it divides by no zero.
func (e *Evaluator) relax(p candidate) {
	if e.stepped || e.Bracketed {
		return
	}
	all := sync.OnceValue(p.poles)
	isPole := func(c sign.Condition) bool { return meets(sign.Denominators(p.form), c) || meets(all(), c) }
	isDate := func(c sign.Condition) bool { return slices.ContainsFunc(e.dates, c.Expr.Equal) }
	for _, c := range e.orders {
		// A second copy has another reason.
		if i := slices.IndexFunc(e.Assumed, same(c)); i >= 0 && c.Relation == sign.Positive && isDate(c) && !meets(sign.Denominators(p.form), c) {
			e.Assumed = slices.Delete(e.Assumed, i, i+1)
		}
	}
	e.Assumed = slices.DeleteFunc(e.Assumed, func(c sign.Condition) bool {
		return c.Relation == sign.NonNegative && isDate(c) ||
			c.Relation == sign.NonZero && among(e.gaps, c) && isPolynomial(c.Expr) && !isPole(c)
	})
}

func same(c sign.Condition) func(sign.Condition) bool {
	return func(d sign.Condition) bool { return d.Relation == c.Relation && d.Expr.Equal(c.Expr) }
}

func among(list []sign.Condition, c sign.Condition) bool {
	return slices.ContainsFunc(list, same(c))
}

func isPolynomial(a sym.Expr) bool {
	_, err := sym.Collect(a, a.Symbols())
	return err == nil
}

// meets reports whether c divides one of some conditions, or one of them divides c.
func meets(list []sign.Condition, c sign.Condition) bool {
	return slices.ContainsFunc(list, func(d sign.Condition) bool { return divides(c.Expr, d.Expr) || divides(d.Expr, c.Expr) })
}

func divides(a, b sym.Expr) bool {
	if len(a.Symbols()) == 0 {
		return false
	}
	b, _ = b.Fraction()
	_, below := b.Quo(a).Fraction()
	return len(below) == 0
}
