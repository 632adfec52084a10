package expect

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/dag"
)

// A payoff is F(g): a function of the variable named argument, and a polynomial.
type payoff struct{ f, g *dag.Node }

// argument is the name of the variable of a payoff's function.
const argument = "g"

// reduce writes y as a polynomial plus payoffs on distinct polynomials.
func (r *reducer) reduce(y *dag.Node) (exact *dag.Node, payoffs []payoff, err error) {
	if r.kind(y) == polynomial {
		return y, nil, nil
	}
	var plain []*dag.Node
	add := func(n *dag.Node) bool {
		if r.kind(n) == polynomial {
			plain = append(plain, n)
			return true
		}
		p, ok := r.oneVariable(n)
		if !ok {
			return false
		}
		id := r.x.Fingerprint(p.g)
		if i := slices.IndexFunc(payoffs, func(q payoff) bool { return r.x.Fingerprint(q.g) == id }); i >= 0 {
			payoffs[i].f = dag.Add(payoffs[i].f, p.f)
		} else {
			payoffs = append(payoffs, p)
		}
		return true
	}
	for _, p := range r.split(y) {
		if add(r.absorb(p, false)) {
			continue
		}
		inside := r.absorb(p, true)
		if add(inside) {
			continue
		}
		// max(a, b) is b + max(a - b, 0).
		if q := r.factor(inside); len(q.powers) == 1 && q.powers[0].k == 1 && q.powers[0].base.Op == dag.OpMax {
			a, b := q.powers[0].base.Args[0], q.powers[0].base.Args[1]
			if add(dag.Mul(q.scale, b)) && add(dag.Mul(q.scale, dag.Max(dag.Sub(a, b), dag.Int(0)))) {
				continue
			}
		}
		r.fail(r.refusal(inside))
	}
	return dag.Add(plain...), payoffs, r.err
}

// refusal says why moments cannot give the expectation of a term.
func (r *reducer) refusal(term *dag.Node) error {
	why := "it depends on more than one polynomial in the factors"
	switch {
	case dag.Find(term, dag.OpSin, dag.Random) != nil || dag.Find(term, dag.OpCos, dag.Random) != nil:
		why = "it holds a sine or a cosine of the factors"
	case r.kind(term)&divides != 0:
		why = "a denominator does not cancel, so it depends on more than one polynomial in the factors"
	}
	return dag.Hint(errors.New("moments cannot value this payoff: "+why), "simulate it: add `with method = mc`")
}

// tidy returns n with every denominator cancelled that can be.
func (r *reducer) tidy(n *dag.Node) *dag.Node {
	if r.kind(n) == polynomial {
		return n
	}
	m, ok := r.tidied[n]
	if !ok {
		m = r.scaled(n, unit(), false)
		r.tidied[n] = m
	}
	return m
}

// scaled returns n times a multiplier, term by term.
func (r *reducer) scaled(n *dag.Node, multiplier product, force bool) *dag.Node {
	var terms []*dag.Node
	for _, p := range r.split(n) {
		terms = append(terms, r.absorb(r.times(p, multiplier, 1), force))
	}
	return dag.Add(terms...)
}

// absorb returns a product with its other factors moved inside its max or abs,
// if they are not negative. Unless forced, it does so only to meet denominators there.
func (r *reducer) absorb(p product, force bool) *dag.Node {
	rest := unit()
	var bent []power
	for _, f := range p.powers {
		if r.kind(f.base)&bends != 0 {
			bent = append(bent, f)
		} else {
			rest.powers = append(rest.powers, f)
		}
	}
	if len(bent) == 1 && bent[0].k == 1 && len(rest.powers) > 0 {
		n := bent[0].base
		if (n.Op == dag.OpMax || n.Op == dag.OpAbs) && (force || r.kind(n)&divides != 0) && r.nonNegative(rest.node()) {
			args := make([]*dag.Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = r.scaled(a, rest, force)
			}
			return dag.Mul(p.scale, n.With(args...))
		}
	}
	factors := []*dag.Node{p.scale, rest.node()}
	var exponents []*dag.Node
	for _, f := range bent {
		switch n := f.base; {
		case n.Op == dag.OpExp:
			exponents = append(exponents, dag.Mul(dag.Int(f.k), r.tidy(n.Args[0])))
		case n.Op == dag.OpStep && r.kind(n.Args[0]) == divides:
			factors = append(factors, dag.PowInt(n.With(r.sameSign(n.Args[0])), f.k))
		default:
			args := make([]*dag.Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = r.tidy(a)
			}
			factors = append(factors, dag.PowInt(n.With(args...), f.k))
		}
	}
	return dag.Mul(append(factors, dag.Exp(dag.Add(exponents...)))...)
}

// sameSign returns a polynomial with the sign of a fraction.
func (r *reducer) sameSign(fraction *dag.Node) *dag.Node {
	p := r.factor(fraction)
	q := product{scale: p.scale}
	for _, f := range p.powers {
		if f.k > 0 {
			q.powers = append(q.powers, f)
		} else if f.k%2 != 0 && !r.nonNegative(f.base) {
			q.powers = append(q.powers, power{f.base, 1})
		}
	}
	return q.node()
}

// nonNegative reports whether the form of n and the state space show that n >= 0.
func (r *reducer) nonNegative(n *dag.Node) bool {
	id := r.x.Fingerprint(n)
	known, ok := r.positive[id]
	switch {
	case known:
	case n.Op == dag.OpPositive, n.Op == dag.OpPowInt && n.K%2 == 0:
		known = true
	case ok:
	case !n.Has(dag.Random):
		sign, err := r.x.Sign(n)
		known = err == nil && sign >= 0
	case n.Op == dag.OpState:
		lower := n.Input.Range.Lower.At
		if lower != nil {
			sign, err := r.x.Sign(lower)
			known = err == nil && sign >= 0
		}
	case n.Op == dag.OpAdd, n.Op == dag.OpMul, n.Op == dag.OpPowInt:
		known = !slices.ContainsFunc(n.Args, func(a *dag.Node) bool { return !r.nonNegative(a) })
	}
	r.positive[id] = known
	return known
}
