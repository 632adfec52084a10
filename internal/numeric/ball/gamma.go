package ball

import (
	"math"
	"math/big"
)

// The gamma function and the derivatives of its logarithm come from Stirling's series,
//
//	log Γ(z) ~ (z - 1/2) log z - z + log(2π)/2 + Σ B_2k z^(1-2k)/(2k (2k - 1)),
//
// with the Bernoulli numbers B. For a positive z, what this series or a derivative of it
// leaves out is less than its next term. Γ(x + 1) = x Γ(x) first moves the argument to
// where the terms get small enough. The Bernoulli numbers come from the tangent numbers,
// whose recurrence has no subtraction: see Brent and Harvey, "Fast computation of
// Bernoulli, tangent and secant numbers" (2011).

// lowestGamma is the argument below which the gamma function is not computed.
const lowestGamma = -1 << 12

// seriesBits returns the bits that Stirling's series is summed for. Its cost grows with their
// cube, so past the bound, which is over 1200 digits, more precision does not narrow a result.
func seriesBits[T any](ar Arith[T]) int { return int(min(ar.Prec(), 1<<12)) }

// Gamma returns Γ(x).
func Gamma[T any](ar Arith[T], x T) T {
	product := ar.Int(1)
	z, ok := raise(ar, x, 0, func(y T) { product = ar.Mul(product, y) })
	if !ok {
		return ar.Float(0, math.Inf(1))
	}
	half := ar.Float(0.5, 0)
	log := ar.Sub(ar.Mul(ar.Sub(z, half), ar.Log(z)), z)
	log = ar.Add(log, ar.Mul(half, ar.Log(ar.Mul(ar.Int(2), ar.Pi()))))
	return ar.Quo(ar.Exp(ar.Add(log, stirlingSum(ar, z, 0))), product)
}

// Polygamma returns the derivative of order n + 1 of log Γ at x, for n ≥ 0.
func Polygamma[T any](ar Arith[T], n int, x T) T {
	// All is summed with the sign (-1)^(n+1) taken out.
	var sum T
	z, ok := raise(ar, x, n, func(y T) { sum = ar.Add(sum, factorialOver(ar, n, y, n+1)) })
	if !ok {
		return ar.Float(0, math.Inf(1))
	}
	if n == 0 {
		sum = ar.Sub(sum, ar.Log(z))
	} else {
		sum = ar.Add(sum, factorialOver(ar, n-1, z, n))
	}
	sum = ar.Add(sum, ar.Mul(ar.Float(0.5, 0), factorialOver(ar, n, z, n+1)))
	sum = ar.Add(sum, stirlingSum(ar, z, n+1))
	if n%2 == 0 {
		return ar.Neg(sum)
	}
	return sum
}

// raise adds 1 to x until Stirling's series serves for n derivatives, and visits the
// numbers that it passes. It reports whether x is within reach.
func raise[T any](ar Arith[T], x T, n int, visit func(T)) (T, bool) {
	mid, rad := ar.Approx(x)
	if !(mid-rad > lowestGamma) {
		return x, false
	}
	steps := int64(max(float64(seriesBits(ar)/4)+float64(2*n+1)-mid, 0))
	for k := range steps {
		visit(ar.Add(x, ar.Int(k)))
	}
	z := ar.Add(x, ar.Int(steps))
	sign, known := ar.Sign(z)
	return z, known && sign > 0
}

// factorialOver returns n!/z^power.
func factorialOver[T any](ar Arith[T], n int, z T, power int) T {
	value := ar.Int(1)
	for k := 2; k <= n; k++ {
		value = ar.Mul(value, ar.Int(int64(k)))
	}
	for range power {
		value = ar.Quo(value, z)
	}
	return value
}

// stirlingSum returns the sum over k ≥ 1 of B_2k (2k + n - 2)!/(2k)! z^(1-2k-n), which is
// (-1)^n times the n-th derivative of the last part of Stirling's series.
func stirlingSum[T any](ar Arith[T], z T, n int) (sum T) {
	tangent := tangentNumbers(seriesBits(ar)/6 + 2)
	one, four := ar.Int(1), ar.Int(4)
	ratio := ar.Quo(ar.Int(-1), ar.Mul(z, z))
	weight := ar.Quo(factorialOver(ar, n, z, n+1), ar.Int(2)) // all but B_2k, with its sign
	power := four
	for i := range tangent {
		k, t := int64(i+1), ar.Rat(new(big.Rat).SetInt(&tangent[i]))
		bernoulli := ar.Quo(ar.Mul(ar.Int(2*k), t), ar.Mul(power, ar.Sub(power, one)))
		term := ar.Mul(weight, bernoulli)
		if i == len(tangent)-1 {
			term = ar.Mul(term, ar.Float(0, 1))
		}
		sum = ar.Add(sum, term)
		top := 2*k + int64(n)
		weight = ar.Quo(ar.Mul(ar.Mul(weight, ratio), ar.Int((top-1)*top)), ar.Int((2*k+1)*(2*k+2)))
		power = ar.Mul(power, four)
	}
	return sum
}

// tangentNumbers returns the first n of 1, 2, 16, 272, ...
func tangentNumbers(n int) []big.Int {
	t := make([]big.Int, n)
	var factor, earlier, own big.Int
	t[0].SetInt64(1)
	for k := 1; k < n; k++ {
		t[k].Mul(factor.SetInt64(int64(k)), &t[k-1])
	}
	for k := 1; k < n; k++ {
		for j := k; j < n; j++ {
			earlier.Mul(factor.SetInt64(int64(j-k)), &t[j-1])
			own.Mul(factor.SetInt64(int64(j-k+2)), &t[j])
			t[j].Add(&earlier, &own)
		}
	}
	return t
}

// Exprel returns the relative exponential of order n ≥ 1, which is what the series of
// exp(x) has from x^n on, divided by that first term:
//
//	1 + x/(n + 1) + x²/((n + 1)(n + 2)) + ...
//
// For n = 1 that is (exp(x) - 1)/x, without the gap at 0.
func Exprel[T any](ar Arith[T], n int, x T) T {
	mid, rad := ar.Approx(x)
	size := math.Abs(mid) + rad
	if !(size < float64(n+1)/2) {
		value := ar.Exp(x)
		for k := range n {
			value = ar.Quo(ar.Mul(ar.Int(int64(k+1)), ar.Sub(value, ar.Int(1))), x)
		}
		return value
	}
	// Each term is less than half the one before, so all that follow one are less than it.
	sum, term := ar.Int(1), ar.Int(1)
	for k, bits := n+1, 0.0; bits < float64(ar.Prec()+2); k++ {
		term = ar.Quo(ar.Mul(term, x), ar.Int(int64(k)))
		sum = ar.Add(sum, term)
		bits -= math.Log2(size / float64(k))
	}
	return ar.Add(sum, ar.Mul(term, ar.Float(0, 1)))
}
