package dag

import (
	"errors"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/memory"
)

// Diff returns the derivative of a deterministic number in an input.
func Diff(n *Node, in *Input) *Node {
	if in.Range.Whole {
		return Invalid(errors.New(in.Name + " is a whole number, so there is no derivative in it"))
	}
	return Defer(func(x *Expander, args []*Node) (*Node, error) {
		if err := Deterministic(args[0], "what diff differentiates"); err != nil {
			return nil, err
		}
		d := Shared(x, deriverKey{in}, func() *Deriver { return &Deriver{Input: in, done: map[*Node]*Node{}} })
		return After(d.Of(args[0]), args[0]), nil
	}, n).Printed("diff($0, " + in.Name + ")")
}

type deriverKey struct{ in *Input }

// A Deriver differentiates expanded graphs in one input, in forward mode. The
// derivative is a graph like any other, so it has an error bound, a closed
// form and derivatives of its own.
type Deriver struct {
	Input *Input
	done  map[*Node]*Node
}

// Of returns the derivative of n. That of a vector which does not depend on
// the input is the scalar 0.
func (d *Deriver) Of(n *Node) *Node {
	if !n.Has(Varying | Approximate) {
		return Int(0)
	}
	m, ok := d.done[n]
	if !ok {
		m = inherit(d.derive(n), n.Label)
		d.done[n] = m
	}
	return m
}

func (d *Deriver) derive(n *Node) *Node {
	switch n.Op {
	case OpInput:
		if n.Input == d.Input {
			return Int(1)
		}
		if n.Input.Through != nil && n.Input.dependsOn(d.Input) {
			return Invalid(errors.New("the derivative of " + n.Name + " is not known, since its marks have no law"))
		}
		if len(n.Args) == 0 {
			return Int(0)
		}
		return d.Of(n.Args[0])
	case OpAfter, OpPositive:
		if err := d.unpins(n); err != nil {
			return Invalid(err)
		}
		return d.Of(n.Args[0])
	case OpNative:
		var moved error
		Walk(func(a *Node) bool {
			if moved == nil && a.Op == OpAfter {
				moved = d.unpins(a)
			}
			return a.Has(Varying)
		}, n.Args...)
		if moved != nil {
			return Invalid(moved)
		}
		m, err := n.Native.Derive(d, n)
		if err != nil {
			return Invalid(err)
		}
		return m
	}
	slopes, moves := make([]*Node, len(n.Args)), false
	for i, a := range n.Args {
		slopes[i] = d.Of(a)
		if slopes[i].Op == OpInvalid {
			return slopes[i]
		}
		moves = moves || !slopes[i].IsZero()
	}
	switch {
	case !moves:
		return Int(0)
	case n.Op == OpElement || n.Op.MakesVector():
		return deriveVector(n, slopes)
	}
	return deriveScalar(n, slopes)
}

// unpins returns the error of a pin among a node's checks whose number the input moves, or nil.
func (d *Deriver) unpins(n *Node) error {
	for _, check := range n.Args[1:] {
		if check.Op == OpRequire && check.Rule.pinned && !d.Of(check.Args[0]).IsZero() {
			return check.Rule.Broken(nil)
		}
	}
	return nil
}

func deriveScalar(n *Node, slopes []*Node) *Node {
	a, da := n.Args[0], slopes[0]
	switch n.Op {
	case OpAdd:
		return Add(slopes...)
	case OpMul:
		return Add(multilinear(n, slopes)...)
	case OpPowInt:
		return Mul(Int(n.K), PowInt(a, n.K-1), da)
	case OpPow:
		b, db := n.Args[1], slopes[1]
		return Add(Mul(b, Pow(a, Sub(b, Int(1))), da), Mul(n, Log(a), db))
	case OpExp:
		return Mul(n, da)
	case OpLog:
		return Quo(da, a)
	case OpSqrt:
		return After(Quo(Mul(Const(big.NewRat(1, 2)), da), n), smooth(a))
	case OpSin:
		return Mul(Cos(a), da)
	case OpCos:
		return Neg(Mul(Sin(a), da))
	case OpNormalCDF:
		return Mul(NormalDensity(a), da)
	case OpGamma, OpPolygamma, OpExprel:
		return Mul(specialSlope(n), da)
	case OpAbs:
		return After(Mul(Quo(a, n), da), smooth(a))
	case OpMax:
		gap := Sub(a, n.Args[1])
		return After(Add(slopes[1], Mul(Step(gap, false), Sub(da, slopes[1]))), smooth(gap))
	case OpStep:
		return After(Int(0), smooth(a))
	case OpRamp:
		return Ramp(da, slopes[1])
	case OpState, OpMacro, OpRequire:
		return Invalid(errors.New("this expression has no derivative"))
	}
	return Invalid(n.Op.Unsupported("a derivative"))
}

