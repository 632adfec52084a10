package shape

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An Op is the operation of a Node.
type Op uint8

// The operations. Const has the value C; Pow raises A to the power C.
const (
	Const Op = iota
	Var
	Add
	Sub
	Mul
	Quo
	Max
	Min
	Less
	LessEq
	Exp
	Log
	Pow
	Sin
	Cos
	NormalCDF
)

// A Node is an immutable function of one variable.
type Node struct {
	Op   Op
	C    float64
	A, B *Node
	Size int // nodes in the tree, saturating above limit.PayoffOperations
}

// At returns the value and the slope at x, or NaN outside the domain.
func (n *Node) At(x float64) (value, slope float64) { return n.Near(x, 0) }

// Near is like At for a point known to within slack: a comparison that turns
// within that distance of x is taken to turn at x.
func (n *Node) Near(x, slack float64) (value, slope float64) {
	switch n.Op {
	case Const:
		return n.C, 0
	case Var:
		return x, 1
	}
	a, da := n.A.Near(x, slack)
	switch n.Op {
	case Exp:
		e := math.Exp(a)
		return e, times(e, da)
	case Log:
		return math.Log(a), times(1/a, da)
	case Sin:
		return math.Sin(a), times(math.Cos(a), da)
	case Cos:
		return math.Cos(a), times(-math.Sin(a), da)
	case NormalCDF:
		return ball.NormalCDF(a), times(ball.NormalDensity(a), da)
	case Pow:
		return math.Pow(a, n.C), times(n.C*math.Pow(a, n.C-1), da)
	}
	b, db := n.B.Near(x, slack)
	switch n.Op {
	case Add:
		return a + b, da + db
	case Sub:
		return a - b, da - db
	case Mul:
		return times(a, b), times(da, b) + times(a, db)
	case Quo:
		return a / b, (da - times(a/b, db)) / b
	}
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN(), math.NaN()
	case n.Op == Max && a >= b, n.Op == Min && a <= b:
		return a, da
	case n.Op == Max, n.Op == Min:
		return b, db
	}
	holds := a < b
	if a == b || slack > 0 && math.Abs(a-b) < slack*math.Abs(da-db) {
		holds = n.Op == LessEq
	}
	if holds {
		return 1, 0
	}
	return 0, 0
}

// times is a product in which zero wins, so that an indicator can guard a
// factor that is undefined.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}
