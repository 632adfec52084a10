package process

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// covariation returns the matrix d[X_i, X_j]/dt: the loadings around the
// correlations, plus what was given directly.
func (b *builder) covariation(factors []string) [][]sym.Expr {
	c := square(len(b.Factors))
	for i, f := range b.Factors {
		for j, g := range b.Factors[:i+1] {
			sum := b.covary(f.Noise, g.Noise)
			if _, err := sym.Collect(sum, factors); err != nil {
				sum = b.covary(separateRoots(f.Noise, factors), separateRoots(g.Noise, factors))
			}
			if b.Direct != nil {
				sum = sum.Add(b.Direct[i][j])
			}
			c[i][j], c[j][i] = sum, sum
		}
	}
	return c
}

func (b *builder) covary(u, v []sym.Expr) sym.Expr {
	var terms []sym.Expr
	for k, x := range u {
		if x.IsZero() {
			continue
		}
		for l, y := range v {
			if rho := b.Correlation[k][l]; !y.IsZero() && !rho.IsZero() {
				terms = append(terms, rho.Mul(x).Mul(y))
			}
		}
	}
	return sym.Sum(terms...)
}

// separateRoots rewrites sqrt(c*p(x)) as sqrt(c)*sqrt(p(x)) in some loadings, so
// that the roots of sqrt(a*v) dW and sqrt(v) dW meet. It is a last resort, since
// it needs c >= 0.
func separateRoots(loadings []sym.Expr, factors []string) []sym.Expr {
	out := slices.Clone(loadings)
	for k, loading := range loadings {
		terms, err := sym.Split(loading, factors)
		if err != nil {
			continue
		}
		out[k] = sym.Expr{}
		for _, t := range terms {
			product := t.Coef
			for _, p := range t.Powers {
				if f, args, ok := p.Base.Call(); ok && f == sym.FuncSqrt {
					c := parameterPart(args[0], factors)
					p.Base = sym.Sqrt(c).Mul(sym.Sqrt(args[0].Quo(c)))
				}
				product = product.Mul(p.Base.PowInt(p.Exp))
			}
			out[k] = out[k].Add(product)
		}
	}
	return out
}

// parameterPart returns the product of the divisors of a that hold no factor.
func parameterPart(a sym.Expr, factors []string) sym.Expr {
	part := sym.Int(1)
	_, divisors := a.Factors()
	for _, p := range divisors {
		if !slices.ContainsFunc(factors, p.Base.Has) {
			part = part.Mul(p.Base.PowInt(p.Exp))
		}
	}
	return part
}