// smooth requires that a function is not at its kink, where its argument is 0.
func smooth(argument *Node) *Node {
	return Require(argument, Rule{Relation: IsNonZero, Broken: func([]float64) error {
		return errors.New("the derivative does not exist here: the expression has a kink or an infinite slope")
	}})
}

// multilinear returns the terms of the product rule: n with one argument at a
// time replaced by its derivative.
func multilinear(n *Node, slopes []*Node) (terms []*Node) {
	for i, s := range slopes {
		if !s.IsZero() {
			args := append([]*Node(nil), n.Args...)
			args[i] = s
			terms = append(terms, n.With(args...))
		}
	}
	return terms
}

func deriveVector(n *Node, slopes []*Node) *Node {
	var terms []*Node
	switch n.Op {
	case OpElement, OpPack, OpGather:
		return n.With(slopes...)
	case OpScatter:
		var index [][]int32
		for i, s := range slopes {
			if !s.IsZero() {
				terms = append(terms, s)
				index = append(index, n.Index[i])
			}
		}
		return Scatter(n.K, terms, index)
	case OpFlow:
		terms = deriveFlow(n, slopes[0], slopes[1], slopes[2])
	case OpEvolve:
		return deriveEvolution(n, slopes[0], slopes[1])
	case OpIntegral:
		// A y = -v gives A y' = -(v' + A' y).
		if !slopes[0].IsZero() {
			terms = append(terms, Apply(n.Pattern, slopes[0], n))
		}
		if !slopes[1].IsZero() {
			terms = append(terms, slopes[1])
		}
		if terms == nil {
			return Int(0)
		}
		return n.With(n.Args[0], sumVectors(n.K, terms), n.Args[2])
	case OpProducts:
		return deriveProducts(n, slopes[0])
	case OpConvolve, OpCorrelate, OpApply:
		terms = multilinear(n, slopes)
	default:
		return Invalid(n.Op.Unsupported("a derivative"))
	}
	return sumVectors(n.K, terms)
}

func sumVectors(n int, terms []*Node) *Node { return Scatter(n, terms, make([][]int32, len(terms))) }

// deriveFlow returns the terms of the derivative of y = exp(tA) v. At a fixed
// t, the pair (y, y') solves the linear equation with the matrix [A 0; A' A]:
// differentiating dy/dt = A y in the input gives dy'/dt = A' y + A y'. So one flow of
// twice the size yields the derivative (Van Loan, "Computing integrals involving the
// matrix exponential", 1978). A date that moves adds t' A y.
func deriveFlow(n, dValues, dv, dt *Node) (terms []*Node) {
	p, values, v, t := n.Pattern, n.Args[0], n.Args[1], n.Args[2]
	size := p.Len()
	switch {
	case !dValues.IsZero():
		both, err := withDerivative(p, dValues)
		if err != nil {
			return []*Node{Invalid(err)}
		}
		terms = append(terms, Gather(Flow(both, stack(values, dValues), stack(v, dv), t).Named(twice(n.RowName, size)), Span(size, size)))
	case !dv.IsZero():
		terms = append(terms, Flow(p, values, dv, t).Named(n.RowName))
	}
	if !dt.IsZero() {
		terms = append(terms, Convolve(size, Pack(dt), Apply(p, values, n), Span(0, size)))
	}
	return terms
}

// withDerivative returns the pattern of [A 0; A' A], whose terms are those of A and then
// their derivatives.
func withDerivative(p *sparse.Pattern, dValues *Node) (*sparse.Pattern, error) {
	off := 3*len(p.Col) + len(p.DiagTerm) // at most
	if off > math.MaxInt32 {
		return nil, errors.New("the matrix of the derivative is over the limit of 2^31 entries")
	}
	if err := memory.Check(4 * float64(4*p.Len()+2*off+2*len(p.DiagTerm))); err != nil {
		return nil, err
	}
	both := sparse.Sized(2*p.Len(), off, 2*len(p.DiagTerm))
	for half := range int32(2) {
		for i := range p.Len() {
			for col, term := range p.Row(i) {
				both.Add(col+half*int32(p.Len()), term)
				if half == 1 && (dValues.Op != OpPack || !dValues.Args[term].IsZero()) {
					both.Add(col, term+int32(dValues.K))
				}
			}
			both.EndRow()
		}
	}
	return both, nil
}

// twice names the rows of a vector above its derivative.
func twice(name func(row int) string, size int) func(int) string {
	if name == nil {
		return nil
	}
	return func(row int) string { return name(row % size) }
}

// stack returns a vector above its derivative.
func stack(v, dv *Node) *Node {
	if dv.IsZero() {
		return Scatter(2*v.K, []*Node{v}, [][]int32{nil})
	}
	return Scatter(2*v.K, []*Node{v, dv}, [][]int32{nil, Span(v.K, v.K)})
}
