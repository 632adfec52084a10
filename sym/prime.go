package sym

import (
	"math"
	"math/big"
)

// A primePower is a factor of an integer. Its base is a prime, or what is left
// when trial division gives up.
type primePower struct {
	base number
	exp  int
}

// primeFactors splits a positive integer by trial division. What is left is
// recognised as a square or a cube.
func primeFactors(x number) (factors []primePower) {
	bound := int64(1 << 14)
	if x.bitLen() > 512 {
		bound = 1 << 7
	}
	for p := int64(2); p < bound && (x.big != nil || p*p <= x.n); p += 1 + p&1 {
		var exp int
		x, exp = x.remove(p)
		if exp > 0 {
			factors = append(factors, primePower{integer(p), exp})
		}
	}
	if x == one {
		return factors
	}
	exp := 1
	for k := 2; k <= 3; k++ {
		for root, ok := x.root(k); ok; root, ok = x.root(k) {
			x, exp = root, exp*k
		}
	}
	return append(factors, primePower{x, exp})
}

// remove divides the integer x by p as often as it can.
func (x number) remove(p int64) (rest number, count int) {
	if x.big == nil {
		for ; x.n%p == 0; count++ {
			x.n /= p
		}
		return x, count
	}
	n, exp := removePowers(x.big.Num(), big.NewInt(p))
	if exp == 0 {
		return x, 0
	}
	return fromInt(n), exp
}

// removePowers takes out the powers of p^2 first, so that it divides only
// logarithmically often.
func removePowers(n, p *big.Int) (rest *big.Int, count int) {
	if new(big.Int).Rem(n, p).Sign() != 0 {
		return n, 0
	}
	n, count = removePowers(n, new(big.Int).Mul(p, p))
	if q, r := new(big.Int).QuoRem(n, p, new(big.Int)); r.Sign() == 0 {
		return q, 2*count + 1
	}
	return n, 2 * count
}

// root returns the k-th root of a positive integer, if that is an integer.
func (x number) root(k int) (number, bool) {
	if x.big == nil {
		r := integer(int64(math.Round(math.Pow(float64(x.n), 1/float64(k)))))
		return r, r.pow(k) == x
	}
	if x.bitLen() > 1<<17 {
		return x, false
	}
	// Newton's iteration falls to the floor of the root from above.
	n, less := x.big.Num(), big.NewInt(int64(k-1))
	r := new(big.Int).Lsh(big.NewInt(1), uint(n.BitLen()/k+1))
	for {
		next := new(big.Int).Exp(r, less, nil)
		next.Quo(n, next).Add(next, new(big.Int).Mul(r, less)).Quo(next, big.NewInt(int64(k)))
		if next.Cmp(r) >= 0 {
			return fromInt(r), fromInt(r).pow(k).compare(x) == 0
		}
		r = next
	}
}
