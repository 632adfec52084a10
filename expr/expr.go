package expr

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// An Expr is an expression. The zero value is the number 0.
type Expr dag.Ref

func (x Expr) node() *dag.Node { return dag.Ref(x).Node() }

// String returns x in the model language, as it was built and with its parameters by
// name, such as "E[max(X(1) - K, 0)]". A fault shows as invalid("..."), and a part that
// the language has no word for as a call that it does not know. An expression can share
// so much that its text would fill any memory, so that ends in "..." after 2000 bytes.
func (x Expr) String() string { return dag.Text(x.node()) }

func of(n *dag.Node) Expr { return Expr(n.Ref()) }

func nodes(xs []Expr) []*dag.Node {
	out := make([]*dag.Node, len(xs))
	for i, x := range xs {
		out[i] = x.node()
	}
	return out
}

// Num returns the number that v prints as, exactly: Num(0.1) is one tenth.
func Num(v float64) Expr {
	r, err := decimal(v)
	if err != nil {
		return of(dag.Invalid(err))
	}
	return of(dag.Const(r))
}

func decimal(v float64) (*big.Rat, error) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil, fmt.Errorf("%v is not a finite number", v)
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
	return r, nil
}

// Rat returns the number r. A nil r is 0.
func Rat(r *big.Rat) Expr {
	if r == nil {
		return Expr{}
	}
	return of(dag.Const(new(big.Rat).Set(r)))
}

// Pi returns π.
func Pi() Expr { return of(dag.Pi()) }

// Inf returns the date at which a process has its stationary law. It also
// stands for the missing end of an [Interval], and takes no part in arithmetic.
func Inf() Expr { return of(dag.Inf()) }

// Var returns the factor or the mark of that name, for use in the
// specification of a process and in functions of its state.
func Var(name string) Expr { return of(dag.Var(name)) }

// Time returns the time t, for use where [Var] may stand.
func Time() Expr { return of(dag.Var(dag.TimeName)) }

// Sum returns the sum of the terms.
func Sum(terms ...Expr) Expr { return of(dag.Add(nodes(terms)...)) }

// Product returns the product of the factors.
func Product(factors ...Expr) Expr { return of(dag.Times(nodes(factors)...)) }

// Add returns x + y.
func (x Expr) Add(y Expr) Expr { return Sum(x, y) }

// Sub returns x - y.
func (x Expr) Sub(y Expr) Expr { return of(dag.Sub(x.node(), y.node())) }

// Mul returns x*y.
func (x Expr) Mul(y Expr) Expr { return Product(x, y) }

// Quo returns x/y.
func (x Expr) Quo(y Expr) Expr { return x.Mul(y.PowInt(-1)) }

// Neg returns -x.
func (x Expr) Neg() Expr { return of(dag.Neg(x.node())) }

// PowInt returns x^k.
func (x Expr) PowInt(k int) Expr { return of(dag.Pow(x.node(), dag.Int(k))) }

// Pow returns x^y. A negative x needs a whole y.
func (x Expr) Pow(y Expr) Expr { return of(dag.Pow(x.node(), y.node())) }

// Less returns the indicator of x < y: 1 where it holds and 0 elsewhere.
func (x Expr) Less(y Expr) Expr { return of(dag.Step(y.Sub(x).node(), false)) }

// LessEq returns the indicator of x <= y.
func (x Expr) LessEq(y Expr) Expr { return of(dag.Step(y.Sub(x).node(), true)) }

// Piecewise returns the function of [Time] that is values[0] before dates[0], and values[k+1]
// from dates[k] on. The dates must rise, and hold no variable.
func Piecewise(dates, values []Expr) Expr {
	breaks := nodes(dates)
	if dag.Pack(breaks...).Has(dag.Unbound) {
		return of(dag.Invalid(errors.New("the dates of piecewise may depend on parameters only")))
	}
	return of(dag.Piecewise(Time().node(), breaks, nodes(values)))
}

// Exp returns e^x.
func Exp(x Expr) Expr { return of(dag.Exp(x.node())) }

// Log returns the natural logarithm of x.
func Log(x Expr) Expr { return of(dag.Log(x.node())) }

// Sqrt returns the square root of x.
func Sqrt(x Expr) Expr { return of(dag.Sqrt(x.node())) }

// Sin returns the sine of x.
func Sin(x Expr) Expr { return of(dag.Sin(x.node())) }

// Cos returns the cosine of x.
func Cos(x Expr) Expr { return of(dag.Cos(x.node())) }

// NormalCDF returns the standard normal distribution function at x.
func NormalCDF(x Expr) Expr { return of(dag.NormalCDF(x.node())) }

// Abs returns |x|.
func Abs(x Expr) Expr { return of(dag.Abs(x.node())) }

// Max returns the larger of x and y.
func Max(x, y Expr) Expr { return of(dag.Max(x.node(), y.node())) }

// Min returns the smaller of x and y.
func Min(x, y Expr) Expr { return of(dag.Min(x.node(), y.node())) }

// Diff returns the derivative of the number x in a parameter, or in the
// initial value of a factor.
func Diff(x, param Expr) Expr {
	in, err := param.input()
	if err != nil {
		return of(dag.Invalid(err))
	}
	return of(dag.Diff(x.node(), in))
}
