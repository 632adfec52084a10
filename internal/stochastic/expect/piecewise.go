package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A discount factor that moves inside min(max(S - K, 0), C) leaves two
// polynomials there, but the same payoff written as a spread has one in each
// term. Any function of one quantity u that is linear between knots is such a
// sum: a line, and at each knot k multiples of max(u - k, 0) and of the
// indicators of u > k and u >= k. The first multiple is the change of slope at k.
// The others are the steps from the left limit to the value at k, and from there to
// the right limit, which matter separately if u has an atom at k.

// A line is a + b u.
type line struct{ a, b *dag.Node }

func constantLine(a *dag.Node) line { return line{a, dag.Int(0)} }

func (l line) at(u *dag.Node) *dag.Node { return dag.Add(l.a, dag.Mul(l.b, u)) }

// A piecewise function has increasing knots. With n of them the axis has 2n + 1
// cells: cell 2i + 1 is knot i, and the others are the open intervals around.
type piecewise struct {
	knots []*dag.Node
	cells []line
}

// inside returns a point of a cell.
func (f piecewise) inside(cell int) *dag.Node {
	switch i := cell / 2; {
	case f.knots == nil:
		return dag.Int(0)
	case cell%2 == 1:
		return f.knots[i]
	case i == 0:
		return dag.Sub(f.knots[0], dag.Int(1))
	case i == len(f.knots):
		return dag.Add(f.knots[i-1], dag.Int(1))
	default:
		return dag.Quo(dag.Add(f.knots[i-1], f.knots[i]), dag.Int(2))
	}
}

// maxKnots bounds the knots of a piecewise function.
const maxKnots = 200

// A piecewiseReader reads random variables as piecewise functions of one quantity.
type piecewiseReader struct {
	*reducer
	u      affine // without a constant; set by the first that is met
	known  map[*dag.Node]piecewise
	failed bool
}

// splitPiecewise writes nested or multiplied kinks and steps in one quantity as a sum of
// plain ones. It returns nil for anything else.
func (r *reducer) splitPiecewise(functions product) *dag.Node {
	if n := functions.single(); functions.powers == nil || n != nil && !slices.ContainsFunc(n.Args, r.holdsFunction) {
		return nil
	}
	t := &piecewiseReader{reducer: r, u: affine{constant: dag.Int(0)}, known: map[*dag.Node]piecewise{}}
	f := t.product(functions)
	if t.failed {
		return nil
	}
	u := t.u.node()
	var terms []*dag.Node
	add := func(c, n *dag.Node) {
		if r.x.Fingerprint(c) != 0 {
			terms = append(terms, dag.Mul(c, n))
		}
	}
	add(f.cells[0].a, dag.Int(1))
	add(f.cells[0].b, u)
	for i, k := range f.knots {
		left, on, right, excess := f.cells[2*i], f.cells[2*i+1].at(k), f.cells[2*i+2], dag.Sub(u, k)
		add(dag.Sub(right.b, left.b), dag.Max(excess, dag.Int(0)))
		add(dag.Sub(on, left.at(k)), dag.Step(excess, true))
		add(dag.Sub(right.at(k), on), dag.Step(excess, false))
	}
	return dag.Add(terms...)
}

func (r *reducer) holdsFunction(n *dag.Node) bool { return r.kind(n)&hasFunction != 0 }

func (t *piecewiseReader) sign(n *dag.Node) int {
	sign, err := t.x.Sign(n)
	if err != nil {
		t.fail(err)
		t.failed = true
	}
	return sign
}

func (t *piecewiseReader) read(n *dag.Node) piecewise {
	form := t.affine(n)
	f, rational := piecewise{cells: []line{constantLine(form.constant)}}, affine{constant: dag.Int(0)}
	var functions []int
	for i, atom := range form.atoms {
		if t.holdsFunction(atom) {
			functions = append(functions, i)
		} else {
			rational.atoms = append(rational.atoms, atom)
			rational.coefs = append(rational.coefs, form.coefs[i])
		}
	}
	if rational.atoms != nil {
		if t.u.atoms == nil {
			t.u = rational
		}
		if b := t.ratio(rational, t.u); b != nil {
			f.cells[0].b = b
		} else {
			t.failed = true
		}
	}
	for _, i := range functions {
		c := form.coefs[i]
		f = t.combine(f, t.function(form.atoms[i]), func(p, q line) line {
			return line{dag.Add(p.a, dag.Mul(c, q.a)), dag.Add(p.b, dag.Mul(c, q.b))}
		})
	}
	return f
}

