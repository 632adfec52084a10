package integrable

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// A variable is a function of a factor at a date.
type variable struct {
	date, factor int
	kind         kind
}

type kind uint8

const (
	level    kind = iota // x
	logSize              // log(1 + |x|)
	logLower             // log(x - the lower end of its range)
	logUpper             // log(the upper end - x)
)

func (v variable) as(k kind) variable { return variable{v.date, v.factor, k} }

func (v variable) compare(w variable) int {
	return cmp.Or(cmp.Compare(v.date, w.date), cmp.Compare(v.factor, w.factor), cmp.Compare(v.kind, w.kind))
}

// A form is a linear combination of variables. They ascend, and no coefficient is zero.
// It is never changed.
type form []entry

type entry struct {
	variable
	coef float64
}

func (f form) plus(g form) form {
	if len(g) == 0 {
		return f
	}
	sum := make(form, 0, len(f)+len(g))
	for _, e := range g {
		for len(f) > 0 && f[0].compare(e.variable) < 0 {
			sum = append(sum, f[0])
			f = f[1:]
		}
		if len(f) > 0 && f[0].variable == e.variable {
			e.coef = add(e.coef, f[0].coef)
			f = f[1:]
		}
		if e.coef != 0 {
			sum = append(sum, e)
		}
	}
	return append(sum, f...)
}

func (f form) times(c float64) form {
	if c == 0 {
		return nil
	}
	product := slices.Clone(f)
	for i := range product {
		product[i].coef *= c
	}
	return product
}

func (f form) appendKey(key []byte) []byte {
	for _, e := range f {
		key = binary.AppendUvarint(key, uint64(e.date))
		key = binary.AppendUvarint(key, uint64(e.factor))
		key = binary.LittleEndian.AppendUint64(append(key, byte(e.kind)), math.Float64bits(e.coef))
	}
	return key
}

// A bound is the largest of some forms, plus a constant that is left open. With no forms
// it is -∞, the logarithm of zero. It is never changed.
type bound struct {
	forms   []form
	missing bool // there is no bound
}

var (
	noBound       = bound{missing: true}
	constantBound = bound{forms: []form{nil}}
)

func boundOf(v variable, coef float64) bound { return bound{forms: []form{{{v, coef}}}} }

func (a bound) zero() bool { return !a.missing && len(a.forms) == 0 }

// all reports whether there is a bound, and something holds of each of its forms.
func (a bound) all(holds func(form) bool) bool {
	return !a.missing && !slices.ContainsFunc(a.forms, func(f form) bool { return !holds(f) })
}

// or returns the larger of two bounds.
func (a bound) or(b bound) bound {
	if a.missing || b.missing {
		return noBound
	}
	if a.zero() {
		return b
	}
	forms := slices.Clip(a.forms)
	for _, f := range b.forms {
		if !slices.ContainsFunc(a.forms, func(g form) bool { return slices.Equal(f, g) }) {
			forms = append(forms, f)
		}
	}
	return bound{forms: forms}
}

// maxPairs is the number of sums of forms past which a + b is bounded by 2 max(a, b).
const maxPairs = 256

func (a bound) plus(b bound) (sum bound) {
	switch {
	case a.zero() || b.zero():
		return bound{}
	case a.missing || b.missing:
		return noBound
	case min(len(a.forms), len(b.forms)) > 1 && len(a.forms)*len(b.forms) > maxPairs:
		return a.or(b).times(2)
	}
	for _, f := range a.forms {
		sum = sum.or(b.each(f.plus))
	}
	return sum
}

// times multiplies by a number that is not negative.
func (a bound) times(c float64) bound { return a.each(func(f form) form { return f.times(c) }) }

// each returns the bound with a function of each form.
func (a bound) each(change func(form) form) bound {
	forms := make([]form, len(a.forms))
	for i, f := range a.forms {
		forms[i] = change(f)
	}
	return bound{forms, a.missing}
}
