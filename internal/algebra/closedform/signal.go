package closedform

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/sym"
)

// A rate numbers a distinct eigenvalue.
type rate int

// A signal is an exponential polynomial: signal[r][k] is the coefficient of
// t^k exp(r t). No list is empty or ends in zero.
type signal map[rate][]sym.Expr

func (y signal) set(r rate, c []sym.Expr) {
	for len(c) > 0 && c[len(c)-1].IsZero() {
		c = c[:len(c)-1]
	}
	if y[r] = c; len(c) == 0 {
		delete(y, r)
	}
}

// combine returns the sum of y[e.Col] times e.Value over the entries of a row.
func combine(row []spectrum.Entry, y []signal) signal {
	terms := map[rate][][]sym.Expr{}
	for _, e := range row {
		for r, c := range y[e.Col] {
			for k, x := range c {
				if k == len(terms[r]) {
					terms[r] = append(terms[r], nil)
				}
				terms[r][k] = append(terms[r][k], e.Value.Mul(x))
			}
		}
	}
	sum := signal{}
	for r, lists := range terms {
		c := make([]sym.Expr, len(lists))
		for k, list := range lists {
			c[k] = sym.Sum(list...)
		}
		sum.set(r, c)
	}
	return sum
}

// A calculus solves scalar equations in signals.
type calculus struct {
	rates    []spectrum.Root
	inverses map[[2]rate]sym.Expr // 1/(first - second)
	assumed  []Assumption
}

func (c *calculus) rate(x spectrum.Root) rate {
	i := slices.IndexFunc(c.rates, func(y spectrum.Root) bool { return x.Re.Equal(y.Re) && x.Im.Equal(y.Im) })
	if i < 0 {
		i, c.rates = len(c.rates), append(c.rates, x)
	}
	return rate(i)
}

// inverse returns 1/(mu - lambda), with a real denominator, and assumes that
// this is not zero.
func (c *calculus) inverse(mu, lambda rate) sym.Expr {
	x, ok := c.inverses[[2]rate{mu, lambda}]
	if ok {
		return x
	}
	re, im := c.rates[mu].Re.Sub(c.rates[lambda].Re), c.rates[mu].Im.Sub(c.rates[lambda].Im)
	switch {
	case im.IsZero():
		x = sym.Int(1).Quo(re)
	case re.IsZero():
		x = sym.I().Neg().Quo(im)
	default:
		x = re.Sub(im.Mul(sym.I())).Quo(re.Mul(re).Add(im.Mul(im)))
	}
	c.inverses[[2]rate{mu, lambda}] = x
	c.assumed = append(c.assumed, sign.Denominators(x)...)
	return x
}

// solve returns the y with y' = lambda y + f and y(0) = start. A part
// q(t) exp(mu t) of f gives p(t) exp(mu t), where p' + (mu - lambda) p = q.
func (c *calculus) solve(lambda rate, f signal, start sym.Expr) signal {
	y, constant := signal{}, []sym.Expr{start}
	for _, mu := range slices.Sorted(maps.Keys(f)) {
		if mu == lambda {
			continue
		}
		q, inverse := f[mu], c.inverse(mu, lambda)
		p := make([]sym.Expr, len(q)+1)
		for k := len(q) - 1; k >= 0; k-- {
			p[k] = q[k].Sub(p[k+1].Mul(sym.Int(int64(k + 1)))).Mul(inverse)
		}
		y.set(mu, p)
		constant = append(constant, p[0].Neg())
	}
	p := []sym.Expr{sym.Sum(constant...)}
	for k, q := range f[lambda] {
		p = append(p, q.Quo(sym.Int(int64(k+1))))
	}
	y.set(lambda, p)
	return y
}

// at evaluates signals at t. The imaginary parts of conjugate rates cancel.
func (c *calculus) at(t sym.Expr) func(signal) sym.Expr {
	waves := make([]sym.Expr, len(c.rates))
	for r, x := range c.rates {
		angle := x.Im.Mul(t)
		waves[r] = sym.Exp(x.Re.Mul(t)).Mul(sym.Cos(angle).Add(sym.I().Mul(sym.Sin(angle))))
	}
	return func(y signal) sym.Expr {
		var terms []sym.Expr
		for _, r := range slices.Sorted(maps.Keys(y)) {
			wave := waves[r]
			for _, x := range y[r] {
				terms, wave = append(terms, x.Mul(wave)), wave.Mul(t)
			}
		}
		return sym.Sum(terms...)
	}
}