// function reads a function of random variables, or a product that holds one.
func (t *piecewiseReader) function(n *dag.Node) piecewise {
	f, ok := t.known[n]
	zero := constantLine(dag.Int(0))
	switch {
	case ok:
	case t.failed:
		f.cells = []line{zero}
	case n.Op == dag.OpMax:
		f = t.bySign(t.read(dag.Sub(n.Args[0], n.Args[1])), func(l line) [3]line { return [3]line{zero, zero, l} })
		f = t.combine(f, t.read(n.Args[1]), func(p, q line) line { return line{dag.Add(p.a, q.a), dag.Add(p.b, q.b)} })
	case n.Op == dag.OpAbs:
		f = t.bySign(t.read(n.Args[0]), func(l line) [3]line { return [3]line{{dag.Neg(l.a), dag.Neg(l.b)}, zero, l} })
	case n.Op == dag.OpStep:
		f = t.bySign(t.read(n.Args[0]), func(line) [3]line { return [3]line{zero, constantLine(dag.Int(n.K)), constantLine(dag.Int(1))} })
	case n.Op == dag.OpMul:
		f = t.product(t.factor(n))
	default:
		f.cells = []line{zero}
		t.failed = true
	}
	t.known[n] = f
	return f
}

// product reads a product in which, on each cell, at most one factor has a slope.
func (t *piecewiseReader) product(p product) piecewise {
	rational, functions := t.partition(p)
	f := t.read(rational.node())
	for _, factor := range functions.powers {
		t.failed = t.failed || factor.k != 1 && (factor.k < 0 || factor.base.Op != dag.OpStep)
		f = t.combine(f, t.read(factor.base), func(p, q line) line {
			t.failed = t.failed || t.x.Fingerprint(dag.Mul(p.b, q.b)) != 0
			return line{dag.Mul(p.a, q.a), dag.Add(dag.Mul(p.a, q.b), dag.Mul(p.b, q.a))}
		})
	}
	return f
}

// combine applies an operation on each cell that two functions have in common.
func (t *piecewiseReader) combine(f, g piecewise, op func(p, q line) line) piecewise {
	out := piecewise{cells: []line{op(f.cells[0], g.cells[0])}}
	t.failed = t.failed || len(f.knots)+len(g.knots) > maxKnots
	for i, j := 0, 0; !t.failed && (i < len(f.knots) || j < len(g.knots)); {
		var order int // of the next knots of f and g
		switch {
		case j == len(g.knots):
			order = -1
		case i == len(f.knots):
			order = 1
		default:
			order = t.sign(dag.Sub(f.knots[i], g.knots[j]))
		}
		var knot *dag.Node
		p, q := f.cells[2*i], g.cells[2*j]
		if order <= 0 {
			knot, p = f.knots[i], f.cells[2*i+1]
			i++
		}
		if order >= 0 {
			knot, q = g.knots[j], g.cells[2*j+1]
			j++
		}
		out.knots = append(out.knots, knot)
		out.cells = append(out.cells, op(p, q), op(f.cells[2*i], g.cells[2*j]))
	}
	return out
}

// bySign adds the zeros of f to its knots, and replaces each line by one of
// three: for where it is negative, zero and positive.
func (t *piecewiseReader) bySign(f piecewise, choices func(line) [3]line) piecewise {
	zeros := piecewise{cells: f.cells[:1:1]} // only its knots matter
	for i := 0; i <= len(f.knots) && !t.failed; i++ {
		l := f.cells[2*i]
		if t.sign(l.b) == 0 {
			continue
		}
		root := dag.Neg(dag.Quo(l.a, l.b))
		if (i == 0 || t.sign(dag.Sub(root, f.knots[i-1])) > 0) && (i == len(f.knots) || t.sign(dag.Sub(root, f.knots[i])) < 0) {
			zeros.knots = append(zeros.knots, root)
			zeros.cells = append(zeros.cells, l, l)
		}
	}
	f = t.combine(f, zeros, func(p, _ line) line { return p })
	for i := 0; i < len(f.cells) && !t.failed; i++ {
		f.cells[i] = choices(f.cells[i])[1+t.sign(f.cells[i].at(f.inside(i)))]
	}
	return f
}
