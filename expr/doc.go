// Package expr builds the quantities of a model and evaluates them with an
// error that holds.
//
// An [Expr] is a number, a parameter, a function of the factors or a random
// variable. Packages process and pricing make expectations and prices, which
// are expressions too, so results combine by plain arithmetic and their errors
// follow. Expressions are immutable and may be shared between goroutines.
//
// Expressions print in the model language; see [Expr.String].
//
// Building never fails: a fault such as a division by zero is reported when the
// expression is evaluated. [Expr.Eval] computes one value. An [Evaluator]
// compiles expressions once and evaluates them at many parameter values. Both
// start in float64 and raise the precision until the digits asked for are right.
package expr
