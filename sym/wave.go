package sym

// Sines and cosines are kept in Fourier form: a term has at most one of them, a
// wave, because products turn into sums. Waves of different angles are linearly
// independent, so the angle-sum and Pythagorean identities come out as zero.

// Cos returns the cosine of a.
func Cos(a Expr) Expr { return wave(a, 0) }

// Sin returns the sine of a.
func Sin(a Expr) Expr { return wave(a, -1) }

// wave returns cos(a + quarters π/2).
func wave(a Expr, quarters int64) Expr {
	if err := a.checkReal(); err != nil {
		return failed(err)
	}
	// The angle is x + phase π, with x of positive sign and the phase in [0, 2).
	x, phase := a.splitPi()
	phase = phase.add(ratio(quarters, 2))
	if x.num.sign() < 0 {
		x = x.Neg()
		phase = phase.neg()
	}
	phase = phase.sub(phase.mul(ratio(1, 2)).floor().mul(integer(2)))

	if k := phase.mul(integer(12)); k.isInt() {
		cos, sin := cosTwelfths(k.n), cosTwelfths(k.n+18)
		if x.IsZero() {
			return cos
		}
		return cos.Mul(call(kindCos, x)).Sub(sin.Mul(call(kindSin, x)))
	}
	turn := phase.add(phase).floor().n
	phase = phase.sub(ratio(turn, 2))
	even, odd := kindCos, kindSin
	if x.IsZero() && phase.compare(ratio(1, 4)) > 0 {
		phase, even, odd = ratio(1, 2).sub(phase), odd, even
	}
	x = x.Add(Pi().scale(phase))
	return call([]kind{even, odd}[turn%2], x).scale(integer([]int64{1, -1, -1, 1}[turn]))
}

// splitPi writes a as x + phase π. Over a denominator, the phase is the
// coefficient of π times its leading term, so that adding a multiple of π to a
// leaves x as it is.
func (a Expr) splitPi() (x Expr, phase number) {
	if a.num.find(func(x *atom) bool { return x.kind == kindPi }) == nil {
		return a, integer(0)
	}
	like := Pi().num[0].mul(a.den.lead())
	for _, t := range a.num {
		if t.compare(&like) == 0 {
			phase = t.coef.quo(like.coef)
			return a.Sub(Pi().scale(phase)), phase
		}
	}
	return a, integer(0)
}

// cosTwelfths returns cos(k π/12) for k >= 0.
func cosTwelfths(k int64) Expr {
	k %= 24
	k = min(k, 24-k)
	if k > 6 {
		return cosTwelfths(12 - k).Neg()
	}
	root := func(n int64) Expr { return sqrtInteger(integer(n)) }
	switch k {
	case 0:
		return Int(1)
	case 1:
		return root(6).Add(root(2)).scale(ratio(1, 4))
	case 5:
		return root(6).Sub(root(2)).scale(ratio(1, 4))
	case 6:
		return Expr{}
	}
	return root(5 - k).scale(ratio(1, 2))
}

// mulWave returns a w, for a sum a of waves with constant coefficients, by
//
//	2 cos(x) cos(y) = cos(x + y) + cos(x - y).
func mulWave(a Expr, w *atom) Expr {
	lag := func(w *atom) int64 { return int64(kindCos) - int64(w.kind) }
	parts := []Expr{failed(a.err)}
	for _, g := range a.num.groupBy((*atom).isWave) {
		product := w.expr()
		if len(g.key.mono) > 0 {
			v := g.key.mono[0].atom
			x, y := v.args[0], w.args[0]
			product = wave(x.Add(y), lag(v)+lag(w)).Add(wave(x.Sub(y), lag(v)-lag(w))).scale(ratio(1, 2))
		}
		parts = append(parts, product.Mul(Expr{num: g.rest}))
	}
	return Sum(parts...)
}
