package calibrate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

var errOverflow = errors.New("the errors of the quotes overflow")

// significance is how many times its own error an effect must be to count.
const significance = 2

// A linear is a Jacobian J, reduced to the directions that stand out from its
// errors: J ≈ U Σ Vᵀ E, where the diagonal E holds the error of each column.
type linear struct {
	cols  []column
	norm  []float64 // of each column; 0 if it is left out or lost in its error
	unit  []float64 // E
	sigma []float64 // the significant singular values
	u, v  [][]float64
	null  [][]float64 // the other right singular vectors, of columns with a norm
	// slack[i] is 1 - Σ u[k][i]²: the share of a change in row i that the
	// variables cannot make up for.
	slack []float64
}

// decompose reduces the Jacobian with these columns, leaving out those that are
// held; held may be nil.
//
// To first order an error Δ moves singular value k by the part of Δ v_k that the
// stronger directions do not absorb. Judging each value against that, rather
// than against the norm of Δ, keeps one heavily weighted quote from hiding what
// the others say.
func decompose(cols []column, rows int, held []bool) (*linear, error) {
	n := len(cols)
	l := &linear{cols: cols, norm: make([]float64, n), unit: make([]float64, n), slack: make([]float64, rows)}
	floats.AddConst(1, l.slack)
	var live []int
	for j, c := range cols {
		norm, unit := floats.Norm(c.slope, 2), floats.Norm(c.err, 2)
		if !ball.Finite(norm + unit) {
			return nil, errOverflow
		}
		l.unit[j] = 1
		if (held == nil || !held[j]) && unit > 0 && norm > significance*unit {
			l.norm[j], l.unit[j] = norm, unit
			live = append(live, j)
		}
	}
	if len(live) == 0 {
		return l, nil
	}
	a := mat.NewDense(max(rows, len(live)), len(live), nil)
	for k, j := range live {
		for i, slope := range cols[j].slope {
			a.Set(i, k, slope/l.unit[j])
		}
	}
	var (
		svd  mat.SVD
		u, v mat.Dense
	)
	if !ball.Finite(mat.Sum(a)) || !svd.Factorize(a, mat.SVDThin) {
		return nil, errOverflow
	}
	svd.UTo(&u)
	svd.VTo(&v)
	for k, sigma := range svd.Values(nil) {
		right := make([]float64, n)
		var squaredError float64
		for c, j := range live {
			right[j] = v.At(c, k)
			for i, e := range cols[j].err {
				e *= right[j] / l.unit[j]
				squaredError += l.slack[i] * e * e
			}
		}
		if l.null != nil || k >= rows || sigma <= significance*math.Sqrt(squaredError) {
			l.null = append(l.null, right)
			continue
		}
		left := mat.Col(nil, k, &u)[:rows]
		for i, x := range left {
			l.slack[i] = max(l.slack[i]-x*x, 1e-12)
		}
		l.sigma = append(l.sigma, sigma)
		l.u = append(l.u, left)
		l.v = append(l.v, right)
	}
	return l, nil
}

// at returns an entry of Σ Vᵀ E, which is J in the coordinates of U.
func (l *linear) at(k, j int) float64 { return l.sigma[k] * l.v[k][j] * l.unit[j] }

// coordinates returns Uᵀ r.
func (l *linear) coordinates(r []float64) []float64 {
	c := make([]float64, len(l.u))
	for k, u := range l.u {
		c[k] = floats.Dot(u, r)
	}
	return c
}

// absorb returns the step s = -J⁺ r that best cancels r, and sets rest to r + J s.
func (l *linear) absorb(rest, r []float64) []float64 {
	copy(rest, r)
	s := make([]float64, len(l.cols))
	for k, c := range l.coordinates(r) {
		floats.AddScaled(rest, -c, l.u[k])
		floats.AddScaled(s, -c/l.sigma[k], l.v[k])
	}
	floats.Div(s, l.unit)
	return s
}

// variance returns gᵀ (JᵀJ)⁺ g: the variance of g·x for residuals of variance 1.
func (l *linear) variance(g []float64) float64 {
	var sum float64
	for k, v := range l.v {
		var dot float64
		for j := range v {
			dot += g[j] * v[j] / l.unit[j]
		}
		sum += (dot / l.sigma[k]) * (dot / l.sigma[k])
	}
	return sum
}
