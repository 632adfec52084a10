package transform

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A variable is a [Variable] that can be compared.
type variable struct{ date, first, second int }

// alone is the second factor of a variable that is no product.
const alone = -1

func (v variable) compare(w variable) int {
	return cmp.Or(cmp.Compare(v.date, w.date), cmp.Compare(v.first, w.first), cmp.Compare(v.second, w.second))
}

func (v variable) exported() Variable {
	if v.second == alone {
		return Variable{v.date, []int{v.first}}
	}
	return Variable{v.date, []int{v.first, v.second}}
}

// A form is a linear combination of variables. They ascend, and no coefficient is zero.
// It is never changed.
type form []entry

type entry struct {
	variable
	coef float64
}

// plus returns f + multiple·g. What cancels to within rounding is zero. A coefficient that
// is not finite, such as the logarithm in (-1)^X, stays there to be refused.
func (f form) plus(multiple float64, g form) form {
	if len(g) == 0 || multiple == 0 {
		return f
	}
	sum := make(form, 0, len(f)+len(g))
	for _, e := range g {
		for len(f) > 0 && f[0].compare(e.variable) < 0 {
			sum = append(sum, f[0])
			f = f[1:]
		}
		e.coef *= multiple
		size := math.Abs(e.coef)
		if len(f) > 0 && f[0].variable == e.variable {
			e.coef += f[0].coef
			f = f[1:]
		}
		if math.Abs(e.coef) > 8*ball.Unit*size || !ball.Finite(size) {
			sum = append(sum, e)
		}
	}
	if len(sum)+len(f) == 0 {
		return nil
	}
	return append(sum, f...)
}

func (f form) times(multiple float64) form { return form(nil).plus(multiple, f) }

// unit returns the multiple of a form whose first coefficient is 1.
func (f form) unit() form {
	return mapped(f, func(e entry) entry { return entry{e.variable, e.coef / f[0].coef} })
}

// along returns the multiple of a unit form that f is, if it is one.
func (f form) along(unit form) (multiple float64, ok bool) {
	if len(f) == 0 {
		return 0, true
	}
	multiple = f[0].coef
	return multiple, slices.EqualFunc(f, unit, func(a, b entry) bool {
		return a.variable == b.variable && math.Abs(a.coef-multiple*b.coef) <= 8*ball.Unit*math.Abs(a.coef)
	})
}
