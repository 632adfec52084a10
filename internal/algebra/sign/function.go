package sign

import (
	"slices"
	"strconv"

	"github.com/polyjump/polyjump/sym"
)

// byRanges treats the value of each function as a new symbol in its range.
func (p *prover) byRanges(e sym.Expr, r region) Set {
	return p.signs(replaceFunctions(e, func(f function) sym.Expr {
		if f.kind == sym.FuncMax {
			a, b := f.args[0], f.args[1]
			return a.Add(b).Add(sym.Abs(a.Sub(b))).Quo(sym.Int(2))
		}
		p.fresh++
		name := "#" + strconv.Itoa(p.fresh)
		r.box = r.box.with(name, p.rangeOf(f, r))
		return sym.Symbol(name)
	}), r)
}

func (p *prover) rangeOf(f function, r region) Interval {
	zero, one := sym.Int(0), sym.Int(1)
	// side returns the part of i on the side of x that the signs s give.
	side := func(i Interval, x sym.Expr, s Set) Interval {
		end := End{At: x, Finite: true, Closed: s&Zero != 0}
		if s.within(NonNegative) {
			i.Lo = end
		}
		if s.within(NonPositive) {
			i.Hi = end
		}
		return i
	}
	if f.kind == sym.FuncPow && r.whole && p.signs(f.args[0], r) == Positive {
		f = function{kind: sym.FuncExp, args: []sym.Expr{f.args[1].Mul(sym.Log(f.args[0]))}}
	}
	switch f.kind {
	case sym.FuncExp:
		return side(Interval{Lo: Open(zero)}, one, p.signs(f.args[0], r))
	case sym.FuncLog:
		return side(Interval{}, zero, p.signs(f.args[0].Sub(one), r))
	case sym.FuncWholePow:
		return p.wholePowerRange(f.args[0], r)
	case sym.FuncSqrt, sym.FuncAbs, sym.FuncPow:
		if r.strict && p.signs(f.args[0], r)&Zero == 0 {
			return Interval{Lo: Open(zero)}
		}
		return Interval{Lo: Closed(zero)}
	case sym.FuncNormalCDF:
		return side(Interval{Lo: Open(zero), Hi: Open(one)}, one.Quo(sym.Int(2)), p.signs(f.args[0], r))
	case sym.FuncGamma:
		if p.signs(f.args[0], r).within(Positive) {
			return Interval{Lo: Open(zero)}
		}
	case sym.FuncExprel:
		return side(Interval{Lo: Open(zero)}, one, p.signs(f.args[1], r))
	case sym.FuncSin, sym.FuncCos:
		return Interval{Lo: Closed(one.Neg()), Hi: Closed(one)}
	}
	return Interval{}
}

// bySquaring removes one square root or absolute value w from e = a + b w.
// Where a and b w differ in sign, e has the sign of a (a^2 - b^2 w^2).
func (p *prover) bySquaring(e sym.Expr, r region) Set {
	s := Unknown
	for _, w := range functions(e) {
		if w.kind != sym.FuncSqrt && w.kind != sym.FuncAbs || r.settled(s) {
			continue
		}
		a := replaceFunctions(e, func(f function) sym.Expr {
			if f.value.Equal(w.value) {
				return sym.Expr{}
			}
			return f.value
		})
		bw := e.Sub(a)
		if a.IsZero() || a.Err() != nil {
			continue
		}
		p.steps -= e.Size() * e.Size() / 4
		if p.exhausted() {
			break
		}
		// The term of the greater square decides, whatever the other's sign.
		excess := p.signs(a.Mul(a).Sub(bw.Mul(bw)), r)
		if excess&NonZero == NonZero {
			continue
		}
		var t Set
		if excess != Negative {
			t |= p.signs(a, r)
		}
		if excess&Positive == 0 {
			t = p.signs(bw, r)
		}
		if excess&Zero == 0 {
			s &= t & NonZero
		} else {
			s &= t | Zero
		}
	}
	return s
}

// bySlope uses the mean value theorem: e(x) - e(end) has the sign of the
// derivative times x - end, if e is smooth in between.
func (p *prover) bySlope(e sym.Expr, r region) Set {
	const maxOrder = 6
	s := Unknown
	r.slopes++
	if r.slopes > maxOrder {
		return s
	}
	for _, x := range e.Symbols() {
		i, path := r.box[x], r.along(x)
		slope := e.Diff(x)
		if r.settled(s) || slope.Err() != nil || !p.smooth(e, x, path) {
			continue
		}
		for _, side := range []Set{Positive, Negative} {
			if end := i.end(side); end.Finite && !r.settled(s) {
				start := p.signs(e.Substitute(Point{x: end.At}), r)
				if start&NonZero == NonZero {
					continue
				}
				inner := path
				inner.box = path.box.with(x, i.withEnd(side, Open(end.At)))
				s &= start.add(p.signs(slope, inner).mul(side).mul(end.inside()))
			}
		}
	}
	return s
}

// along forgets what may cease to hold when x alone moves within its range,
// which it closes.
func (r region) along(x string) region {
	r.known = slices.DeleteFunc(slices.Clone(r.known), func(c Condition) bool { return slices.Contains(c.Expr.Symbols(), x) })
	i := r.box[x]
	i.Lo.Closed, i.Hi.Closed = i.Lo.Finite, i.Hi.Finite
	r.box = r.box.with(x, i)
	for y, j := range r.box {
		if slices.Contains(j.symbols(), x) {
			delete(r.box, y)
		}
	}
	return r
}

// smooth reports whether e is differentiable in x throughout r.
func (p *prover) smooth(e sym.Expr, x string, r region) bool {
	r.strict = true
	for _, c := range append(Defined(e), Defined(e.Diff(x))...) {
		if slices.Contains(c.Expr.Symbols(), x) && !p.signs(c.Expr, r).within(c.Relation&NonZero) {
			return false
		}
	}
	return true
}
