package expr

import (
	"context"
	"errors"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/eval"
)

// An Evaluator computes expressions at changing parameter values. It compiles
// each expression once, and after [Evaluator.Set] recomputes only what depends
// on the parameter. The zero value is ready to use. An Evaluator is not safe for
// concurrent use; give each goroutine its own.
type Evaluator struct {
	// Digits is the number of right digits, up to 1000, that a result gets if
	// its method is exact. Zero means 10.
	Digits int

	program eval.Program
}

var errNilEvaluator = errors.New("the evaluator is nil")

// Set gives a parameter, or the initial value of a factor, the value that v
// prints as. A value outside its range makes evaluations fail.
func (e *Evaluator) Set(param Expr, v float64) error {
	if e == nil {
		return errNilEvaluator
	}
	in, err := param.input()
	if err != nil {
		return err
	}
	r, err := decimal(v)
	if err == nil {
		e.program.Set(in, r)
	}
	return err
}

// Eval computes x, which must be a number and not a random variable.
func (e *Evaluator) Eval(ctx context.Context, x Expr) (Result, error) {
	if e == nil {
		return Result{}, errNilEvaluator
	}
	goal, err := eval.GoalFor(e.Digits)
	if err != nil {
		return Result{}, err
	}
	r, err := e.program.Evaluate(ctx, x.node(), goal)
	return Result(r), err
}

// Eval computes x to ten digits at its parameters' own values.
func (x Expr) Eval(ctx context.Context) (Result, error) { return new(Evaluator).Eval(ctx, x) }

// A Result is a number with a bound on its error.
type Result eval.Result

// Float64 returns the value, and an absolute error that the true number lies
// within. A value too large for a float64 is infinite here, and one too small is zero.
func (r Result) Float64() (value, err float64) { return eval.Result(r).Float64() }

// Big returns the value and its error in full.
func (r Result) Big() (value, err *big.Float) { return eval.Result(r).Big() }

// Method is "exact" if rounding is the only error. Otherwise it names the
// numerical methods used, joined by "+", and the error is their estimate.
func (r Result) Method() string { return eval.Result(r).Method() }

// Warnings explains an error that is wider than the method aimed at.
func (r Result) Warnings() []string { return eval.Result(r).Warnings() }

// String returns the digits of the value that its error supports.
func (r Result) String() string { return eval.Result(r).String() }
