package spline

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// bSpline[j][k] is 24 times the coefficient of u^k in the j-th of the five uniform
// quartic B-splines that live on a cell.
var bSpline = [5][5]int64{{1, -4, 6, -4, 1}, {11, -12, -6, 12, -4}, {11, 12, -6, -12, 6}, {1, 4, 6, 4, -4}, {0, 0, 0, 0, 1}}

// cellMass[j] is 120 times the integral of that B-spline over the cell.
var cellMass = [5]int64{1, 26, 66, 26, 1}

// StaysAbove reports whether a curve with constant coefficients is shown to have
// f >= floor. It samples f - floor in float64, on each piece in units of its largest
// coefficient there, so the size of the numbers plays no part.
func (c Curve) StaysAbove(floor *big.Rat) bool {
	const (
		samples  = 256
		rounding = 0x1p-46 // bounds that of a sample, whose five terms are at most 5
	)
	least := new(big.Rat).Mul(floor, c.Width)
	for _, piece := range c.Pieces {
		p, unit := normalize(new(big.Rat).Sub(piece[1].Rat, least), piece[2].Rat, piece[3].Rat, piece[4].Rat, piece[5].Rat)
		if unit.Sign() == 0 {
			continue
		}
		for k := range p {
			p[k] *= float64(k + 1)
		}
		// Between samples the curve sags by at most its curvature times spacing²/8.
		sag := (2*math.Abs(p[2]) + 6*math.Abs(p[3]) + 12*math.Abs(p[4])) / (8 * samples * samples)
		for i := range samples + 1 {
			u := float64(i) / samples
			if p[0]+u*(p[1]+u*(p[2]+u*(p[3]+u*p[4]))) < sag+rounding {
				return false
			}
		}
	}
	return true
}

// normalize returns numbers of any size as multiples, of at most 1, of a power of
// two. That unit is zero if they all are.
func normalize(numbers ...*big.Rat) (multiples []float64, unit *big.Rat) {
	rounded := make([]*big.Float, len(numbers))
	exponent := math.MinInt
	for i, r := range numbers {
		rounded[i] = new(big.Float).SetPrec(53).SetRat(r)
		if r.Sign() != 0 {
			exponent = max(exponent, rounded[i].MantExp(nil))
		}
	}
	multiples = make([]float64, len(numbers))
	if exponent == math.MinInt {
		return multiples, new(big.Rat)
	}
	for i, x := range rounded {
		multiples[i], _ = x.SetMantExp(x, -exponent).Float64()
	}
	unit, _ = new(big.Float).SetMantExp(big.NewFloat(1), exponent).Rat(nil)
	return multiples, unit
}

// Floored returns a smooth curve with the given integrals and f >= floor.
//
// It writes f - floor in quartic B-splines on 8 to 32 cells a bucket and keeps
// their coefficients non-negative, which keeps the whole curve so.
func Floored(integrals []*big.Rat, width, floor *big.Rat) (Curve, error) {
	cells := min(max(1024/len(integrals), 8), 32)
	cell := new(big.Rat).Quo(width, big.NewRat(int64(cells), 1))
	// The mass of a bucket is its integral above the floor, over the cell width.
	masses := make([]*big.Rat, len(integrals))
	for i, integral := range integrals {
		m := new(big.Rat).Mul(floor, width)
		masses[i] = m.Quo(m.Sub(integral, m), cell)
		if m.Sign() < 0 {
			return Curve{}, errors.New("no curve above the floor reprices these futures: a bucket's share is below it")
		}
	}
	mass := make([]int64, cells+4) // of each coefficient in a bucket, times 120
	for i := range cells {
		for j, m := range cellMass {
			mass[i+j] += m
		}
	}
	coefs, err := newProgram(masses, mass, cell, floor).solve()
	if err != nil {
		return Curve{}, err
	}
	repair(coefs, masses, mass)

	c, total := Curve{Width: cell}, dag.Int(0)
	for i := range cells * len(integrals) {
		p := Piece{total}
		for k := range 5 {
			f := new(big.Rat)
			for j := range 5 {
				f.Add(f, new(big.Rat).Mul(coefs[i+j], big.NewRat(bSpline[j][k], 24*int64(k+1))))
			}
			if k == 0 {
				f.Add(f, floor)
			}
			p[k+1] = dag.Const(f.Mul(f, cell))
		}
		c.Pieces = append(c.Pieces, p)
		total = dag.Add(p[:]...)
	}
	return c, nil
}

// repair makes non-negative coefficients meet the masses exactly. It shrinks
// those of each bucket that has too much, and then tops every bucket up through a
// B-spline that lies wholly inside it.
func repair(coefs, masses []*big.Rat, mass []int64) {
	cells := len(mass) - 4
	held := func(bucket int) *big.Rat {
		sum := new(big.Rat)
		for j, m := range mass {
			sum.Add(sum, new(big.Rat).Mul(coefs[bucket*cells+j], big.NewRat(m, 120)))
		}
		return sum
	}
	for i, want := range masses {
		if have := held(i); have.Cmp(want) > 0 {
			ratio, _ := have.Quo(want, have).Float64()
			shrink := new(big.Rat).SetFloat64(math.Nextafter(ratio, 0))
			for _, z := range coefs[i*cells:][:len(mass)] {
				z.Mul(z, shrink)
			}
		}
	}
	for i, want := range masses {
		largest := slices.MaxFunc(coefs[i*cells+4:(i+1)*cells], (*big.Rat).Cmp)
		largest.Add(largest, new(big.Rat).Sub(want, held(i)))
	}
}
