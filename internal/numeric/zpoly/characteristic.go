package zpoly

import (
	"context"
	"math/big"
)

// Characteristic returns det(x I - A) for the n by n matrix A stored by rows.
//
// It works modulo enough primes to determine the coefficients. These are sums
// of principal minors, so none exceeds the product over the rows of one plus
// the row's absolute sum. Modulo each prime the matrix is brought to Hessenberg
// form, whose leading minors follow a recurrence, in n³ operations in all (Cohen,
// A Course in Computational Algebraic Number Theory, section 2.2).
func Characteristic(ctx context.Context, n int, a []*big.Int) (Poly, error) {
	bound := big.NewInt(2)
	for i := range n {
		sum := big.NewInt(1)
		for _, x := range a[i*n : (i+1)*n] {
			sum.Add(sum, new(big.Int).Abs(x))
		}
		bound.Mul(bound, sum)
	}
	l := newLift(n + 1)
	for f := range fields() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		h := f.reduce(a...)
		f.hessenberg(n, h)
		l.add(f, f.characteristic(n, h))
		if l.modulus.Cmp(bound) > 0 {
			break
		}
	}
	return l.values, nil
}

// hessenberg clears h below its subdiagonal by similarity transformations.
func (f field) hessenberg(n int, h []uint64) {
	for m := 1; m < n-1; m++ {
		pivot := m
		for pivot < n && h[pivot*n+m-1] == 0 {
			pivot++
		}
		if pivot == n {
			continue
		}
		for k := range n {
			h[m*n+k], h[pivot*n+k] = h[pivot*n+k], h[m*n+k]
		}
		for k := range n {
			h[k*n+m], h[k*n+pivot] = h[k*n+pivot], h[k*n+m]
		}
		inverse := f.inverse(h[m*n+m-1])
		for i := m + 1; i < n; i++ {
			c := f.mul(h[i*n+m-1], inverse)
			f.addMultiple(h[i*n+m-1:], f.neg(c), h[m*n+m-1:(m+1)*n], 1)
			f.addMultiple(h[m:], c, h[i:], n)
		}
	}
}

// characteristic expands each leading minor of x I - h, for a Hessenberg
// matrix h, along its last column.
func (f field) characteristic(n int, h []uint64) []uint64 {
	minors := [][]uint64{{1}}
	for m := range n {
		next := append([]uint64{0}, minors[m]...)
		product := f.neg(1)
		for i := m; i >= 0; i-- {
			f.addMultiple(next, f.mul(product, h[i*n+m]), minors[i], 1)
			if i > 0 {
				product = f.mul(product, h[i*n+i-1])
			}
		}
		minors = append(minors, next)
	}
	return minors[n]
}
