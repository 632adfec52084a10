package exact

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// IsWhole reports whether a form is a polynomial with integer coefficients in the
// symbols of whole inputs that the evaluator has met.
func (e *Evaluator) IsWhole(a sym.Expr) bool {
	symbols := a.Symbols()
	if slices.ContainsFunc(symbols, func(name string) bool { return !slices.Contains(e.wholes, name) }) {
		return false
	}
	p, err := sym.Collect(a, symbols)
	for _, coef := range p.Terms() {
		if r, ok := coef.Rat(); !ok || !r.IsInt() {
			return false
		}
	}
	return err == nil
}

// noteWhole remembers a whole input whose form is its own symbol.
func (e *Evaluator) noteWhole(in *dag.Input, form sym.Expr) {
	if name, ok := form.Name(); ok && in.Range.Whole && name == in.Name && !slices.Contains(e.wholes, name) {
		e.wholes = append(e.wholes, name)
	}
}

// power returns a^b. A whole exponent takes a base of any sign, but that form hides that
// a^b is exp(b log a) for a positive one.
func (e *Evaluator) power(ctx context.Context, a, b sym.Expr) sym.Expr {
	if len(e.wholes) > 0 && e.IsWhole(b) && e.positiveFactors(ctx, a) == nil {
		return sym.WholePow(a, b)
	}
	return e.pow(ctx, a, b)
}

// wholePowerDomain returns the signs that the base of a whole power is assumed to have. A
// negative exponent needs a base other than zero. Package sign looks at the first values
// of an exponent such as n - 1 by itself, if the base is a polynomial.
func wholePowerDomain(base, exponent sym.Expr) sign.Set {
	lowered := false
	for _, t := range exponent.Terms() {
		content, symbols := t.Factors()
		if content.Sign() < 0 && (len(symbols) > 0 || len(exponent.Symbols()) == 0) {
			return sign.NonZero
		}
		lowered = lowered || content.Sign() < 0
	}
	if numerator, _ := base.Fraction(); lowered && !isPolynomial(numerator) {
		return sign.NonZero
	}
	return sign.Unknown
}

// PowerNode is [Names.Node] for a form whose poles come from whole powers alone. It writes
// x^n/x as x^(n - 1), which does not assume that x is other than zero.
func (names Names) PowerNode(a sym.Expr) *dag.Node {
	type group struct {
		powers sym.Expr
		terms  []sym.Expr
	}
	var groups []group
	numerator, _ := a.Fraction()
	if a.Err() != nil || a.IsZero() {
		return names.Node(a)
	}
	for _, term := range a.Terms() {
		powers := sym.Int(1)
		_, factors := term.Factors()
		for _, f := range factors {
			if call, _, _ := f.Base.Call(); call == sym.FuncWholePow {
				powers = powers.Mul(f.Base.PowInt(f.Exp))
			}
		}
		i := slices.IndexFunc(groups, func(g group) bool { return g.powers.Equal(powers) })
		if i < 0 {
			i = len(groups)
			groups = append(groups, group{powers: powers})
		}
		groups[i].terms = append(groups[i].terms, term.Quo(powers))
	}
	below := a.Quo(numerator)
	var sum []*dag.Node
	for _, g := range groups {
		coef := sym.Sum(g.terms...).Mul(below)
		var product []*dag.Node
		_, factors := g.powers.Factors()
		for _, f := range factors {
			_, args, _ := f.Base.Call()
			base, exponent := args[0], args[1].Mul(sym.Int(int64(f.Exp)))
			for slices.ContainsFunc(sign.Denominators(coef), func(d sign.Condition) bool { return !base.IsZero() && divides(d.Expr, base) }) {
				coef = coef.Mul(base)
				exponent = exponent.Sub(sym.Int(1))
			}
			product = append(product, dag.Pow(names.Node(base), names.Node(exponent)))
		}
		sum = append(sum, dag.Mul(append(product, names.Node(coef))...))
	}
	return dag.Add(sum...)
}
