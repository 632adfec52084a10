package sym

import (
	"math"
	"slices"
)

// Decimals in brackets
//
// A layout clears the denominators in every bracket. That suits halves and thirds, but it
// turns (0.0175 - theta)^3 into (7 - 400*theta)^3/64000000, and each sum that holds such
// a term is multiplied by that denominator in turn.
//
// Call 2^i 5^j a round number, for integers i and j. Dividing a decimal by one leaves a
// decimal. So each bracket, from the innermost outwards, gives up the round factor that
// leaves its coefficients with the fewest digits. Those factors cancel the denominator
// in front. A second pass, inwards, puts back what came out by chance, as the 5 of a binomial
// coefficient does. The outcome is kept only if the formula as a whole is clearly shorter for it.

// readable returns a row of the same value, and the style in which its numbers are short.
func readable(r row) (row, numberStyle) {
	if !r.hidesDecimals() {
		return r, fewDecimals
	}
	z := rescaler{done: map[rootOf]rescaled{}}
	shorter := z.settle(z.row(r))
	if before, after := r.digits(fewDecimals), shorter.digits(manyDecimals); z.changed && after < min(before-0.7, 0.8*before) {
		return shorter, manyDecimals
	}
	return r, fewDecimals
}

// hidesDecimals reports whether some coefficient may come from clearing decimals.
func (r row) hidesDecimals() bool {
	for _, s := range r {
		if s.coef.big != nil || s.coef.d%5 == 0 || s.coef.d >= 1024 {
			return true
		}
		for _, x := range s.pieces {
			if x.shape == shapeBracket && !x.isAbove() && s.coef.n%10 == 0 || slices.ContainsFunc(x.args, row.hidesDecimals) {
				return true
			}
		}
	}
	return false
}

// A round is the number 2^twos 5^fives.
type round struct{ twos, fives int }

func (u round) pow(n int) number {
	result := one
	for _, f := range [...][2]int{{2, u.twos * n}, {5, u.fives * n}} {
		if f[1] != 0 {
			result = result.mul(integer(int64(f[0])).pow(f[1]))
		}
	}
	return result
}

// A split is the size of a rational, as a round number and the digits of the other factors.
type split struct {
	round
	others float64
}

func (x number) split() split {
	above, twos, fives := x.abs().numerator().removeRound()
	below, halves, fifths := x.denominator().removeRound()
	bits := above.bitLen() + below.bitLen() - 2
	return split{round{twos - halves, fives - fifths}, float64(bits) * log2}
}

// The digits that a factor 2 or 5 adds to a number.
const (
	log2 = math.Ln2 / math.Ln10
	log5 = 1 - log2
)

// digits measures the length of x/u. A point or a fraction's line counts as half a digit,
// and each decimal place as a tenth.
func (x split) digits(u round, style numberStyle) float64 {
	twos, fives := float64(x.twos-u.twos), float64(x.fives-u.fives)
	length := math.Abs(twos)*log2 + math.Abs(fives)*log5
	if twos >= 0 && fives >= 0 {
		return x.others + length
	}
	if places := -min(twos, fives); fives < 0 && style == manyDecimals {
		length = min(length, (twos+places)*log2+(fives+places)*log5+places/10)
	}
	return x.others + length + 0.5
}

// digits measures all coefficients within r.
func (r row) digits(style numberStyle) (sum float64) {
	for _, s := range r {
		sum += s.coef.split().digits(round{}, style)
		for _, x := range s.pieces {
			for _, arg := range x.args {
				sum += arg.digits(style)
			}
		}
	}
	return sum
}

// A profile is the sizes of the coefficients of one row.
type profile []split

func (r row) profile() profile {
	p := make(profile, len(r))
	for i, s := range r {
		p[i] = s.coef.split()
	}
	return p
}

// digits measures the coefficients after a division by u.
func (p profile) digits(u round) (sum float64) {
	for _, x := range p {
		sum += x.digits(u, manyDecimals)
	}
	return sum
}

func (p profile) hasDecimals() bool {
	return slices.ContainsFunc(p, func(x split) bool { return x.fives < 0 })
}

// maxTried bounds the factors that are tried for one bracket.
const maxTried = 24

