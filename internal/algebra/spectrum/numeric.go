package spectrum

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/roots"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

const (
	defaultDigits  = 17
	maxDigits      = 10_000
	maxBits        = 1 << 16 // spent on telling eigenvalues apart
	simpleRootBits = 1 << 9  // spent before looking for a multiple root
)

// errInseparable can arise only from constants with a relation that their
// normal form does not show, or from differences below 2^-maxBits.
var errInseparable = errors.New("cannot decide within the precision limit whether two eigenvalues are equal")

// An Eigenvalue lies within Radius of Re + i Im.
type Eigenvalue struct {
	roots.Disc           // Im is zero exactly if the eigenvalue is real
	Multiplicity int     // algebraic
	Rows         []int32 // of the blocks that have it, increasing
	Exact        *Root   // nil if there is no formula
}

// Numeric returns the distinct eigenvalues of a matrix of real constants, by
// decreasing real and then imaginary part. Each radius is at most 10^-digits
// times the modulus, or 10^-17 if digits is smaller; where there is a formula,
// times the smaller non-zero part.
func Numeric(ctx context.Context, p *sparse.Pattern, values []sym.Expr, digits int) ([]Eigenvalue, error) {
	blocks, err := Symbolic(ctx, p, values)
	if err != nil {
		return nil, err
	}
	families, err := distinctFamilies(ctx, blocks, digits)
	if err != nil {
		return nil, err
	}
	var all []Eigenvalue
	for _, f := range families {
		all = append(all, f.eigenvalues()...)
	}
	slices.SortFunc(all, Eigenvalue.compare)
	return all, nil
}

// compare orders eigenvalues from right to left, and then from the top down. Real parts
// are rounded first, so that equal ones leave the order to the imaginary parts.
func (e Eigenvalue) compare(other Eigenvalue) int {
	round := func(x *big.Float) *big.Float { return new(big.Float).SetPrec(48).Set(x) }
	return cmp.Or(round(other.Re).Cmp(round(e.Re)), other.Im.Cmp(e.Im), other.Re.Cmp(e.Re))
}

func bitsFor(digits int) uint { return uint(float64(max(digits, defaultDigits))*math.Log2(10)) + 2 }

// distinctFamilies returns located families that have each eigenvalue once.
func distinctFamilies(ctx context.Context, blocks []Block, digits int) ([]*family, error) {
	if digits > maxDigits {
		return nil, fmt.Errorf("%d digits exceed the limit of %d", digits, maxDigits)
	}
	families, err := newFamilies(blocks, bitsFor(digits))
	if err != nil {
		return nil, err
	}
	return separate(ctx, families)
}

// A family is a factor with constant coefficients, and discs about its roots.
type family struct {
	Group
	exact  []Root
	finder *roots.Finder // if there are no formulas
	bits   uint
	discs  []roots.Disc // nil until they are found to that many bits
}

func newFamily(g Group, bits uint) *family {
	f := &family{Group: g, bits: bits}
	if exact, doubts := g.Poly.Roots(nil); len(doubts) == 0 {
		f.exact = exact
	}
	f.finder = roots.New(func(prec uint) ([]roots.Coefficient, error) {
		c := make([]roots.Coefficient, g.Poly.Degree())
		for k := range c {
			var err error
			c[k].Mid, c[k].Radius, err = sign.Approximate(g.Poly[k], prec)
			if err != nil {
				return nil, err
			}
		}
		return c, nil
	})
	return f
}

func newFamilies(blocks []Block, bits uint) ([]*family, error) {
	var families []*family
	for _, g := range Merge(blocks) {
		for _, c := range g.Poly {
			if s := c.Symbols(); len(s) > 0 {
				return nil, fmt.Errorf("an eigenvalue depends on %s, which has no value", s[0])
			}
		}
		families = append(families, newFamily(g, bits))
	}
	return families, nil
}

// locate finds f.discs, working with at most limit bits beyond the needed ones.
func (f *family) locate(ctx context.Context, limit uint) (err error) {
	if f.discs != nil {
		return nil
	}
	if f.exact == nil {
		f.discs, err = f.finder.Isolate(ctx, f.bits, 2*f.bits+limit)
		return err
	}
	for _, r := range f.exact {
		d, err := r.disc(f.bits)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		f.discs = append(f.discs, d)
	}
	return nil
}

// disc encloses a constant, to so many bits of its smaller part that is not zero.
func (r Root) disc(bits uint) (roots.Disc, error) {
	re, a, errRe := sign.Approximate(r.Re, bits+2)
	im, b, errIm := sign.Approximate(r.Im, bits+2)
	if errRe == nil && errIm == nil && re.Sign() != 0 && im.Sign() != 0 {
		gap := re.MantExp(nil) - im.MantExp(nil)
		bits += 3 + uint(max(gap, -gap))
		re, a, errRe = sign.Approximate(r.Re, bits)
		im, b, errIm = sign.Approximate(r.Im, bits)
	}
	if err := cmp.Or(errRe, errIm); err != nil {
		return roots.Disc{}, err
	}
	return newDisc(re, im, a, b), nil
}

