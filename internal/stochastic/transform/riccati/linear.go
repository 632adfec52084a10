package riccati

import (
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A linearization solves (I - hJ) x = b, for the Jacobian J = R + W G of some equations.
// Here R holds their rates, W their weights and G the gradients of their channels. With
// D = (I - hR)⁻¹, the solution is x = D(b + hWs), where (I - hGDW) s = GDb.
type linearization struct {
	equations []equation
	gradients [][]complex128 // by channel and equation
	damping   []complex128   // the diagonal of D
	gains     []complex128   // the entries of hDW
	small     decomposition
	s         []complex128
}

func newLinearization(equations []equation, gradients [][]complex128) linearization {
	return linearization{
		equations: equations,
		gradients: gradients,
		damping:   make([]complex128, len(equations)),
		gains:     make([]complex128, len(equations)),
		small:     newDecomposition(len(gradients)),
		s:         make([]complex128, len(gradients)),
	}
}

// factor prepares for an h and the present gradients.
func (z *linearization) factor(h complex128) {
	for i, e := range z.equations {
		z.damping[i] = inverse(1 - cplx.Scale(e.rate, h))
		z.gains[i] = cplx.Scale(e.weight, h*z.damping[i])
	}
	for g, row := range z.small.rows {
		clear(row)
		row[g] = 1
		for i, e := range z.equations {
			row[e.channel] -= z.gains[i] * z.gradients[g][i]
		}
	}
	z.small.factor()
}

// solve replaces b by the solution.
func (z *linearization) solve(b []complex128) {
	for i, d := range z.damping {
		b[i] *= d
	}
	for g, gradient := range z.gradients {
		var sum complex128
		for i, x := range gradient {
			sum += x * b[i]
		}
		z.s[g] = sum
	}
	z.small.solve(z.s)
	for i, gain := range z.gains {
		b[i] += gain * z.s[z.equations[i].channel]
	}
}

// A decomposition is a complex matrix, and then its LU factors with reciprocals on the
// diagonal. Gonum has none for complex matrices.
type decomposition struct {
	rows   [][]complex128
	pivots []int
}

func newDecomposition(n int) decomposition { return decomposition{matrix(n, n), make([]int, n)} }

func matrix(rows, columns int) [][]complex128 {
	out, data := make([][]complex128, rows), make([]complex128, rows*columns)
	for i := range out {
		out[i] = data[i*columns : (i+1)*columns]
	}
	return out
}

// factor is Gaussian elimination with partial pivoting.
func (d decomposition) factor() {
	for k := range d.rows {
		pivot := k
		for i := k + 1; i < len(d.rows); i++ {
			if cplx.Norm(d.rows[i][k]) > cplx.Norm(d.rows[pivot][k]) {
				pivot = i
			}
		}
		d.pivots[k] = pivot
		d.rows[k], d.rows[pivot] = d.rows[pivot], d.rows[k]
		top := d.rows[k]
		top[k] = inverse(top[k])
		for _, row := range d.rows[k+1:] {
			if row[k] == 0 {
				continue
			}
			row[k] *= top[k]
			for j := k + 1; j < len(row); j++ {
				row[j] -= row[k] * top[j]
			}
		}
	}
}

// solve replaces b by the solution of the factored system.
func (d decomposition) solve(b []complex128) {
	for k, pivot := range d.pivots {
		b[k], b[pivot] = b[pivot], b[k]
	}
	for k, row := range d.rows {
		for j, x := range row[:k] {
			b[k] -= x * b[j]
		}
	}
	for k, row := range slices.Backward(d.rows) {
		for j := k + 1; j < len(row); j++ {
			b[k] -= row[j] * b[j]
		}
		b[k] *= row[k]
	}
}
