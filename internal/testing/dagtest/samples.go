package dagtest

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// Unknown is an operation that no pass knows.
const Unknown dag.Op = math.MaxUint8

// ApplyUnknown returns a node that applies [Unknown] to its arguments.
func ApplyUnknown(args ...*dag.Node) *dag.Node {
	n := &dag.Node{Op: Unknown, Args: args}
	for _, a := range args {
		n.Traits |= a.Traits
	}
	return n
}

// A Sample is a scalar function of one number, x, whose graph holds an operation,
// as written or once expanded.
type Sample struct {
	Op   dag.Op
	Node *dag.Node
	// Value is the function for x in (0, 1). It is nil if the node is not a number.
	Value func(x float64) float64
}

// OfNumbers reports whether the operation is for parameters alone, so that a pass over
// random variables may refuse it.
func (s Sample) OfNumbers() bool {
	return s.Op == dag.OpGamma || s.Op == dag.OpPolygamma || s.Op == dag.OpExprel
}

// Samples returns a sample of each operation, as a function of the node x.
func Samples(x *dag.Node) []Sample {
	one, two := dag.Int(1), dag.Int(2)
	same := func(x float64) float64 { return x }
	square := func(x float64) float64 { return x * x }
	positive := dag.Require(x, dag.Rule{Relation: dag.IsPositive, Broken: func([]float64) error { return errors.New("x is not positive") }})
	squared := func(_ *dag.Expander, args []*dag.Node) (*dag.Node, error) { return dag.PowInt(args[0], 2), nil }
	return append([]Sample{
		{dag.OpInvalid, dag.Invalid(errors.New("a fault")), nil},
		{dag.OpInf, dag.Inf(), nil},
		{dag.OpVar, dag.Var("v"), nil},
		{dag.OpState, dag.State("X", &dag.Input{Name: "X(0)"}, x), nil},
		{dag.OpPath, dag.Path("highest(X, 0, x)", dag.State("X", &dag.Input{Name: "X(0)"}, x)), nil},
		{dag.OpConst, two, func(float64) float64 { return 2 }},
		{dag.OpPi, dag.Pi(), func(float64) float64 { return math.Pi }},
		{dag.OpParam, x, same},
		{dag.OpInput, x, same},
		{dag.OpMacro, dag.Defer(squared, x), square},
		{dag.OpNative, dag.Call(cube{}, x), func(x float64) float64 { return x * x * x }},
		{dag.OpRequire, dag.After(two, positive), func(float64) float64 { return 2 }},
		{dag.OpAfter, dag.After(x, dag.Log(x)), same},
		{dag.OpAdd, dag.Add(x, two, dag.Mul(x, x)), func(x float64) float64 { return x + 2 + x*x }},
		{dag.OpMul, dag.Mul(x, two, x), func(x float64) float64 { return 2 * x * x }},
		{dag.OpPowInt, dag.PowInt(x, -6), func(x float64) float64 { return math.Pow(x, -6) }},
		{dag.OpPow, dag.Pow(dag.Add(x, one), x), func(x float64) float64 { return math.Pow(x+1, x) }},
		{dag.OpExp, dag.Exp(x), math.Exp},
		{dag.OpLog, dag.Log(x), math.Log},
		{dag.OpSqrt, dag.Sqrt(x), math.Sqrt},
		{dag.OpSin, dag.Sin(x), math.Sin},
		{dag.OpCos, dag.Cos(x), math.Cos},
		{dag.OpNormalCDF, dag.NormalCDF(x), func(x float64) float64 { return (1 + math.Erf(x/math.Sqrt2)) / 2 }},
		{dag.OpGamma, dag.Gamma(x), math.Gamma},
		{dag.OpPolygamma, dag.Polygamma(1, x), func(x float64) float64 { return mathext.Zeta(2, x) }},
		{dag.OpExprel, dag.Exprel(1, x), func(x float64) float64 { return math.Expm1(x) / x }},
		{dag.OpAbs, dag.Abs(dag.Sub(x, two)), func(x float64) float64 { return 2 - x }},
		{dag.OpMax, dag.Max(dag.Mul(x, x), x), same},
		{dag.OpStep, dag.Mul(x, dag.Step(x, false)), same},
		{dag.OpPositive, dag.Positive(x), same},
	}, vectorSamples(x)...)
}

