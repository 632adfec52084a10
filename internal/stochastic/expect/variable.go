package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// An affine form is a polynomial read as a constant plus multiples of atoms:
// dated factors, powers and products, which are not multiplied out.
type affine struct {
	constant *dag.Node
	atoms    []*dag.Node
	coefs    []*dag.Node
}

func (r *reducer) affine(n *dag.Node) affine {
	f, ok := r.forms[n]
	if ok {
		return f
	}
	var random, fixed []*dag.Node
	for _, a := range n.Args {
		if a.Has(dag.Random) {
			random = append(random, a)
		} else {
			fixed = append(fixed, a)
		}
	}
	switch {
	case !n.Has(dag.Random):
		f.constant = n
	case n.Op == dag.OpPositive:
		f = r.affine(n.Args[0])
	case n.Op == dag.OpAdd:
		f = r.affineSum(dag.Add(fixed...), random)
	case n.Op == dag.OpMul && fixed != nil:
		scale, inner := dag.Mul(fixed...), r.affine(dag.Mul(random...))
		f = affine{constant: dag.Mul(scale, inner.constant), atoms: inner.atoms}
		for _, c := range inner.coefs {
			f.coefs = append(f.coefs, dag.Mul(scale, c))
		}
	default:
		f = affine{dag.Int(0), []*dag.Node{n}, []*dag.Node{dag.Int(1)}}
	}
	r.forms[n] = f
	return f
}

func (r *reducer) affineSum(constant *dag.Node, parts []*dag.Node) affine {
	var atoms []*dag.Node
	constants, coefs := []*dag.Node{constant}, map[dag.Fingerprint][]*dag.Node{}
	for _, part := range parts {
		f := r.affine(part)
		constants = append(constants, f.constant)
		for i, atom := range f.atoms {
			id := r.x.Fingerprint(atom)
			if coefs[id] == nil {
				atoms = append(atoms, atom)
			}
			coefs[id] = append(coefs[id], f.coefs[i])
		}
	}
	sum := affine{constant: dag.Add(constants...)}
	for _, atom := range atoms {
		if c := dag.Add(coefs[r.x.Fingerprint(atom)]...); r.x.Fingerprint(c) != 0 {
			sum.atoms = append(sum.atoms, atom)
			sum.coefs = append(sum.coefs, c)
		}
	}
	return sum
}

// normalised returns the form without its constant, and without its scale if it has
// one atom. Payoffs that differ only in those share their moments.
func (f affine) normalised() affine {
	if len(f.atoms) == 1 {
		return affine{dag.Int(0), f.atoms, []*dag.Node{dag.Int(1)}}
	}
	return affine{dag.Int(0), f.atoms, f.coefs}
}

func (f affine) node() *dag.Node {
	terms := []*dag.Node{f.constant}
	for i, atom := range f.atoms {
		terms = append(terms, dag.Mul(f.coefs[i], atom))
	}
	return dag.Add(terms...)
}

// ratio returns b if the atoms of f are b times those of g, and otherwise nil.
func (r *reducer) ratio(f, g affine) *dag.Node {
	if len(f.atoms) != len(g.atoms) {
		return nil
	}
	id := r.x.Fingerprint
	coefs := map[dag.Fingerprint]*dag.Node{}
	for i, atom := range f.atoms {
		coefs[id(atom)] = f.coefs[i]
	}
	pivot := max(0, slices.IndexFunc(g.coefs, func(c *dag.Node) bool { return c.Op == dag.OpConst }))
	above, below := coefs[id(g.atoms[pivot])], g.coefs[pivot]
	for i, atom := range g.atoms {
		c := coefs[id(atom)]
		if c == nil || above == nil || id(c).Times(id(below)) != id(g.coefs[i]).Times(id(above)) {
			return nil
		}
	}
	switch {
	case id(above) == id(below):
		return dag.Int(1)
	case id(above).Plus(id(below)) == 0:
		return dag.Int(-1)
	}
	return dag.Quo(above, below)
}

// maxCandidates bounds the polynomials that oneVariable tries.
const maxCandidates = 16

// oneVariable writes a term as a function of one polynomial. It tries the
// polynomials under the term's functions, and then the parts of those.
func (r *reducer) oneVariable(term *dag.Node) (payoff, bool) {
	if holdsPath(term) {
		return payoff{}, false
	}
	var candidates []*dag.Node
	holds := func(op dag.Op) bool { return dag.Find(term, op, dag.Random) != nil }
	if r.anyVariable && r.kind(term) == hasFunction && !slices.ContainsFunc([]dag.Op{dag.OpExp, dag.OpLog, dag.OpSqrt, dag.OpPow}, holds) {
		// For kinks and steps, moments say more about a factor than about its powers.
		candidates = append(candidates, dag.Find(term, dag.OpState, dag.Random))
	}
	dag.Walk(func(n *dag.Node) bool {
		for _, a := range n.Args {
			if a.Has(dag.Random) && r.kind(a) == polynomial && r.kind(n) != polynomial {
				candidates = append(candidates, a)
			}
		}
		return r.kind(n) != polynomial
	}, term)
	for i := 0; i < min(len(candidates), maxCandidates); i++ {
		g := r.affine(candidates[i]).normalised()
		if len(g.atoms) == 0 {
			continue
		}
		if f := r.express(term, g); f != nil {
			return payoff{f, g.node(), dag.Int(1)}, true
		}
		for _, atom := range g.atoms {
			if len(g.atoms) > 1 {
				candidates = append(candidates, atom)
			} else if atom.Op != dag.OpState {
				candidates = append(candidates, atom.Args...)
			}
		}
	}
	return payoff{}, false
}

// express returns the term as a function of g, or nil if it is none.
func (r *reducer) express(term *dag.Node, g affine) *dag.Node {
	variable, ok := dag.Var(argument), true
	f := dag.Rewrite(term, dag.Random, func(n *dag.Node) *dag.Node {
		if r.kind(n) == polynomial {
			form := r.affine(n)
			if len(form.atoms) == 0 {
				return form.constant
			}
			if b := r.ratio(form, g); b != nil {
				return dag.Add(form.constant, dag.Mul(b, variable))
			}
		}
		if n.Op == dag.OpState || n.Op == dag.OpSin || n.Op == dag.OpCos || n.Op == dag.OpNormalCDF {
			ok = false
			return n
		}
		return nil
	})
	if !ok {
		return nil
	}
	return f
}
