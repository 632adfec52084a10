package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/algebra/closedform"
	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// ErrNoForm is the cause of every refusal to write a node in closed form.
var ErrNoForm = errors.New("no closed form")

// maxOpen is the number of terms up to which a factor needs no brackets.
const maxOpen = 200

// An Evaluator computes the normal forms of nodes, and remembers them. The
// zero value keeps every input that is not tied as a symbol.
type Evaluator struct {
	// Input, if set, gives the form of an input. The argument is the node of
	// the input's own value, or nil.
	Input func(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error)
	// Unchecked skips the checks that nodes carry.
	Unchecked bool
	// Complex allows square roots of negative numbers.
	Complex bool
	// Unsolved turns moments into symbols, equal for equal moments, and so needs no
	// eigenvalues. Only a difference of zero means anything then.
	Unsolved bool
	// Apart splits the roots, powers and logarithms of products whose factors have
	// known signs. That proves more, and reads worse.
	Apart bool
	// Bracketed keeps long factors from being multiplied out. The forms are then
	// fit only to be printed or evaluated, and Obeys must be nil.
	Bracketed bool
	// Brief refuses a moment at once if its common denominator would make it very
	// long, for a caller that can try again with Bracketed.
	Brief bool
	// Near gives values of symbols at which a closed form should be real.
	Near sign.Point
	// Obeys, if set, reports whether a condition is sure to hold. Absolute
	// values, maxima and steps are resolved by it.
	Obeys func(context.Context, sign.Condition) bool

	// These list what the forms computed so far take for granted. Declared has
	// the ends of ranges, Domain what makes quotients, roots and logarithms
	// defined, and Assumed the rest.
	Declared, Domain, Assumed []sign.Condition

	// unwritten has the flows of which done may lack elements.
	unwritten map[*dag.Node]closedform.Solution

	done     map[*dag.Node][]sym.Expr
	gaps     []sign.Condition // those of Assumed that flows brought
	orders   []sign.Condition // and those that Order did
	dates    []sym.Expr       // that flows reach
	wholes   []string         // the symbols of whole inputs
	resolved bool             // whether a form rests on the answer of Obeys
	stepped  bool             // whether a form may be discontinuous
}

// Scalar returns the normal form of a scalar node that holds no macro. A
// variable becomes the symbol of its name, a factor at a date the symbol "X(T)".
func (e *Evaluator) Scalar(ctx context.Context, n *dag.Node) (sym.Expr, error) {
	v, err := e.value(ctx, n)
	if err != nil {
		return sym.Expr{}, err
	}
	return v[0], nil
}

// Date returns the date of a factor. That of the stationary law is the symbol inf.
func (e *Evaluator) Date(ctx context.Context, state *dag.Node) (sym.Expr, error) {
	if state.Args[0].Op == dag.OpInf {
		return sym.Symbol("inf"), nil
	}
	return e.Scalar(ctx, state.Args[0])
}

// StateName returns the name of the symbol for a factor at a date.
func StateName(factor string, date sym.Expr) string { return factor + "(" + date.String() + ")" }

// value returns a vector's elements, or a scalar as the only element.
func (e *Evaluator) value(ctx context.Context, n *dag.Node) ([]sym.Expr, error) {
	return e.elements(ctx, n, nil)
}

