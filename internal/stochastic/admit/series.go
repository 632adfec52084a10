package admit

import (
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/sym"
)

// A term is the function t^power exp(rate t) (cos cos(speed t) + sin sin(speed t)).
// The solutions of linear differential equations are sums of these, and so are the
// hidden factors and all moments of a polynomial process.
type term[T any] struct {
	power                 int
	rate, speed, cos, sin T
}

// A series is a sum of terms.
type series []term[sym.Expr]

// newSeries writes a function of the time as a series, if it is one.
func newSeries(a sym.Expr) (series, bool) {
	summands, err := sym.Split(a, []string{timeName})
	if err != nil {
		return nil, false
	}
	var s series
	for _, summand := range summands {
		u, ok := readTerm(summand)
		if !ok {
			return nil, false
		}
		i := slices.IndexFunc(s, func(v term[sym.Expr]) bool {
			return v.power == u.power && v.rate.Equal(u.rate) && v.speed.Equal(u.speed)
		})
		if i < 0 {
			s = append(s, u)
			continue
		}
		s[i].cos = s[i].cos.Add(u.cos)
		s[i].sin = s[i].sin.Add(u.sin)
	}
	return s, true
}

// readTerm reads a product of a power of t, an exponential and one sine or cosine.
func readTerm(product sym.Term) (u term[sym.Expr], ok bool) {
	u.cos = product.Coef
	for _, p := range product.Powers {
		f, args, isCall := p.Base.Call()
		if !isCall {
			u.power = p.Exp
			continue
		}
		slope := args[0].Diff(timeName)
		if p.Exp != 1 || slope.Has(timeName) {
			return u, false
		}
		phase := args[0].Sub(slope.Mul(sym.Symbol(timeName)))
		switch {
		case f == sym.FuncExp && phase.IsZero():
			u.rate = slope
		case f == sym.FuncCos && u.speed.IsZero():
			u.speed = slope
			u.cos = product.Coef.Mul(sym.Cos(phase))
			u.sin = product.Coef.Mul(sym.Sin(phase)).Neg()
		case f == sym.FuncSin && u.speed.IsZero():
			u.speed = slope
			u.cos = product.Coef.Mul(sym.Sin(phase))
			u.sin = product.Coef.Mul(sym.Cos(phase))
		default:
			return u, false
		}
	}
	return u, true
}

// A ballSeries is a series with its constants enclosed.
type ballSeries[T any] struct {
	ar    ball.Arith[T]
	terms []term[T]
}

// encloseSeries encloses a series that has no symbols.
func encloseSeries[T any](ar ball.Arith[T], s series) (ballSeries[T], error) {
	var failed error
	enclose := func(a sym.Expr) T {
		x, err := sign.Enclose(ar, a)
		if err != nil {
			failed = err
		}
		return x
	}
	b := ballSeries[T]{ar: ar}
	for _, u := range s {
		b.terms = append(b.terms, term[T]{u.power, enclose(u.rate), enclose(u.speed), enclose(u.cos), enclose(u.sin)})
	}
	return b, failed
}

// at encloses the values at all times in a ball.
func (b ballSeries[T]) at(t T) T {
	ar := b.ar
	isZero := func(x T) bool {
		s, known := ar.Sign(x)
		return known && s == 0
	}
	sum := ar.Int(0)
	for _, u := range b.terms {
		x := u.cos
		if !isZero(u.speed) {
			angle := ar.Mul(u.speed, t)
			x = ar.Add(ar.Mul(u.cos, ar.Cos(angle)), ar.Mul(u.sin, ar.Sin(angle)))
		}
		if !isZero(u.rate) {
			x = ar.Mul(x, ar.Exp(ar.Mul(u.rate, t)))
		}
		for range u.power {
			x = ar.Mul(x, t)
		}
		sum = ar.Add(sum, x)
	}
	return sum
}
