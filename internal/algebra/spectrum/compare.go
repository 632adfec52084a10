package spectrum

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// A Difference is what keeps a list of formulas from being the eigenvalues.
type Difference struct {
	Extra   []int   // indices of claimed values that are no eigenvalue
	Missing []Group // factors of which no root was claimed

	// Certain means that all values are constants and the two sets provably
	// differ. A difference between formulas is one of normal forms: it refutes
	// nothing until it is certain at some point.
	Certain bool
}

// Equal reports that there is no difference, for any value of the symbols.
func (d Difference) Equal() bool { return len(d.Extra) == 0 && len(d.Missing) == 0 }

// Compare compares claimed with the eigenvalues of a matrix, as sets. It divides
// the characteristic polynomials by x - c for each claimed c, so it does not
// depend on their having been factored.
func Compare(ctx context.Context, p *sparse.Pattern, values, claimed []sym.Expr) (Difference, error) {
	blocks, err := Symbolic(ctx, p, values)
	if err != nil {
		return Difference{}, err
	}
	groups := Merge(blocks)
	var polys []Poly // of the claimed values, and then of the groups
	for _, c := range claimed {
		if err := c.Err(); err != nil {
			return Difference{}, err
		}
		polys = append(polys, linear(c))
	}
	for _, g := range groups {
		polys = append(polys, g.Poly)
	}
	first := firstEqual(polys)
	var distinct []int // indices into claimed
	for i := range claimed {
		if first[i] == i {
			distinct = append(distinct, i)
		}
	}
	var d Difference
	used := make([]bool, len(claimed))
	for k, g := range groups {
		if i := first[len(claimed)+k]; i < len(claimed) {
			used[i] = true
			continue
		}
		plain := g.Poly.Degree() == 1 && g.Poly[0].IsPolynomial()
		for _, i := range distinct {
			// Polynomials are equal only if their normal forms are, which has been tried.
			if g.Poly.Degree() == 0 || plain && claimed[i].IsPolynomial() {
				continue
			}
			var times int
			g.Poly, times = g.Poly.divideOut(linear(claimed[i]))
			if times > 0 {
				used[i] = true
			}
			if err := ctx.Err(); err != nil {
				return Difference{}, err
			}
		}
		if g.Poly.Degree() > 0 {
			d.Missing = append(d.Missing, g)
		}
	}
	d.Extra = slices.DeleteFunc(distinct, func(i int) bool { return used[i] })
	if d.cancels(claimed) {
		return Difference{}, nil
	}
	d.Certain = d.certain(groups, claimed)
	return d, nil
}

// cancels reports whether the extra values are the missing roots although no
// single one is, as {|b|, -|b|} is {b, -b}.
func (d Difference) cancels(claimed []sym.Expr) bool {
	const maxDegree = 8
	degree := 0
	for _, g := range d.Missing {
		degree += g.Poly.Degree()
	}
	if degree != len(d.Extra) || degree > maxDegree {
		return false
	}
	// Most pairs of sets differ in their sums, which are cheap.
	var sum sym.Expr
	for _, g := range d.Missing {
		sum = sum.Add(g.Poly[g.Poly.Degree()-1])
	}
	for _, i := range d.Extra {
		sum = sum.Add(claimed[i])
	}
	if !sum.IsZero() {
		return false
	}
	missing, extra := Poly{sym.Int(1)}, Poly{sym.Int(1)}
	for _, g := range d.Missing {
		missing = missing.mul(g.Poly)
	}
	for _, i := range d.Extra {
		extra = extra.mul(linear(claimed[i]))
	}
	return len(missing.subProduct(extra, Poly{sym.Int(1)})) == 0
}

// certain looks for an extra value at which every factor is provably not zero,
// or a missing factor that is provably not zero at every claimed value.
func (d Difference) certain(groups []Group, claimed []sym.Expr) bool {
	for _, i := range d.Extra {
		if !slices.ContainsFunc(groups, func(g Group) bool { return mayVanish(g.Poly, claimed[i]) }) {
			return true
		}
	}
	for _, g := range d.Missing {
		if !slices.ContainsFunc(claimed, func(c sym.Expr) bool { return mayVanish(g.Poly, c) }) {
			return true
		}
	}
	return false
}

func mayVanish(p Poly, x sym.Expr) bool {
	holds, err := sign.Condition{Expr: p.At(x), Relation: sign.NonZero}.Holds(nil)
	return err != nil || !holds
}
