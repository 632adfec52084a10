package spectrum

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/zpoly"
	"github.com/polyjump/polyjump/sym"
)

// maxSeries bounds the number of terms in a truncated series that is lifted.
const maxSeries = 4000

// A Factor is a monic polynomial and the power to which it divides a
// characteristic polynomial.
type Factor struct {
	Poly         Poly
	Multiplicity int
}

// factorIntegers factors a monic p and multiplies the roots by scale.
func factorIntegers(ctx context.Context, p zpoly.Poly, scale sym.Expr) ([]Factor, error) {
	powers, err := p.Factor(ctx)
	factors := make([]Factor, len(powers))
	for i, f := range powers {
		factors[i] = Factor{fromInts(f.Poly).stretch(scale), f.Multiplicity}
	}
	return factors, err
}

// factorize splits a monic p into factors that are rational in its symbols and
// calls.
//
// It gives the symbols integer values and factors the result over the
// rationals. Each true factor shows there, and is recovered from its image as a
// power series about that point. A candidate counts only if it divides p
// exactly, so an unlucky point or too high a degree leaves p less factored,
// never wrong.
func factorize(ctx context.Context, p Poly) ([]Factor, error) {
	if err := p.err(); err != nil {
		return nil, err
	}
	var factors []Factor
	divideOut := func(f Poly) {
		var times int
		p, times = p.divideOut(f)
		if times > 0 {
			factors = append(factors, Factor{f, times})
		}
	}
	divideOut(linear(sym.Expr{}))
	if p.Degree() > 1 {
		scale := commonDenominator(p)
		named, atoms := nameAtoms(p.stretch(scale))
		l := newLifter(named)
		images, err := l.images(ctx)
		if err != nil {
			return nil, err
		}
		for _, image := range images {
			if image.Poly.Degree() == p.Degree() {
				break
			}
			if f := l.lift(ctx, image); f != nil {
				divideOut(f.substitute(atoms).stretch(sym.Int(1).Quo(scale)))
			}
		}
	}
	if p.Degree() > 0 {
		factors = append(factors, Factor{p, 1})
	}
	return factors, ctx.Err()
}

// A lifter recovers the factors of a monic polynomial, whose coefficients are
// polynomials in the symbols, from their images at a point.
type lifter struct {
	poly    Poly
	symbols []string
	point   map[string]sym.Expr
	growth  int    // the coefficient of x^(n-k) has degree at most k*growth, and so in any factor
	series  []Poly // series[k] is the part of degree k of poly(point + symbols)
}

func newLifter(p Poly) *lifter {
	l := &lifter{poly: p}
	for k, c := range p[:p.Degree()] {
		l.symbols = append(l.symbols, c.Symbols()...)
		if terms, err := sym.Collect(c, c.Symbols()); err == nil && terms.Degree() > 0 {
			l.growth = max(l.growth, (terms.Degree()-1)/(p.Degree()-k)+1)
		}
	}
	slices.Sort(l.symbols)
	l.symbols = slices.Compact(l.symbols)
	l.point = generalPoint(l.symbols)
	return l
}

// generalPoint gives the symbols integer values that are unlikely to be special, and
// are the same on every run.
func generalPoint(symbols []string) map[string]sym.Expr {
	point := map[string]sym.Expr{}
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range slices.Compact(slices.Sorted(slices.Values(symbols))) {
		point[s] = sym.Int(1 + rng.Int64N(1<<14))
	}
	return point
}

// images returns the factors at the point, by increasing degree, or none if the
// coefficients are not rational there.
func (l *lifter) images(ctx context.Context) ([]Factor, error) {
	image := l.poly.substitute(l.point)
	c := image.rats()
	if c == nil {
		return nil, nil
	}
	_, d := zpoly.Clear(c)
	factors, err := factorIntegers(ctx, zpoly.FromRats(image.stretch(integer(d)).rats()), sym.Int(1).Quo(integer(d)))
	slices.SortStableFunc(factors, func(f, g Factor) int { return len(f.Poly) - len(g.Poly) })
	return factors, err
}

// expand makes l.series reach the given order, by Taylor's formula in one
// symbol after another.
func (l *lifter) expand(order int) {
	if len(l.series) > order {
		return
	}
	l.series = make([]Poly, order+1)
	l.series[0] = l.poly
	for _, s := range l.symbols {
		at := map[string]sym.Expr{s: l.point[s]}
		next := make([]Poly, order+1)
		for k, p := range l.series {
			for j, step := 0, sym.Int(1); k+j <= order && len(p) > 0; j++ {
				next[k+j] = next[k+j].addProduct(Poly{step}, p.substitute(at))
				step = step.Mul(sym.Symbol(s)).Quo(sym.Int(int64(j + 1)))
				p = p.each(func(_ int, c sym.Expr) sym.Expr { return c.Diff(s) })
			}
		}
		l.series = next
	}
}

// lift returns the only polynomial that can be a factor with this image, or nil
// if it is too large to find. It is Hensel's lemma. A factor f of multiplicity
// m is a simple factor of the derivative of order m - 1; call that f g. The
// parts of degree k in the symbols obey
//
//	f_k g_0 + f_0 g_k = (f g)_k - sum_{0 < i < k} f_i g_(k-i),
//
// which gives f_k modulo f_0, since f_0 and g_0 are coprime, and then g_k.
func (l *lifter) lift(ctx context.Context, image Factor) Poly {
	order, terms := image.Poly.Degree()*l.growth, 1
	for k := 1; k <= order; k++ {
		terms = terms * (len(l.symbols) + k) / k
		if terms > maxSeries {
			return nil
		}
	}
	l.expand(order)
	product := slices.Clone(l.series[:order+1])
	for k := range product {
		for m := 1; m < image.Multiplicity && len(product[k]) > 0; m++ {
			product[k] = product[k].derivative()
		}
	}
	f, g := make([]Poly, order+1), make([]Poly, order+1)
	f[0] = image.Poly
	g[0], _ = product[0].divide(f[0])
	inverse, sum := g[0].inverse(f[0]), f[0]
	for k := 1; k <= order && ctx.Err() == nil; k++ {
		rest := product[k]
		for i := 1; i < k; i++ {
			rest = rest.subProduct(f[i], g[k-i])
		}
		_, reduced := rest.divide(f[0])
		_, f[k] = reduced.mul(inverse).divide(f[0])
		g[k], _ = rest.subProduct(f[k], g[0]).divide(f[0])
		sum = sum.addProduct(Poly{sym.Int(1)}, f[k])
	}
	back := map[string]sym.Expr{}
	for s, x := range l.point {
		back[s] = sym.Symbol(s).Sub(x)
	}
	return sum.substitute(back)
}