// newDisc returns a disc about the rectangle re ± a, im ± b.
func newDisc(re, im, a, b *big.Float) roots.Disc {
	return roots.Disc{Re: re, Im: im, Radius: new(big.Float).SetMode(big.AwayFromZero).Add(a, b)}
}

// eigenvalues returns the roots of a located family.
func (f *family) eigenvalues() []Eigenvalue {
	list := make([]Eigenvalue, len(f.discs))
	for k, d := range f.discs {
		list[k] = Eigenvalue{Disc: d, Multiplicity: f.Multiplicity, Rows: f.Rows}
		if f.exact != nil {
			list[k].Exact = &f.exact[k]
		}
	}
	return list
}

// locateAll finds the discs of all families, and splits those that turn out to
// have a multiple root.
func locateAll(ctx context.Context, families []*family) ([]*family, error) {
	var located []*family
	for queue := slices.Clone(families); len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		err := f.locate(ctx, simpleRootBits)
		if errors.Is(err, roots.ErrCluster) || err == nil && f.exact != nil && meetWithin(f.discs) {
			if repeated := gcd(f.Poly, f.Poly.derivative()); repeated.Degree() > 0 {
				queue = append(f.appendQuotient(queue, repeated), newFamily(Group{Factor{repeated, f.Multiplicity}, f.Rows}, f.bits))
				continue
			}
			err = f.locate(ctx, maxBits)
		}
		if errors.Is(err, roots.ErrCluster) {
			return nil, errInseparable
		} else if err != nil {
			return nil, err
		}
		located = append(located, f)
	}
	return located, nil
}

func meetWithin(discs []roots.Disc) bool {
	for i, d := range discs {
		if slices.ContainsFunc(discs[:i], d.Meets) {
			return true
		}
	}
	return false
}

// appendQuotient appends what remains of f without a divisor, if anything does.
func (f *family) appendQuotient(families []*family, divisor Poly) []*family {
	if quotient, _ := f.Poly.divide(divisor); quotient.Degree() > 0 {
		return append(families, newFamily(Group{Factor{quotient, f.Multiplicity}, f.Rows}, f.bits))
	}
	return families
}

// separate refines the families until no two discs meet. Families whose discs
// meet either have a common divisor, which becomes a family of its own, or have
// distinct roots, which more bits tell apart.
func separate(ctx context.Context, families []*family) ([]*family, error) {
	for {
		var err error
		families, err = locateAll(ctx, families)
		if err != nil {
			return nil, err
		}
		pairs := collisions(families)
		if len(pairs) == 0 {
			return families, nil
		}
		for _, pair := range pairs {
			f, g := pair[0], pair[1]
			if f.discs == nil && g.discs == nil || f.Poly == nil || g.Poly == nil {
				continue
			}
			if common := gcd(f.Poly, g.Poly); f != g && common.Degree() > 0 {
				rows := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Rows, g.Rows))))
				families = g.appendQuotient(f.appendQuotient(families, common), common)
				families = append(families, newFamily(Group{Factor{common, f.Multiplicity + g.Multiplicity}, rows}, f.bits))
				f.Poly, g.Poly = nil, nil
				continue
			}
			for _, h := range pair {
				if h.discs != nil {
					h.bits, h.discs = 2*h.bits, nil
				}
				if h.bits > maxBits {
					return nil, errInseparable
				}
			}
		}
		families = slices.DeleteFunc(families, func(f *family) bool { return f.Poly == nil })
	}
}

// collisions returns the families of each two discs that meet, by a sweep
// along the real axis.
func collisions(families []*family) [][2]*family {
	type shadow struct {
		lo, hi *big.Float
		disc   roots.Disc
		family *family
	}
	var shadows []shadow
	for _, f := range families {
		for _, d := range f.discs {
			lo, hi := realRange(d)
			shadows = append(shadows, shadow{lo, hi, d, f})
		}
	}
	slices.SortStableFunc(shadows, func(a, b shadow) int { return a.lo.Cmp(b.lo) })
	var pairs [][2]*family
	for i, a := range shadows {
		for _, b := range shadows[i+1:] {
			if b.lo.Cmp(a.hi) > 0 {
				break
			}
			if a.disc.Meets(b.disc) {
				pairs = append(pairs, [2]*family{a.family, b.family})
			}
		}
	}
	return pairs
}

// realRange bounds the real parts of the points of d.
func realRange(d roots.Disc) (lo, hi *big.Float) {
	return new(big.Float).SetMode(big.ToNegativeInf).Sub(d.Re, d.Radius), new(big.Float).SetMode(big.ToPositiveInf).Add(d.Re, d.Radius)
}