func vectorSamples(x *dag.Node) []Sample {
	u := dag.Pack(dag.Int(1), x, dag.PowInt(x, 2)) // 1, x, x^2
	v := dag.Pack(dag.Int(3), x)                   // 3, x

	// A is [-x 0; 1 -2], so y' = A y has y0 = 3 exp(-xt) and y1' = y0 - 2 y1.
	a, values := sparse.New(), dag.Pack(dag.Neg(x), dag.Int(1), dag.Int(-2))
	a.Add(0, 0)
	a.EndRow()
	a.Add(0, 1)
	a.Add(1, 2)
	a.EndRow()
	flow := func(x float64) float64 {
		return x*math.Exp(-2*x) + 3*(math.Exp(-x*x)-math.Exp(-2*x))/(2-x) // at t = x
	}
	diverges := func(int, complex128, float64) error { return errors.New("the integral diverges") }

	// With the first rate running from 0 to -2x instead, y0 ends at 3 exp(-x).
	falling := dag.Pack(dag.Ramp(dag.Int(0), dag.Mul(dag.Int(-2), x)), dag.Int(1), dag.Int(-2))
	ramped := dag.Element(dag.Evolve(a, falling, v, dag.Int(0), dag.Int(1)), 0)
	rampedValue := func(x float64) float64 { return 3 * math.Exp(-x) }

	gather := dag.Gather(u, []int32{2, 0})
	return []Sample{
		{dag.OpElement, dag.Element(gather, 1), func(float64) float64 { return 1 }},
		{dag.OpPack, dag.Element(dag.Gather(v, []int32{1}), 0), func(x float64) float64 { return x }},
		{dag.OpGather, dag.Element(gather, 0), func(x float64) float64 { return x * x }},
		{dag.OpScatter, dag.Element(dag.Scatter(3, []*dag.Node{u, v}, [][]int32{nil, {2, 0}}), 2), func(x float64) float64 { return x*x + 3 }},
		{dag.OpConvolve, dag.Element(dag.Convolve(4, u, v, []int32{0, 1, 1, 2, 2, 3}), 2), func(x float64) float64 { return 4 * x * x }},
		{dag.OpCorrelate, dag.Element(dag.Correlate(v, u, []int32{0, 1, 1, 2}), 1), func(x float64) float64 { return 3*x + x*x*x }},
		{dag.OpProducts, dag.Element(dag.Products(u, []int32{0, 0, 3}, []int32{0, 1, 2}), 1), func(x float64) float64 { return x * x * x }},
		{dag.OpApply, dag.Element(dag.Apply(a, values, v), 1), func(x float64) float64 { return 3 - 2*x }},
		{dag.OpFlow, dag.Element(dag.Flow(a, values, v, x), 1), flow},
		{dag.OpRamp, ramped, rampedValue},
		{dag.OpEvolve, ramped, rampedValue},
		{dag.OpIntegral, dag.Element(dag.Integral(a, values, v, dag.Int(0), diverges), 1), func(x float64) float64 { return (x + 3/x) / 2 }},
	}
}

// cube is a native.
type cube struct{}

func (cube) Estimate(ctx context.Context, at dag.Point, args []*dag.Node) (dag.Estimate, error) {
	e, err := at.Enclose(ctx, args[0], dag.Goal{Bits: 45})
	if err != nil {
		return dag.Estimate{}, err
	}
	x, _ := e.Approx(0)
	return dag.Estimate{Value: x * x * x, Error: 1e-13, Method: "cube"}, nil
}

func (cube) Derive(d *dag.Deriver, n *dag.Node) (*dag.Node, error) {
	return dag.Mul(dag.Int(3), dag.PowInt(n.Args[0], 2), d.Of(n.Args[0])), nil
}
