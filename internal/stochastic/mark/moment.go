package mark

import (
	"fmt"

	"github.com/polyjump/polyjump/sym"
)

// moment returns E[z^k exp(c z)] under the law of m, and the numbers that must
// be positive for it to be finite.
func (m *Mark) moment(k int, c sym.Expr) (value sym.Expr, positive []sym.Expr, err error) {
	a, one := m.Args, sym.Int(1)
	switch m.Law.family {
	case Normal:
		return normalMoment(k, c, a[0], a[1].Mul(a[1])), nil, nil
	case LogNormal:
		if !c.IsZero() {
			return value, nil, fmt.Errorf("E[exp(c*%s)] of a lognormal mark is infinite for c > 0 and has no closed form for c < 0", m.Name)
		}
		return normalMoment(0, sym.Int(int64(k)), a[0], a[1].Mul(a[1])), nil, nil
	case Exponential:
		value, room := gammaMoment(k, c, one, a[0])
		return value, []sym.Expr{room}, nil
	case Gamma:
		value, room := gammaMoment(k, c, a[0], a[1])
		return value, []sym.Expr{room}, nil
	case Uniform:
		return uniformMoment(k, c, a[0], a[1]), nil, nil
	case DoubleExponential:
		for i, weight := range []sym.Expr{a[0], one.Sub(a[0])} {
			if !weight.IsZero() {
				side, room := gammaMoment(k, c, one, a[1+i].Mul(sym.Int(int64(1-2*i))))
				value, positive = value.Add(weight.Mul(side)), append(positive, room)
			}
		}
		return value, positive, nil
	}
	n := len(a) / 2
	terms := make([]sym.Expr, n)
	for i, z := range a[:n] {
		terms[i] = a[n+i].Mul(z.PowInt(k)).Mul(sym.Exp(c.Mul(z)))
	}
	return sym.Sum(terms...), nil, nil
}

// normalMoment tilts the law: exp(c z) moves the mean by c times the variance.
// The moments of a normal law obey m_k = mean m_(k-1) + (k-1) variance m_(k-2).
func normalMoment(k int, c, mean, variance sym.Expr) sym.Expr {
	tilted := mean.Add(c.Mul(variance))
	before, m := sym.Int(0), sym.Int(1)
	for j := range k {
		before, m = m, tilted.Mul(m).Add(sym.Int(int64(j)).Mul(variance).Mul(before))
	}
	return m.Mul(sym.Exp(c.Mul(mean.Add(tilted)).Quo(sym.Int(2))))
}

// gammaMoment differentiates (1 - c scale)^-shape k times in c. It also returns
// 1 - c scale, which must be positive.
func gammaMoment(k int, c, shape, scale sym.Expr) (value, room sym.Expr) {
	room = sym.Int(1).Sub(c.Mul(scale))
	value = scale.Quo(room).PowInt(k)
	if !c.IsZero() {
		value = value.Mul(sym.Pow(room, shape.Neg()))
	}
	for j := range k {
		value = value.Mul(shape.Add(sym.Int(int64(j))))
	}
	return value, room
}

// uniformMoment integrates by parts k times.
func uniformMoment(k int, c, lower, upper sym.Expr) sym.Expr {
	if c.IsZero() {
		terms := make([]sym.Expr, k+1)
		for j := range terms {
			terms[j] = lower.PowInt(j).Mul(upper.PowInt(k - j))
		}
		return sym.Sum(terms...).Quo(sym.Int(int64(k + 1)))
	}
	at := func(z sym.Expr, j int) sym.Expr { return z.PowInt(j).Mul(sym.Exp(c.Mul(z))) }
	if lower.Equal(upper) {
		return at(lower, k)
	}
	var integral sym.Expr
	for j := range k + 1 {
		integral = at(upper, j).Sub(at(lower, j)).Sub(sym.Int(int64(j)).Mul(integral)).Quo(c)
	}
	return integral.Quo(upper.Sub(lower))
}
