package fourier

import (
	"math"

	"github.com/polyjump/polyjump/density/internal/moments"
	"github.com/polyjump/polyjump/internal/numeric/dd"
)

const maxDegree = moments.Max / 2

// A series holds the Taylor coefficients of K(z)/z².
type series struct {
	n      int // the order of the moments behind it
	c      [moments.Max - 1]dd.Float
	radius [moments.Max - 1]float64 // to first order
}

// inverseFactorials holds 1/k!.
var inverseFactorials = func() (f [moments.Max + 1]dd.Float) {
	f[0].Hi = 1
	for k := 1; k < len(f); k++ {
		f[k] = f[k-1].Quo(dd.Float{Hi: float64(k)})
	}
	return f
}()

// set takes the logarithm of M(z) = Σ m[k] z^k/k! by M' = K' M. It reports
// whether the moments are those of a normal law as far as their radii tell.
func (s *series) set(m *moments.Sequence) (normal bool) {
	var a, slope [moments.Max + 1]dd.Float
	s.n, normal = m.N, true
	var radius [moments.Max + 1]float64 // of a
	for k := 2; k <= m.N; k++ {
		a[k] = m.M[k].Mul(inverseFactorials[k])
		slope[k] = a[k].Scale(float64(k))
		for j := 2; j <= k-2; j++ {
			slope[k] = slope[k].Sub(slope[j].Mul(a[k-j]))
		}
		s.c[k-2] = slope[k].Quo(dd.Float{Hi: float64(k)})
		radius[k] = m.Radius[k]*inverseFactorials[k].Hi + 16*dd.Unit*math.Abs(a[k].Hi)
		s.radius[k-2] = radius[k]
		for j := 2; j <= k-2; j++ {
			s.radius[k-2] += radius[j] * math.Abs(a[k-j].Hi)
		}
		normal = normal && (k == 2 || math.Abs(s.c[k-2].Hi) <= 2*s.radius[k-2])
	}
	return normal
}

// An approximant is K(z) ≈ z² P(z)/Q(z), with Q(0) = 1.
type approximant struct {
	order  int // the number of moments that it matches
	degree int // of P or Q, whichever is higher
	pq     [maxDegree + 1][2]float64
}

// A system is storage for the equations of a denominator.
type system [maxDegree][maxDegree + 1]dd.Float

// pade sets a to the approximant with degrees l and m. The coefficients of Q
// solve Σ q[j] c[i-j] = 0 for l < i ≤ l+m. Elimination with complete pivoting
// stops when the rest is rounding, so a singular table, as of a rational K,
// gives a valid approximant of lower degree.
func (s *series) pade(a *approximant, l, m int, rows *system) {
	// Scale z by a power of two that levels the coefficients.
	unit := 1.0
	if last := l + m; m > 2 {
		if size := math.Abs(s.c[last].Hi) + math.Abs(s.c[last-1].Hi); size > 0 {
			unit = math.Ldexp(1, -math.Ilogb(size)/last)
		}
	}
	var scaled [len(s.c)]dd.Float
	power := 1.0
	for k := range l + m + 1 {
		scaled[k] = dd.Float{Hi: s.c[k].Hi * power, Lo: s.c[k].Lo * power}
		power *= unit
	}
	var column [maxDegree]int
	for i := range m {
		column[i] = i
		for j := range m {
			rows[i][j] = dd.Float{}
			if l+i >= j {
				rows[i][j] = scaled[l+i-j]
			}
		}
		rows[i][m] = dd.Float{}.Sub(scaled[l+1+i])
	}

	rank, floor := 0, 0.0
	for ; rank < m; rank++ {
		row, col, largest := rank, rank, 0.0
		for i := rank; i < m; i++ {
			for j := rank; j < m; j++ {
				if x := math.Abs(rows[i][j].Hi); x > largest {
					row, col, largest = i, j, x
				}
			}
		}
		if largest <= floor {
			break
		}
		floor = max(floor, 4*dd.Unit*largest)
		for j := rank; j <= m; j++ {
			rows[rank][j], rows[row][j] = rows[row][j], rows[rank][j]
		}
		for i := range m {
			rows[i][rank], rows[i][col] = rows[i][col], rows[i][rank]
		}
		column[rank], column[col] = column[col], column[rank]
		for i := rank + 1; i < m; i++ {
			factor := rows[i][rank].Quo(rows[rank][rank])
			for j := rank + 1; j <= m; j++ {
				rows[i][j] = rows[i][j].Sub(factor.Mul(rows[rank][j]))
			}
		}
	}
	q := [maxDegree + 1]dd.Float{{Hi: 1}}
	for i := rank - 1; i >= 0; i-- {
		sum := rows[i][m]
		for j := i + 1; j < rank; j++ {
			sum = sum.Sub(rows[i][j].Mul(q[column[j]+1]))
		}
		q[column[i]+1] = sum.Quo(rows[i][i])
	}

	a.order, a.degree = l+m+2, max(l, m)
	power = 1
	for k := range a.degree + 1 {
		var p dd.Float
		for j := 0; j <= k && k <= l; j++ {
			p = p.Add(q[j].Mul(scaled[k-j]))
		}
		a.pq[k] = [2]float64{p.Hi * power, q[k].Hi * power}
		power /= unit
	}
}

// at returns K(z).
func (a *approximant) at(z complex128) complex128 {
	var p, q complex128
	for k := a.degree; k >= 0; k-- {
		p, q = p*z+complex(a.pq[k][0], 0), q*z+complex(a.pq[k][1], 0)
	}
	return z * z * p * inverse(q)
}

// real returns K(x) and Q(x).
func (a *approximant) real(x float64) (k, q float64) {
	var p float64
	for i := a.degree; i >= 0; i-- {
		p, q = p*x+a.pq[i][0], q*x+a.pq[i][1]
	}
	return x * x * p / q, q
}

// tilted returns E[y^n exp(rate y)], the nth derivative of exp(K) at rate.
func (a *approximant) tilted(rate float64, n int) float64 {
	// Taylor coefficients at rate of z² P, of Q, of K and of exp(K).
	size := max(a.degree+3, n+1)
	storage := make([]float64, 4*size)
	p, q, k, e := storage[:size], storage[size:2*size], storage[2*size:3*size], storage[3*size:]
	for i, c := range a.pq[:a.degree+1] {
		p[i+2], q[i] = c[0], c[1]
	}
	factorial := 1.0
	for i := range n + 1 {
		for j := size - 2; j >= i; j-- {
			p[j], q[j] = p[j]+rate*p[j+1], q[j]+rate*q[j+1]
		}
		k[i] = p[i]
		for j := range i {
			k[i] -= k[j] * q[i-j]
		}
		k[i] /= q[0]
		if i == 0 {
			e[0] = math.Exp(k[0])
			continue
		}
		for j := 1; j <= i; j++ {
			e[i] += float64(j) * k[j] * e[i-j] / float64(i)
		}
		factorial *= float64(i)
	}
	return factorial * e[n]
}

// inverse returns 1/z, several times faster than Go's careful division.
func inverse(z complex128) complex128 {
	norm := real(z)*real(z) + imag(z)*imag(z)
	if norm > 1e300 || norm < 1e-300 {
		return 1 / z
	}
	r := 1 / norm
	return complex(real(z)*r, -imag(z)*r)
}

// size is within a factor of √2 of |z|, and cheap.
func size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
