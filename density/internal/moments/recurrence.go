package moments

import (
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/polyjump/polyjump/internal/numeric/dd"
)

const maxNodes = Max/2 + 1

// A Recurrence defines the monic orthogonal polynomials of a measure by
// p[k+1] = (y - A[k]) p[k] - B[k] p[k-1]. B[0] is the total mass.
type Recurrence struct {
	A, B [maxNodes]float64
	// The first Points entries of A and the first Norms entries of B are
	// known. They end where the moments, or their digits, run out.
	Points, Norms int
	// Leftover bounds the next B if that cannot be told from zero, and is +Inf
	// otherwise. It is zero when the measure lives on Points points.
	Leftover float64
	// Negative reports that no positive measure has the moments.
	Negative bool
}

// Set computes the recurrence by Chebyshev's algorithm, which carries the
// mixed moments of p[k] y^l.
func (r *Recurrence) Set(s *Sequence) {
	r.Points = 0
	r.Norms = 0
	r.Leftover = math.Inf(1)
	r.Negative = false
	var previous [Max + 1]dd.Float
	var p, q [maxNodes + 1]float64 // coefficients of p[k] and p[k-1]
	mixed, lastNorm, lastShift := s.M, dd.Float{Hi: 1}, dd.Float{}
	p[0] = 1
	for k := 0; 2*k <= s.N; k++ {
		norm, noise := mixed[k], 0.0
		for i := range k + 1 {
			for j := range k + 1 {
				noise += math.Abs(p[i]*p[j]) * (s.Radius[i+j] + dd.Unit*math.Abs(s.M[i+j].Hi))
			}
		}
		if !(norm.Hi > 4*noise) {
			r.Negative = norm.Hi < -4*noise
			if !r.Negative && !math.IsNaN(noise) {
				r.Leftover = 8 * noise / lastNorm.Hi
			}
			return
		}
		b := norm.Quo(lastNorm)
		r.B[k], r.Norms = b.Hi, k+1
		if 2*k == s.N {
			return
		}
		shift := mixed[k+1].Quo(norm)
		a := shift.Sub(lastShift)
		r.A[k], r.Points = a.Hi, k+1
		lastNorm, lastShift = norm, shift
		for l := k + 1; l < s.N-k; l++ {
			mixed[l], previous[l] = mixed[l+1].Sub(mixed[l].Mul(a)).Sub(previous[l].Mul(b)), mixed[l]
		}
		for i := k + 1; i >= 0; i-- {
			next := -a.Hi*p[i] - b.Hi*q[i]
			if i > 0 {
				next += p[i-1]
			}
			p[i], q[i] = next, p[i]
		}
	}
}

// A Rule is a measure on N points, in increasing order.
type Rule struct {
	N    int
	Y, W [maxNodes + 2]float64
}

// Nearest returns the distances from y to the nearest two points.
func (r *Rule) Nearest(y float64) (first, second float64) {
	first, second = math.Inf(1), math.Inf(1)
	for _, point := range r.Y[:r.N] {
		d := math.Abs(point - y)
		first, second = min(first, d), min(second, max(first, d))
	}
	return first, second
}

// Gauss returns the measure on r.Points points that has the moments below
// order 2 r.Points.
func (r *Recurrence) Gauss() Rule {
	if r.Points == 0 {
		return Rule{}
	}
	return r.rule(r.Points, r.A[r.Points-1])
}

// Through returns the measure on r.Norms points, one of them t, that has the
// moments up to order 2 r.Norms - 2. If that needs a point so far out that it
// carries the highest moments and no mass, the point is left out.
func (r *Recurrence) Through(t float64) Rule {
	if r.Norms == 0 {
		return Rule{}
	}
	n, last := 1, t
	ratio := 0.0 // B[k] p[k-1](t) / p[k](t)
	for k := 1; k < r.Norms; k++ {
		ratio = r.B[k] / (t - r.A[k-1] - ratio)
		if math.Abs(ratio) < min(1e4*(math.Sqrt(r.B[k])+math.Abs(t)), 10*farPoint+math.Abs(t)) {
			n, last = k+1, t-ratio
		}
	}
	if n == 1 && r.Norms > 1 {
		return Rule{} // it would not even have the mean
	}
	return r.rule(n, last)
}

// rule diagonalises the Jacobi matrix of size n with the given last diagonal
// entry (Golub and Welsch).
func (r *Recurrence) rule(n int, last float64) Rule {
	scratch := make([]float64, n*n+4*n)
	diagonal, off, work, vectors := scratch[:n], scratch[n:2*n], scratch[2*n:4*n], scratch[4*n:]
	for k := range n - 1 {
		diagonal[k], off[k] = r.A[k], math.Sqrt(r.B[k+1])
	}
	diagonal[n-1] = last
	for _, x := range scratch[:2*n] {
		if !(math.Abs(x) < 1e150) {
			return Rule{}
		}
	}
	if !(gonum.Implementation{}).Dsteqr(lapack.EVTridiag, n, diagonal, off, vectors, n, work) {
		return Rule{}
	}
	rule := Rule{N: n}
	for i, y := range diagonal {
		rule.Y[i], rule.W[i] = y, r.B[0]*vectors[i]*vectors[i]
	}
	return rule
}

// Mass returns the largest probability that a law with the moments can give
// to the point y: the Christoffel function.
func (r *Recurrence) Mass(y float64) float64 {
	p, q, sum := 1.0, 0.0, 1.0
	for k := 1; k < r.Norms && sum < 1e200; k++ {
		p, q = ((y-r.A[k-1])*p-math.Sqrt(r.B[k-1])*q)/math.Sqrt(r.B[k]), p
		sum += p * p
	}
	return 1 / sum
}
