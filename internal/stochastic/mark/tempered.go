package mark

import (
	"math"
	"math/big"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// For the density C exp(-M z)/z^(1+Y) on z > 0, the derivatives of the exponent from the
// second on are C Γ(k - Y) (M - c)^(Y-k). Integrating twice from c = 0 gives
//
//	ψ(c) = C Γ(-Y) ((M - c)^Y - M^Y + c Y M^(Y-1)),
//
// which is 0 times infinity at Y = 0 and at Y = 1. With l = log(1 - c/M) and the relative
// exponential E(x) = (exp(x) - 1)/x, it is the same as
//
//	ψ(c)  = C Γ(2 - Y) M^Y l (exp(l) E((Y - 1) l) - E(Y l)),
//	ψ'(c) = -C Γ(2 - Y) M^(Y-1) l E((Y - 1) l),
//
// and these hold for all Y < 2. Without the compensator, ψ(c) = -C Γ(1 - Y) M^Y l E(Y l).

// TemperedStable is the family of the measures C exp(-M z)/z^(1+Y) on z > 0, and CGMY adds
// their mirror images with G for M. See Carr, Geman, Madan and Yor, "The fine structure of
// asset returns: an empirical investigation", Journal of Business 75 (2002).
var (
	TemperedStable = register(temperedFamily{})
	CGMY           = register(temperedFamily{twoSided: true})
)

// A temperedFamily has C for its first argument, and M and Y for its last two.
type temperedFamily struct{ twoSided bool }

func (f temperedFamily) Syntax() Syntax {
	if f.twoSided {
		return Syntax{Name: "cgmy", Params: []string{"C", "G", "M", "Y"}}
	}
	return Syntax{Name: "tempered_stable", Params: []string{"C", "M", "Y"}}
}

func (f temperedFamily) Support(args []sym.Expr) Support {
	switch {
	case args[0].IsZero():
		return only(sym.Int(0))
	case f.twoSided:
		return Support{}
	}
	return positiveNumbers()
}

func (f temperedFamily) conditions(args []*dag.Node) []condition {
	last := len(args) - 1
	conditions := []condition{nonNegative(args[0], "its C")}
	if f.twoSided {
		conditions = append(conditions, positive(args[1], "its G"))
	}
	return append(conditions, positive(args[last-1], "its M"),
		condition{dag.Sub(dag.Int(2), args[last]), dag.IsPositive, args[last], "its Y, %s, is not below 2"})
}

func (temperedFamily) index(args []sym.Expr) sym.Expr { return args[len(args)-1] }

func (f temperedFamily) drift(args []sym.Expr) sym.Expr {
	power := f.index(args).Sub(sym.Int(1))
	sum := sym.Pow(args[len(args)-2], power)
	if f.twoSided {
		sum = sum.Sub(sym.Pow(args[1], power))
	}
	return args[0].Mul(sym.Gamma(power.Neg())).Mul(sum)
}

func (f temperedFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	y := f.index(z.Args)
	m := temperedMoment(k, c, z.Args[len(z.Args)-2], y)
	if f.twoSided {
		below := temperedMoment(k, c.Neg(), z.Args[1], y)
		m.value = m.value.Add(below.value.Mul(sym.Int(-1).PowInt(k)))
		m.positive = append(m.positive, below.positive...)
	}
	m.value = m.value.Mul(z.Args[0])
	if k == 0 {
		m.value = m.value.Add(sym.Int(1))
	}
	return m, nil
}

// temperedMoment returns the k-th derivative of ψ for C = 1.
func temperedMoment(k int, c, rate, y sym.Expr) moment {
	one, order := sym.Int(1), sym.Int(int64(k))
	base := rate.Sub(c)
	var m moment
	if !c.IsZero() {
		m.positive = []sym.Expr{base}
	}
	index, constant := y.Rat()
	regular := constant && index.Sign() != 0 && index.Cmp(big.NewRat(1, 1)) != 0
	switch {
	case k >= 2:
		m.value = sym.Gamma(order.Sub(y)).Mul(sym.Pow(base, y)).Quo(base.PowInt(k))
	case c.IsZero():
	case regular && k == 1:
		m.value = sym.Gamma(one.Sub(y)).Mul(sym.Pow(base, y.Sub(one)).Sub(sym.Pow(rate, y.Sub(one))))
	case regular:
		tangent := sym.Pow(rate, y).Mul(one.Sub(c.Mul(y).Quo(rate)))
		m.value = sym.Gamma(y.Neg()).Mul(sym.Pow(base, y).Sub(tangent))
	default:
		log := sym.Log(base).Sub(sym.Log(rate))
		// quotient returns ((1 - c/M)^p - 1)/p.
		quotient := func(p sym.Expr) sym.Expr {
			if _, constant := p.Rat(); constant && !p.IsZero() {
				return sym.Pow(base.Quo(rate), p).Sub(one).Quo(p)
			}
			return log.Mul(sym.Exprel(1, p.Mul(log)))
		}
		m.value = quotient(y.Sub(one)).Neg()
		if k == 0 {
			m.value = base.Mul(quotient(y.Sub(one))).Sub(rate.Mul(quotient(y)))
		}
		m.value = m.value.Mul(sym.Gamma(sym.Int(2).Sub(y))).Mul(sym.Pow(rate, y)).Quo(rate)
	}
	return m
}

func (f temperedFamily) distribution(args []float64) Distribution {
	last := len(args) - 1
	t := &tempered{scale: args[0], rates: [2]float64{math.Inf(1), args[last-1]}, index: args[last]}
	if f.twoSided {
		t.rates[0] = args[1]
	}
	switch {
	case t.scale < 0 || min(t.rates[0], t.rates[1]) <= 0 || t.index >= 2:
		return nil
	case t.scale == 0:
		return pointMass(0)
	}
	m := newMeasure(t, t.index, [2]float64{1 / t.rates[0], 1 / t.rates[1]})
	t.compensated = m.Compensated
	order := 1.0
	if m.Compensated {
		order = 2
	}
	for side, rate := range t.rates {
		if math.IsInf(rate, 1) {
			continue
		}
		t.factors[side] = t.scale * math.Gamma(order-t.index) * math.Pow(rate, t.index)
		if !m.Compensated {
			m.Drift += float64(2*side-1) * t.factors[side] / rate
		}
	}
	return m
}

type tempered struct {
	scale, index float64
	rates        [2]float64 // G and M; the first is infinite if there are no jumps down
	compensated  bool
	factors      [2]float64 // C Γ(2 - Y) M^Y, or without a compensator C Γ(1 - Y) M^Y
}

func (t *tempered) Weight(z float64) float64 {
	rate := t.rates[1]
	if z < 0 {
		rate, z = t.rates[0], -z
	}
	return t.scale * math.Exp(-rate*z-t.index*math.Log(z))
}

func (t *tempered) derivative(k int, c complex128) (sum complex128, size float64) {
	for side, rate := range t.rates {
		if math.IsInf(rate, 1) {
			continue
		}
		sign := float64(2*side - 1)
		value, rounding := t.oneSide(k, complex(sign*real(c)/rate, sign*imag(c)/rate))
		factor := t.factors[side]
		for range k {
			factor *= sign / rate
		}
		sum += cplx.Scale(factor, value)
		size += math.Abs(factor) * rounding
	}
	return sum, size
}

// oneSide returns the k-th derivative in w = c/M of the exponent of one side over its
// factor, and the size against which that is rounded.
func (t *tempered) oneSide(k int, w complex128) (complex128, float64) {
	y := t.index
	if real(w) > 1 || real(w) == 1 && y <= float64(k) {
		return 0, math.Inf(1)
	}
	if w == 1 {
		return complex(1/(y-float64(k)), 0), 2 / (y - float64(k))
	}
	l := log1p(-w)
	// A rounding of l or of w is magnified by an exponential, or by the nearness of the edge.
	magnified := 1 + (math.Abs(y)+float64(k))*cplx.Norm(l)
	edge := cplx.Norm(w) * math.Exp((y-float64(k+1))*real(l))
	var value complex128
	switch {
	case k == 0 && t.compensated:
		first, second := (1-w)*powerQuotient(y-1, l), powerQuotient(y, l)
		return first - second, magnified * (cplx.Norm(first) + cplx.Norm(second))
	case k == 0:
		value = -powerQuotient(y, l)
	case k == 1 && t.compensated:
		value = -powerQuotient(y-1, l)
	default:
		value = cmplx.Exp(cplx.Scale(y-float64(k), l))
		for j := k - 1; j >= 2 || j == 1 && !t.compensated; j-- {
			value = cplx.Scale(float64(j)-y, value)
		}
	}
	return value, magnified*cplx.Norm(value) + edge
}

// powerQuotient returns (exp(p l) - 1)/p, which is l for p = 0.
func powerQuotient(p float64, l complex128) complex128 {
	if math.Abs(p) < 0x1p-80 {
		return l
	}
	x, y := p*real(l), p*imag(l)
	sin, cos := math.Sincos(y / 2)
	grown := math.Expm1(x)
	return complex((grown-2*sin*sin*(grown+1))/p, 2*sin*cos*(grown+1)/p)
}
