package riccati

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// A tableau is the Radau IIA method with some stages (Hairer and Wanner, "Solving
// Ordinary Differential Equations II", sections IV.5 and IV.8). Over a step h the change of
// the state is the polynomial whose slopes F at the nodes satisfy the equation. Its values
// there are Z = h A F. The last node is the end of the step, where the order is twice
// that of the polynomial, less one.
type tableau struct {
	nodes []float64   // in (0, 1]
	a     [][]float64 // the integrals of Lagrange's polynomials
	// tails give the last two Legendre coefficients of the polynomial from Z.
	tails [2][]float64
	// A is vectors·diag(values)·inverse.
	values           []complex128
	vectors, inverse [][]complex128
}

const maxStages = 12

// tableaus make the methods with 6, 9 and 12 stages on first use.
var tableaus = [...]func() *tableau{
	sync.OnceValue(func() *tableau { return newTableau(6) }),
	sync.OnceValue(func() *tableau { return newTableau(9) }),
	sync.OnceValue(func() *tableau { return newTableau(maxStages) }),
}

// legendre returns the Legendre polynomials of [0, 1] up to a degree, at x.
func legendre(degree int, x float64) []float64 {
	p := []float64{1, 2*x - 1}
	for n := 1.0; len(p) <= degree; n++ {
		p = append(p, ((2*n+1)*p[1]*p[len(p)-1]-n*p[len(p)-2])/(n+1))
	}
	return p
}

func newTableau(s int) *tableau {
	// The nodes are the zeros of P_s - P_(s-1). They are near those of the Chebyshev
	// polynomial of the same kind, and Newton's method takes them from there.
	t := &tableau{nodes: make([]float64, s)}
	weights := make([]float64, s)
	for j := range s {
		x := (1 + math.Cos(2*math.Pi*float64(s-1-j)/float64(2*s-1))) / 2
		for range 20 {
			if p := legendre(s, x); x < 1 {
				x -= x * (p[s] - p[s-1]) / (float64(s) * (p[s] + p[s-1]))
			}
		}
		t.nodes[j] = x
		weights[j] = x / math.Pow(float64(s)*legendre(s, x)[s-1], 2)
	}

	// The rule is exact for products of two polynomials of degree below s, so Lagrange's
	// polynomial of the node j is Σ (2n + 1) w_j P_n(x_j) P_n. The integral of (2n + 1) P_n
	// from 0 is (P_(n+1) - P_(n-1))/2.
	a := mat.NewDense(s, s, nil)
	for i, x := range t.nodes {
		at := legendre(s, x)
		for j, w := range weights {
			p, sum := legendre(s, t.nodes[j]), x
			for n := 1; n < s; n++ {
				sum += p[n] * (at[n+1] - at[n-1]) / 2
			}
			a.Set(i, j, w*sum)
		}
		t.a = append(t.a, a.RawRowView(i))
	}

	var values, coefs mat.Dense // of the Legendre polynomials, at 0 and the nodes
	values.ReuseAs(s+1, s+1)
	for j, x := range append([]float64{0}, t.nodes...) {
		values.SetRow(j, legendre(s, x))
	}
	_ = coefs.Inverse(&values) // it is well conditioned
	t.tails = [2][]float64{coefs.RawRowView(s)[1:], coefs.RawRowView(s - 1)[1:]}

	var eigen mat.Eigen
	var vectors mat.CDense
	eigen.Factorize(a, mat.EigenRight)
	eigen.VectorsTo(&vectors)
	t.values = eigen.Values(nil)
	t.vectors = slices.Collect(slices.Chunk(vectors.RawCMatrix().Data, s))
	lu := newDecomposition(s)
	for i, row := range t.vectors {
		copy(lu.rows[i], row)
	}
	lu.factor()
	t.inverse = matrix(s, s)
	for j := range s {
		column := make([]complex128, s)
		column[j] = 1
		lu.solve(column)
		for i, x := range column {
			t.inverse[i][j] = x
		}
	}
	return t
}

// attempt takes a step, and leaves the change of the state in the last of the stages. It
// returns the relative error of that, which is +Inf if it could not be found.
//
// The stages solve Z = h A F(Z) by Newton's method with a fixed Jacobian J. In the
// eigenvectors of A its linear system falls apart into one with I - hλJ for each eigenvalue λ.
//
// The error is taken to be the last Legendre coefficient of the polynomial. That is more
// than its error anywhere in the step, and far more than at the end.
func (f *flow) attempt(t, step float64) float64 {
	f.outside = false
	method := f.method
	s := len(method.nodes)
	stages, slopes, residuals, work := f.stages[:s], f.stageSlopes[:s], f.residuals[:s], f.work[:s]
	for _, z := range stages {
		clear(z)
	}
	f.linearize(t, step, f.y)
	before := math.Inf(1)
	for iteration := range maxIterations {
		for j, z := range stages {
			if iteration == 0 && !f.timed {
				copy(slopes[j], f.slope)
				continue
			}
			add(f.point, f.y, z)
			if iteration == 1 && j == s/2 && before > 0.01 {
				f.linearize(t-method.nodes[j]*step, step, f.point) // the middle suits all stages better
			}
			f.evaluate(t-method.nodes[j]*step, f.point, slopes[j])
		}
		for j, row := range method.a {
			for i := range f.y {
				var sum complex128
				for k, a := range row {
					sum += scaled(a, slopes[k][i])
				}
				residuals[j][i] = scaled(step, sum) - stages[j][i]
			}
		}
		multiply(work, method.inverse, residuals)
		for k, w := range work {
			f.solvers[k].solve(w)
		}
		multiply(residuals, method.vectors, work)

		var change, tail float64
		for i, y := range f.y {
			var largest float64
			var tails [2]complex128
			for j, z := range stages {
				z[i] += residuals[j][i]
				if f.real {
					z[i] = complex(real(z[i]), 0)
				}
				largest = max(largest, norm(residuals[j][i]))
				tails[0] += scaled(method.tails[0][j], z[i])
				tails[1] += scaled(method.tails[1][j], z[i])
			}
			size := max(norm(y), norm(y+stages[s-1][i])) + f.floor(i)
			change = max(change, largest/size)
			tail = max(tail, (norm(tails[0])+norm(tails[1])/16)/size)
		}
		switch {
		case math.IsNaN(change) || iteration > 2 && change > before/2 && change > 16*f.tolerance:
			return math.Inf(1)
		case iteration > 0 && tail > f.tolerance && tail > 4*change:
			return tail
		case iteration > 0 && change <= f.tolerance/4:
			return tail + change
		}
		before = change
	}
	return math.Inf(1)
}

const maxIterations = 16

func add(sum, a, b []complex128) {
	for i := range sum {
		sum[i] = a[i] + b[i]
	}
}

// multiply sets out to the product of two matrices.
func multiply(out, a, b [][]complex128) {
	for j, row := range a {
		for i := range out[j] {
			var sum complex128
			for k, x := range row {
				sum += x * b[k][i]
			}
			out[j][i] = sum
		}
	}
}
