package ballode

// An expansion holds the Taylor coefficients in σ of a program's functions, where the
// program's variable is origin + step*σ. If the origin is a wide ball, each coefficient
// holds those at all its points.
type expansion[T any] struct {
	*Program[T]
	origin, step T
	orders       int   // how many coefficients are known
	coefs        [][]T // by function; those past its degree are left out
	// partners has the cosine of a sine, the sine of a cosine, and else the one coefficient 1/a_0.
	partners [][]T
	integers []T
	work     float64
}

func newExpansion[T any](p *Program[T]) *expansion[T] {
	return &expansion[T]{Program: p, coefs: make([][]T, p.Len()), partners: make([][]T, p.Len())}
}

// restart forgets the coefficients of all functions that are not constant.
func (e *expansion[T]) restart(origin, step T) {
	e.origin = origin
	e.step = step
	e.orders = 0
	for f, in := range e.code {
		if in.degree > 0 {
			e.coefs[f] = e.coefs[f][:0]
			e.partners[f] = e.partners[f][:0]
		}
	}
}

// at returns a coefficient that is known.
func (e *expansion[T]) at(f Func, k int) (x T) {
	if k < len(e.coefs[f]) {
		return e.coefs[f][k]
	}
	return x
}

// extend computes the coefficients up to an order.
func (e *expansion[T]) extend(order int) {
	for ; e.orders <= order; e.orders++ {
		k := e.orders
		if len(e.integers) == k {
			e.integers = append(e.integers, e.ar.Int(int64(k)))
		}
		for f := range e.code {
			switch in := &e.code[f]; {
			case k > in.degree || k < len(e.coefs[f]):
			case k == 0:
				e.coefs[f] = append(e.coefs[f], e.first(f, in))
			default:
				e.coefs[f] = append(e.coefs[f], e.later(f, in, k))
			}
		}
	}
}

// undefined returns the first function whose last coefficient is not finite, or -1.
func (e *expansion[T]) undefined() Func {
	for f, coefs := range e.coefs {
		if !e.ar.Finite(coefs[len(coefs)-1]) || !e.ar.Finite(coefs[0]) {
			return Func(f)
		}
	}
	return -1
}

// functionWork weighs a function such as exp against a multiply-add.
const functionWork = 20

// first returns a function's value.
func (e *expansion[T]) first(f int, in *instruction[T]) T {
	ar := e.ar
	switch in.op {
	case opConstant:
		return in.value
	case opLine:
		value, slope := in.atEnd(ar, 0)
		return ar.Add(value, ar.Mul(slope, e.origin))
	case opAdd:
		return ar.Add(e.at(in.a, 0), e.at(in.b, 0))
	case opMul:
		return ar.Mul(e.at(in.a, 0), e.at(in.b, 0))
	}
	e.work += functionWork
	a := e.at(in.a, 0)
	switch in.op {
	case opExp:
		return ar.Exp(a)
	case opSin:
		e.partners[f] = append(e.partners[f], ar.Cos(a))
		return ar.Sin(a)
	case opCos:
		e.partners[f] = append(e.partners[f], ar.Sin(a))
		return ar.Cos(a)
	case opNormalCDF:
		return ar.NormalCDF(a)
	case opNonZero, opPositive:
		if admits(ar, in.op, a) {
			return ar.Int(0)
		}
		return undefined(ar)
	}
	inverse := ar.Quo(ar.Int(1), a)
	e.partners[f] = append(e.partners[f], inverse)
	switch in.op {
	case opInverse:
		return inverse
	case opLog:
		return ar.Log(a)
	}
	return ar.Exp(ar.Mul(in.value, ar.Log(a)))
}

// later returns the coefficient k > 0 of y = f(a). Each recurrence compares coefficients in
// a differential equation: y' = a' y for the exponential, a y' = a' for the logarithm, and
// a y' = p a' y for the power p.
func (e *expansion[T]) later(f int, in *instruction[T], k int) T {
	ar := e.ar
	a, y := e.coefs[in.a], e.coefs[f]
	switch in.op {
	case opLine:
		_, slope := in.atEnd(ar, 0)
		return ar.Mul(slope, e.step)
	case opAdd:
		return ar.Add(e.at(in.a, k), e.at(in.b, k))
	case opMul:
		return e.product(a, e.coefs[in.b], k)
	case opInverse:
		return ar.Neg(ar.Mul(e.product(a, y, k), y[0]))
	case opPower:
		return ar.Mul(ar.Sub(ar.Mul(ar.Add(in.value, ar.Int(1)), e.integral(a, y, k)), e.product(a, y, k)), e.partners[f][0])
	case opExp:
		return e.integral(a, y, k)
	case opLog:
		return ar.Mul(ar.Sub(e.at(in.a, k), e.integral(y, a, k)), e.partners[f][0])
	case opSin:
		e.partners[f] = append(e.partners[f], ar.Neg(e.integral(a, y, k)))
		return e.integral(a, e.partners[f], k)
	case opCos:
		e.partners[f] = append(e.partners[f], e.integral(a, y, k))
		return ar.Neg(e.integral(a, e.partners[f], k))
	case opNormalCDF:
		return e.integral(a, e.coefs[in.b], k)
	}
	return ar.Int(0)
}

// product returns the coefficient k of a*b. Coefficients that are left out count as zero.
func (e *expansion[T]) product(a, b []T, k int) (sum T) {
	for j := max(0, k-len(b)+1); j <= min(k, len(a)-1); j++ {
		sum = e.ar.Add(sum, e.ar.Mul(a[j], b[k-j]))
		e.work += 2
	}
	return sum
}

// integral returns the coefficient k of the integral of a'*b.
func (e *expansion[T]) integral(a, b []T, k int) (sum T) {
	for j := max(1, k-len(b)+1); j <= min(k, len(a)-1); j++ {
		sum = e.ar.Add(sum, e.ar.Mul(e.ar.Mul(e.integers[j], a[j]), b[k-j]))
		e.work += 3
	}
	return e.ar.Quo(sum, e.integers[k])
}
