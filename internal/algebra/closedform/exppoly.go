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

// An expPoly is an exponential polynomial: expPoly[r][k] is the coefficient of
// t^k exp(r t). No list is empty or ends in zero.
type expPoly map[rate][]sym.Expr

func (y expPoly) set(r rate, c []sym.Expr) {
	for len(c) > 0 && c[len(c)-1].IsZero() {
		c = c[:len(c)-1]
	}
	y[r] = c
	if len(c) == 0 {
		delete(y, r)
	}
}

// combine returns the sum of y[e.Col] times e.Value over the entries of a row.
func combine(row []spectrum.Entry, y []expPoly) expPoly {
	type products struct{ values, coefficients []sym.Expr }
	terms := map[rate][]products{}
	for _, e := range row {
		for r, c := range y[e.Col] {
			for k, x := range c {
				if k == len(terms[r]) {
					terms[r] = append(terms[r], products{})
				}
				p := &terms[r][k]
				p.values = append(p.values, e.Value)
				p.coefficients = append(p.coefficients, x)
			}
		}
	}
	sum := expPoly{}
	for r, lists := range terms {
		c := make([]sym.Expr, len(lists))
		for k, p := range lists {
			c[k] = sym.Dot(p.values, p.coefficients)
		}
		sum.set(r, c)
	}
	return sum
}

// A scalarSolver solves scalar equations in exponential polynomials.
type scalarSolver struct {
	rates    []spectrum.Root
	inverses map[[2]rate]sym.Expr // 1/(first - second)
	assumed  []Assumption
}

func (c *scalarSolver) rate(x spectrum.Root) rate {
	i := slices.IndexFunc(c.rates, func(y spectrum.Root) bool { return x.Re.Equal(y.Re) && x.Im.Equal(y.Im) })
	if i < 0 {
		i = len(c.rates)
		c.rates = append(c.rates, x)
	}
	return rate(i)
}

// inverse returns 1/(mu - lambda), with a real denominator, and assumes that
// this is not zero.
func (c *scalarSolver) inverse(mu, lambda rate) sym.Expr {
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
func (c *scalarSolver) solve(lambda rate, f expPoly, start sym.Expr) expPoly {
	y := expPoly{}
	signs, constant := []sym.Expr{sym.Int(1)}, []sym.Expr{start}
	for _, mu := range slices.Sorted(maps.Keys(f)) {
		if mu == lambda {
			continue
		}
		q, inverse := f[mu], c.inverse(mu, lambda)
		p := make([]sym.Expr, len(q)+1)
		for k := len(q) - 1; k >= 0; k-- {
			p[k] = sym.Dot([]sym.Expr{q[k], p[k+1]}, []sym.Expr{sym.Int(1), sym.Int(int64(-k - 1))}).Mul(inverse)
		}
		y.set(mu, p)
		signs = append(signs, sym.Int(-1))
		constant = append(constant, p[0])
	}
	p := []sym.Expr{sym.Dot(signs, constant)}
	for k, q := range f[lambda] {
		p = append(p, q.Quo(sym.Int(int64(k+1))))
	}
	y.set(lambda, p)
	return y
}

// at evaluates exponential polynomials at t. The imaginary parts of conjugate rates cancel.
func (c *scalarSolver) at(t sym.Expr) func(expPoly) sym.Expr {
	waves := make([]sym.Expr, len(c.rates))
	for r, x := range c.rates {
		angle := x.Im.Mul(t)
		waves[r] = sym.Exp(x.Re.Mul(t)).Mul(sym.Cos(angle).Add(sym.I().Mul(sym.Sin(angle))))
	}
	return func(y expPoly) sym.Expr {
		var terms []sym.Expr
		for _, r := range slices.Sorted(maps.Keys(y)) {
			powers := []sym.Expr{waves[r]}
			for k := range len(y[r]) - 1 {
				powers = append(powers, powers[k].Mul(t))
			}
			terms = append(terms, sym.Dot(y[r], powers))
		}
		return sym.Sum(terms...)
	}
}
