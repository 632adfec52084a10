package collocation

import (
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A matrix is zero outside square blocks on its diagonal, each of which shares a corner
// with the next. Elimination in the natural order keeps that shape.
type matrix struct {
	rows    []span
	entries []complex128
}

// A span is the columns first to last of a row, which are stored from an offset on.
type span struct{ first, last, offset int }

// reset makes a matrix zero, with n rows and with corners that are band apart.
func (a *matrix) reset(n, band int) {
	a.rows = a.rows[:0]
	size := 0
	for i := range n {
		s := span{max(i-1, 0) / band * band, min((i/band+1)*band, n-1), size}
		a.rows = append(a.rows, s)
		size += s.last - s.first + 1
	}
	a.entries = slices.Grow(a.entries[:0], size)[:size]
	clear(a.entries)
}

// row returns the stored part of a row, and its first column.
func (a *matrix) row(i int) ([]complex128, int) {
	s := a.rows[i]
	return a.entries[s.offset : s.offset+s.last-s.first+1], s.first
}

// factor sets lu to the triangular factors of shift - a, with the reciprocals of the pivots
// on the diagonal. The shifts keep the numerical range away from 0, so rows are not swapped.
func (lu *matrix) factor(a *matrix, shift complex128) {
	lu.rows = a.rows
	lu.entries = slices.Grow(lu.entries[:0], len(a.entries))[:len(a.entries)]
	for k, entry := range a.entries {
		lu.entries[k] = -entry
	}
	for k, s := range lu.rows {
		row, _ := lu.row(k)
		pivot := row[k-s.first] + shift
		inverse := cplx.Scale(1/(real(pivot)*real(pivot)+imag(pivot)*imag(pivot)), cmplx.Conj(pivot))
		row[k-s.first] = inverse
		right := row[k-s.first+1:]
		for _, below := range lu.rows[k+1 : s.last+1] {
			at := below.offset + k - below.first
			multiple := lu.entries[at] * inverse
			lu.entries[at] = multiple
			target := lu.entries[at+1:][:len(right)]
			for j, entry := range right {
				target[j] -= multiple * entry
			}
		}
	}
}

// solve sets x to the solution for the right side b, given the factors.
func (lu *matrix) solve(x, b []complex128) {
	for i, s := range lu.rows {
		x[i] = b[i] - dot(lu.entries[s.offset:], x[s.first:i])
	}
	for i, s := range slices.Backward(lu.rows) {
		diagonal := s.offset + i - s.first
		x[i] = (x[i] - dot(lu.entries[diagonal+1:], x[i+1:s.last+1])) * lu.entries[diagonal]
	}
}

func dot(a, x []complex128) (sum complex128) {
	a = a[:len(x)]
	for j, value := range x {
		sum += a[j] * value
	}
	return sum
}

// A pade is the Padé approximant of exp(z) whose denominator has one degree more than its
// numerator, as the product of factors constant + residue/(pole - z). It is at most 1 on the
// left half-plane and vanishes at infinity, so it damps what the steps cannot resolve.
type pade []struct{ pole, constant, residue complex128 }

// newPade returns the approximant with n poles, whose order is 2n - 1.
func newPade(n int) pade {
	zeros, poles := padeRoots(n-1, n), padeRoots(n, n-1)
	r := make(pade, n)
	for k := range r {
		pole := -poles[k]
		r[k].pole = pole
		r[k].residue = pole
		if k < len(zeros) {
			r[k].constant = pole / zeros[k]
			r[k].residue = r[k].constant * (zeros[k] - pole)
		}
	}
	return r
}

// padeRoots returns the zeros of the numerator of a degree, for a denominator of another,
// by the simultaneous iteration of Weierstrass.
func padeRoots(degree, other int) []complex128 {
	monic := slices.Repeat([]float64{1}, degree+1) // whole numbers, and so exact
	for k := degree - 1; k >= 0; k-- {
		monic[k] = monic[k+1] * float64((k+1)*(degree+other-k)) / float64(degree-k)
	}
	roots := make([]complex128, degree)
	for k := range roots {
		roots[k] = cmplx.Rect(float64(degree+other), 1.7+3*float64(k)/float64(degree))
	}
	for range 60 {
		for k, z := range roots {
			var value complex128
			for _, c := range slices.Backward(monic) {
				value = value*z + complex(c, 0)
			}
			for j, w := range roots {
				if j != k {
					value /= z - w
				}
			}
			roots[k] -= value
		}
	}
	return roots
}

// A stepper holds the storage for exponentials of matrices.
type stepper struct {
	factors []matrix
	x       []complex128
	work    float64 // complex multiplications so far
}

// advance multiplies f by r(a - shift), so many times.
func (s *stepper) advance(f []complex128, r pade, a *matrix, shift complex128, times int) {
	for len(s.factors) < len(r) {
		s.factors = append(s.factors, matrix{})
	}
	s.x = slices.Grow(s.x[:0], len(f))[:len(f)]
	for k, part := range r {
		s.factors[k].factor(a, part.pole+shift)
	}
	for range times {
		for k, part := range r {
			s.factors[k].solve(s.x, f)
			for i, x := range s.x {
				f[i] = part.constant*f[i] + part.residue*x
			}
		}
	}
	s.work += float64(len(r)*len(a.entries)) * (float64(a.rows[0].last)/3 + 2 + 1.5*float64(times))
}