// best returns the round number whose power is best taken out of the row.
func (p profile) best(power int) (best round) {
	tried, least := []round{{}}, p.digits(round{})
	for _, x := range p {
		u := round{x.twos / power, x.fives / power}
		if len(tried) > maxTried || slices.Contains(tried, u) {
			continue
		}
		tried = append(tried, u)
		// What comes out shortens the denominator in front, so it counts in favour.
		whole := round{u.twos * power, u.fives * power}
		if digits := p.digits(whole) - float64(whole.fives)*log5/2; digits < least {
			best, least = u, digits
		}
	}
	return best
}

// scaled returns x r.
func (r row) scaled(x number) row {
	out := make(row, len(r))
	for i, s := range r {
		out[i] = summand{s.coef.mul(x), s.pieces}
	}
	return out
}

// A rootOf is an operand under a root of some index, which is 1 for no root.
type rootOf struct {
	*operand
	index int
}

// A rescaled is an operand, and the factor that came out of its root.
type rescaled struct {
	*operand
	factor round
}

// A rescaler copies rows, which are shared. Its copies are fit only to be written.
type rescaler struct {
	done    map[rootOf]rescaled
	changed bool // whether a bracket has been rescaled, or holds a decimal
}

// maxRescaled bounds the powers and the roots of brackets that give up a factor.
const maxRescaled = 1000

func (z *rescaler) row(r row) row {
	out := make(row, len(r))
	for i, s := range r {
		out[i] = summand{s.coef, slices.Clone(s.pieces)}
		for k, x := range s.pieces {
			if len(x.args) == 0 || x.power.big != nil || max(x.power.n, -x.power.n, x.power.d) > maxRescaled {
				continue
			}
			y := z.operand(rootOf{x.operand, int(x.power.d)})
			out[i].pieces[k].operand = y.operand
			out[i].coef = out[i].coef.mul(y.factor.pow(int(x.power.n)))
		}
	}
	return out
}

func (z *rescaler) operand(x rootOf) rescaled {
	y, ok := z.done[x]
	if ok {
		return y
	}
	y.operand = x.withArgs(slices.Clone(x.args)...)
	for i, arg := range x.args {
		inner := z.row(arg)
		if x.shape != shapeBracket || len(arg) < 2 {
			y.args[i] = inner
			continue
		}
		p := inner.profile()
		y.factor = p.best(x.index)
		y.args[i] = inner.scaled(y.factor.pow(-x.index))
		z.changed = z.changed || y.factor != round{} || p.hasDecimals()
	}
	z.done[x] = y
	return y
}

// settle goes from the outside inwards, and moves what is left in front of a bracket back
// into it where that is shorter.
func (z *rescaler) settle(r row) row {
	out := make(row, len(r))
	for i, s := range r {
		s.pieces = slices.Clone(s.pieces)
		z.absorb(&s)
		for k, x := range s.pieces {
			if len(x.args) == 0 {
				continue
			}
			args := make([]row, len(x.args))
			for j, arg := range x.args {
				args[j] = z.settle(arg)
			}
			s.pieces[k].operand = x.withArgs(args...)
		}
		out[i] = s
	}
	return out.flat()
}

// absorb moves a round factor of a coefficient into its first bracket. Readers are used to
// twos in front, so those may stay.
func (z *rescaler) absorb(s *summand) {
	k := slices.IndexFunc(s.pieces, func(x piece) bool { return x.shape == shapeBracket && x.power == one })
	front := s.coef.split()
	if k < 0 || front.fives == 0 {
		return
	}
	inner := s.pieces[k].args[0]
	p := inner.profile()
	best, least := round{}, front.digits(round{}, manyDecimals)+p.digits(round{})
	if front.fives < 0 {
		least++ // it is worth a digit to be rid of a decimal in front
	} else if len(p) > 3 && p.hasDecimals() {
		least = math.Inf(1) // as in 25*(0.01*a + ...)
	}
	for _, twos := range [...]int{front.twos, front.twos - 1, front.twos + 1, 0, front.fives} {
		u := round{twos, front.fives}
		if digits := front.digits(u, manyDecimals) + p.digits(round{-u.twos, -u.fives}); digits < least {
			best, least = u, digits
		}
	}
	s.coef = s.coef.mul(best.pow(-1))
	s.pieces[k].operand = s.pieces[k].withArgs(inner.scaled(best.pow(1)))
	z.changed = z.changed || best != round{}
}

// withArgs returns a copy of x with other arguments.
func (x *operand) withArgs(args ...row) *operand {
	y := *x
	y.args = args
	return &y
}
