package spline

import (
	"errors"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A program is the quadratic program of [Floored]: minimise z'Hz/2 + c'z subject
// to Az = b and z >= 0, in units in which the cells have width 1 and z is about 1.
type program struct {
	h     *mat.SymBandDense
	c, b  []float64
	row   []float64 // of A; that of bucket i starts at column i*cells
	cells int
	fixed []bool // at zero, because they touch an empty bucket
	// z is in units of scale times unit, a power of two that may lie beyond float64.
	scale float64
	unit  *big.Rat
}

// maxPull bounds the linear term, which pulls f(0) down to the floor. Far less holds it
// there, so more would not move the minimum, and would only drown the rest in rounding.
const maxPull = 1e4

func newProgram(masses []*big.Rat, mass []int64, cell, floor *big.Rat) *program {
	cells := len(mass) - 4
	n := cells*len(masses) + 4
	p := &program{h: mat.NewSymBandDense(n, len(mass)-1, nil), c: make([]float64, n), cells: cells, fixed: make([]bool, n)}
	for _, m := range mass {
		p.row = append(p.row, float64(m)/120/float64(cells))
	}
	p.b, p.unit = normalize(masses...)
	for i, m := range masses {
		p.b[i] /= float64(cells)
		for j := range mass {
			p.fixed[i*cells+j] = p.fixed[i*cells+j] || m.Sign() == 0
		}
	}
	p.scale = floats.Max(p.b)
	var least float64
	if p.scale > 0 {
		floats.Scale(1/p.scale, p.b)
		least, _ = new(big.Rat).Quo(floor, p.unit).Float64()
	}
	width, _ := cell.Float64()
	at := func(j, k int) float64 { return float64(bSpline[j][k]) / 24 }
	for j := range 5 {
		for l := j; l < 5; l++ {
			var bending float64
			for k := 2; k < 5; k++ {
				for m := 2; m < 5; m++ {
					bending += at(j, k) * at(l, m) * float64(k*(k-1)*m*(m-1)) / float64(k+m-3)
				}
			}
			for i := range n - 4 {
				addTo(p.h, i+j, i+l, bending)
			}
			addTo(p.h, j, l, width*(width*width*at(j, 0)*at(l, 0)+at(j, 1)*at(l, 1)))
		}
		if p.scale > 0 {
			p.c[j] = at(j, 0) * min(width*width*width*least/p.scale, maxPull)
		}
	}
	return p
}

func addTo(m *mat.SymBandDense, i, j int, v float64) { m.SetSymBand(i, j, m.At(i, j)+v) }

// unscale returns a solution in the units of the masses.
func (p *program) unscale(z []float64) []*big.Rat {
	coefs := make([]*big.Rat, len(z))
	for j := range z {
		coefs[j] = new(big.Rat).SetFloat64(p.scale * z[j])
		coefs[j].Mul(coefs[j], p.unit)
	}
	return coefs
}

// solve runs a primal-dual interior point method (Nocedal and Wright, Numerical
// Optimization, chapters 16 and 17). With s the multipliers of z >= 0, each round is a
// Newton step towards z_j s_j = centring times their mean, cut short so that both stay
// positive. The equalities are met by the method of multipliers, which keeps each
// Newton system banded.
func (p *program) solve() ([]*big.Rat, error) {
	const penalty, centring, iterations = 1e6, 0.2, 200
	n := len(p.c)
	z, s, y := make([]float64, n), make([]float64, n), make([]float64, len(p.b))
	for j := range z {
		if !p.fixed[j] {
			z[j], s[j] = 1, 1
		}
	}
	newton := mat.NewSymBandDense(n, len(p.row)-1, nil)
	var rhs, step mat.VecDense
	var chol mat.BandCholesky
	for range iterations {
		gap, miss := floats.Dot(z, s)/float64(n), 0.0
		copy(newton.RawSymBand().Data, p.h.RawSymBand().Data)
		rhs.MulVec(p.h, mat.NewVecDense(n, z))
		g := rhs.RawVector().Data
		floats.Add(g, p.c)
		for i, b := range p.b {
			first := i * p.cells
			r := floats.Dot(p.row, z[first:][:len(p.row)]) - b
			miss = max(miss, math.Abs(r))
			floats.AddScaled(g[first:][:len(p.row)], y[i]+penalty*r, p.row)
			for j, a := range p.row {
				for l := j; l < len(p.row); l++ {
					addTo(newton, first+j, first+l, penalty*a*p.row[l])
				}
			}
		}
		if gap < 1e-17 && miss < 1e-11 {
			return p.unscale(z), nil
		}
		for j := range z {
			if p.fixed[j] {
				addTo(newton, j, j, 1e30)
				g[j] = 0
			} else {
				addTo(newton, j, j, s[j]/z[j])
				g[j] = centring*gap/z[j] - g[j]
			}
		}
		if !chol.Factorize(newton) {
			break
		}
		_ = chol.SolveVecTo(&step, &rhs) // the barrier makes the matrix ill-conditioned, harmlessly
		dz, ds, length := step.RawVector().Data, make([]float64, n), 1.0
		for j := range z {
			if p.fixed[j] {
				dz[j] = 0
				continue
			}
			ds[j] = (centring*gap-s[j]*dz[j])/z[j] - s[j]
			length = 1 / max(1/length, -dz[j]/z[j]/0.99, -ds[j]/s[j]/0.99)
		}
		for i, b := range p.b {
			at := i * p.cells
			y[i] += length * penalty * (floats.Dot(p.row, z[at:][:len(p.row)]) + floats.Dot(p.row, dz[at:][:len(p.row)]) - b)
		}
		floats.AddScaled(z, length, dz)
		floats.AddScaled(s, length, ds)
	}
	return nil, errors.New("the smoothest curve above the floor was not found")
}
