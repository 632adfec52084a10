package zpoly

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/roots"
)

const (
	maxSubsets   = 1 << 21 // sets of roots tried as factors
	maxPrecision = 1 << 18 // bits spent on telling roots apart
	traceDegree  = 4       // the degree of the polynomial g in Factor
)

// Factor splits a monic p into powers of coprime monic polynomials with simple
// roots. It finds factors, smallest first, until it has tried two million sets
// of roots; so of each multiplicity the last factor may be reducible.
//
// The roots of a factor are a set of roots of p, closed under conjugation, over
// which the sum of g(z) is an integer for every integer polynomial g. The
// fractional parts for one g, added as machine words, rule out almost all other
// sets. What remains is multiplied out, rounded, and tested by exact division.
func (p Poly) Factor(ctx context.Context) ([]Power, error) {
	var powers []Power
	for _, part := range p.SquareFree() {
		s := sieve{rest: part.Poly}
		if err := s.run(ctx); err != nil {
			return nil, err
		}
		for _, f := range s.found {
			powers = append(powers, Power{f, part.Multiplicity})
		}
	}
	return powers, nil
}

// An orbit is a real root or a conjugate pair.
type orbit struct {
	poly  []*big.Float // monic, with these roots
	trace uint64       // the fractional part of the sum of g over them
	used  bool
}

// A sieve moves factors from rest to found.
type sieve struct {
	rest   Poly
	found  []Poly
	orbits []*orbit
	tried  int
}

func (s *sieve) run(ctx context.Context) error {
	s.divideOut(Poly{new(big.Int), big.NewInt(1)})
	for degree, have := 1, uint(0); 2*degree <= s.rest.Degree() && s.tried < maxSubsets; degree++ {
		if need := uint(max(degree, traceDegree)*s.rest.rootBits() + 96); need > have {
			have = need + need/2
			if err := s.locate(ctx, have); err != nil {
				return err
			}
		}
		s.search(nil, 0, degree, 0)
	}
	if s.rest.Degree() > 0 {
		s.found = append(s.found, s.rest)
	}
	return ctx.Err()
}

func (s *sieve) divideOut(f Poly) bool {
	rest, ok := s.rest.Divide(f)
	if ok {
		s.rest, s.found = rest, append(s.found, f)
	}
	return ok
}

// rootBits bounds the binary logarithm of the roots of a monic p: none exceeds
// twice the largest |c_(n-k)|^(1/k).
func (p Poly) rootBits() int {
	size := 0
	for k := 1; k < len(p); k++ {
		size = max(size, p[p.Degree()-k].BitLen()/k+2)
	}
	return size
}

// locate finds the orbits of s.rest to the given number of bits.
func (s *sieve) locate(ctx context.Context, bits uint) error {
	c := make([]roots.Coefficient, s.rest.Degree())
	for k := range c {
		c[k] = roots.Coefficient{Mid: new(big.Float).SetInt(s.rest[k]), Radius: new(big.Float)}
	}
	finder := roots.New(func(uint) ([]roots.Coefficient, error) { return c, nil })
	discs, err := finder.Isolate(ctx, bits, maxPrecision)
	s.orbits = nil
	for _, d := range discs {
		minus, one := new(big.Float).Neg(d.Re), big.NewFloat(1)
		poly := []*big.Float{minus, one}
		if d.Im.Sign() < 0 {
			continue
		} else if d.Im.Sign() > 0 {
			poly = multiply(poly, poly)
			poly[0].Add(poly[0], new(big.Float).Mul(d.Im, d.Im))
		}
		s.orbits = append(s.orbits, &orbit{poly: poly, trace: trace(poly)})
	}
	return err
}

// trace returns the fractional part, in units of 2^-64, of the sum of
// g(z) = 3z + 5z^2 + 7z^3 + 9z^4 over the roots of a monic polynomial. The
// power sums come from Newton's identities.
func trace(poly []*big.Float) uint64 {
	n := len(poly) - 1
	sums := make([]*big.Float, traceDegree+1)
	total := new(big.Float)
	for k := 1; k <= traceDegree; k++ {
		sums[k] = new(big.Float)
		for j := 1; j <= min(k, n); j++ {
			x := big.NewFloat(float64(k))
			if j < k {
				x = sums[k-j]
			}
			sums[k].Sub(sums[k], new(big.Float).Mul(poly[n-j], x))
		}
		total.Add(total, new(big.Float).Mul(sums[k], big.NewFloat(float64(2*k+1))))
	}
	word, _ := total.SetMantExp(total, 64).Int(nil)
	return word.And(word, new(big.Int).SetUint64(1<<64-1)).Uint64()
}

// search extends a set of orbits by later ones with degree roots in all, and
// divides out every factor that arises.
func (s *sieve) search(set []*orbit, from, degree int, sum uint64) {
	if degree == 0 {
		const slack = 1 << 16
		if sum+slack < 2*slack && s.divideOut(roundedProduct(set)) {
			for _, o := range set {
				o.used = true
			}
		}
		return
	}
	set = slices.Grow(set, degree)
	for i := from; i < len(s.orbits) && s.tried < maxSubsets && (len(set) == 0 || !set[0].used); i++ {
		if o := s.orbits[i]; !o.used && len(o.poly)-1 <= degree {
			s.tried++
			s.search(append(set, o), i+1, degree-len(o.poly)+1, sum+o.trace)
		}
	}
}

func roundedProduct(set []*orbit) Poly {
	product := set[0].poly
	for _, o := range set[1:] {
		product = multiply(product, o.poly)
	}
	p := make(Poly, len(product))
	for k, c := range product {
		p[k], _ = new(big.Float).Add(c, big.NewFloat(float64(c.Sign())/2)).Int(nil)
	}
	return p
}

func multiply(p, q []*big.Float) []*big.Float {
	product := make([]*big.Float, len(p)+len(q)-1)
	for k := range product {
		product[k] = new(big.Float).SetPrec(max(p[0].Prec(), q[0].Prec()))
	}
	for i, a := range p {
		for j, b := range q {
			product[i+j].Add(product[i+j], new(big.Float).Mul(a, b))
		}
	}
	return product
}