// remembered computes a node once.
func (e *Evaluator) remembered(ctx context.Context, n *dag.Node) ([]sym.Expr, error) {
	if v, ok := e.done[n]; ok {
		return v, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	v, err := e.compute(ctx, n)
	for i := 0; err == nil && i < len(v); i++ {
		err = v[i].Err()
	}
	if err != nil {
		return nil, dag.At(n.Label, err)
	}
	if e.done == nil {
		e.done = map[*dag.Node][]sym.Expr{}
	}
	e.done[n] = v
	return v, nil
}

func (e *Evaluator) compute(ctx context.Context, n *dag.Node) ([]sym.Expr, error) {
	args := n.Args
	switch n.Op {
	case dag.OpInvalid:
		return nil, n.Err
	case dag.OpInf:
		return nil, dag.ErrInfinity
	case dag.OpMacro:
		return nil, errors.New("an expectation or a price cannot stand here")
	case dag.OpNative:
		return nil, fmt.Errorf("%w: it needs a numerical method, such as a density fit or an implied volatility", ErrNoForm)
	case dag.OpPath:
		return nil, fmt.Errorf("%w: an extreme depends on the whole path", ErrNoForm)
	case dag.OpEvolve:
		return e.evolve(ctx, n)
	case dag.OpRamp:
		return nil, errVaries
	case dag.OpParam, dag.OpInput:
		x, err := e.input(ctx, n)
		e.noteWhole(n.Input, x)
		return []sym.Expr{x}, err
	case dag.OpState:
		date, err := e.Date(ctx, n)
		return []sym.Expr{sym.Symbol(StateName(n.Name, date))}, err
	case dag.OpMax:
		x, err := e.max(ctx, n)
		return []sym.Expr{x}, err
	case dag.OpAfter:
		if e.Unchecked {
			args = args[:1]
		}
	case dag.OpRequire:
		return []sym.Expr{{}}, e.require(ctx, n)
	}
	values := make([][]sym.Expr, len(args))
	for i, a := range args {
		var err error
		values[i], err = e.elements(ctx, a, placesRead(n, i))
		if err != nil {
			return nil, err
		}
	}
	switch {
	case n.Op == dag.OpAfter || n.Op == dag.OpPositive:
		return values[0], nil
	case n.Op == dag.OpElement || n.Op.MakesVector():
		return e.vector(ctx, n, values)
	}
	a := firsts(values)
	if err := e.defined(n, a); err != nil {
		return nil, err
	}
	if e.Bracketed && (n.Op == dag.OpMul || isPower(n)) {
		for i, x := range a {
			if x.Size() > maxOpen {
				a[i] = sym.Bracket(x)
			}
		}
	}
	x, err := e.scalar(ctx, n, a)
	return []sym.Expr{x}, err
}

func firsts(values [][]sym.Expr) []sym.Expr {
	out := make([]sym.Expr, len(values))
	for i, v := range values {
		out[i] = v[0]
	}
	return out
}

func (e *Evaluator) input(ctx context.Context, n *dag.Node) (sym.Expr, error) {
	var value *dag.Node
	if n.Op == dag.OpParam {
		value = n.Input.Value
	} else if len(n.Args) > 0 {
		value = n.Args[0]
	}
	switch {
	case e.Input != nil:
		return e.Input(ctx, n.Input, value)
	case n.Input.Tied && value != nil:
		return e.Scalar(ctx, value)
	}
	return sym.Symbol(n.Name), nil
}

func (e *Evaluator) scalar(ctx context.Context, n *dag.Node, a []sym.Expr) (sym.Expr, error) {
	switch n.Op {
	case dag.OpConst:
		return sym.Rat(n.Rat), nil
	case dag.OpPi:
		return sym.Pi(), nil
	case dag.OpVar:
		return sym.Symbol(n.Name), nil
	case dag.OpAdd:
		return sym.Sum(a...), nil
	case dag.OpMul:
		p := a[0]
		for _, f := range a[1:] {
			p = p.Mul(f)
		}
		return p, nil
	case dag.OpPowInt:
		if n.K < 0 && a[0].IsZero() {
			return sym.Expr{}, dag.ErrDivision
		}
		return a[0].PowInt(n.K), nil
	case dag.OpPow:
		return e.power(ctx, a[0], a[1]), nil
	case dag.OpExp:
		return sym.Exp(a[0]), nil
	case dag.OpLog:
		return e.log(ctx, a[0]), nil
	case dag.OpSqrt:
		if e.positiveFactors(ctx, a[0]) != nil {
			return e.pow(ctx, a[0], sym.Rat(big.NewRat(1, 2))), nil
		}
		return e.sqrt(ctx, a[0]), nil
	case dag.OpSin:
		return sym.Sin(a[0]), nil
	case dag.OpCos:
		return sym.Cos(a[0]), nil
	case dag.OpNormalCDF:
		return sym.NormalCDF(a[0]), nil
	case dag.OpGamma:
		return sym.Gamma(a[0]), nil
	case dag.OpPolygamma:
		return sym.Polygamma(n.K, a[0]), nil
	case dag.OpExprel:
		return e.exprel(n.K, a[0]), nil
	case dag.OpAbs:
		return e.abs(ctx, a[0]), nil
	case dag.OpStep:
		return e.step(ctx, a[0], n.K == 1)
	}
	return sym.Expr{}, n.Op.Unsupported("a formula")
}
