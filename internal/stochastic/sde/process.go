package sde

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// CanStart reports whether the factors start within their ranges, with a covariation
// that is positive semidefinite there and just afterwards. That holds for a model as it
// was written, but not always at the points of a finite difference.
func (m *Model) CanStart() bool {
	x, later := make([]float64, m.Variables()), make([]float64, m.Variables())
	for i, f := range m.Factors {
		if f.Initial < f.Lower.At || f.Initial > f.Upper.At {
			return false
		}
		x[i] = f.Initial
	}
	m.Complete(0, x)
	// At an edge the covariation may vanish, whatever the correlations.
	for i, f := range m.Factors {
		later[i] = x[i] + 1e-6*f.Drift.At(x)
	}
	m.Complete(1e-6, later)
	return m.isSemidefiniteAt(x) && m.isSemidefiniteAt(later)
}

// isSemidefiniteAt tests the correlations at a state, with some room for rounding.
func (m *Model) isSemidefiniteAt(x []float64) bool {
	n := len(m.Factors)
	if n == 0 {
		return true
	}
	correlations, deviations := mat.NewSymDense(n, nil), make([]float64, n)
	for i, row := range m.Covariation {
		deviations[i] = math.Sqrt(max(0, row[i].At(x)))
		correlations.SetSym(i, i, 1+1e-9)
		for j := range i {
			if scale := deviations[i] * deviations[j]; scale > 0 {
				correlations.SetSym(i, j, row[j].At(x)/scale)
			}
		}
	}
	return new(mat.Cholesky).Factorize(correlations)
}
