package sde

import (
	"context"
	"errors"
	"math"
)

// An Expectation is the mean of a payoff under a model. It is read-only.
type Expectation struct {
	// Model has the factors that the payoff reads, and those that move them. While
	// its numbers stay the same, as they do from strike to strike, so does the pointer.
	Model *Model
	// Dates are in years from today, positive and increasing. The last may be
	// infinite, and then stands for the stationary law.
	Dates  []float64
	Payoff Function
	Exact  Exact

	// Extremes are further random variables. The payoff reads the k-th by a step with
	// OpVar and that K.
	Extremes []Extreme
	// Exercise, if not nil, takes the place of the payoff, which then has no steps.
	Exercise *Exercise
}

// Exact gives what the moment formula knows about an expectation. Each answer costs
// a matrix exponential or a few.
type Exact interface {
	// Moment returns the mean of a product of factors, each listed as often as its
	// power says, at the date with an index. It fails if that is infinite or costly.
	Moment(ctx context.Context, date int, factors ...int) (float64, error)
	// Controls returns the polynomials under the functions of the payoff, each
	// followed by its square. One whose mean is infinite or costly is the constant 0,
	// so that expectations at nearby points have as many.
	Controls(ctx context.Context) ([]Control, error)
}

// A Control is a polynomial in the dated factors, with its mean.
type Control struct {
	Value Function
	Mean  float64
}

// A Weighted is one term of a sum of expectations.
type Weighted struct {
	Weight float64
	*Expectation
}

// A Goal says how accurate a value should be, and what that may cost.
type Goal struct {
	// Tolerance is the relative error to aim at.
	Tolerance float64
	// Absolute is an error that is small enough whatever the value. It may be zero.
	Absolute float64
	// Seconds is the work that may be spent, in seconds of one ordinary core. A solver
	// counts operations and reads no clock, so results do not depend on the machine.
	Seconds float64
}

// smallValue is the share of a payoff's scale below which errors count absolutely.
const smallValue = 1e-4

// Allowed returns the error that is small enough for a result.
func (g Goal) Allowed(r Result) float64 {
	return max(g.Tolerance*max(math.Abs(r.Value), smallValue*r.Scale), g.Absolute)
}

// MetBy reports whether a result is accurate enough.
func (g Goal) MetBy(r Result) bool { return r.Error <= g.Allowed(r) }

// A Result is the value of an expectation, or of a sum of them.
type Result struct {
	// The true value lies within Error of Value, also if the goal was not met.
	Value, Error float64
	// Scale is roughly how much the payoff varies where most of the law lies, or 0 if
	// that is not known. A value far below it need not have digits of its own.
	Scale float64
	// Finite says that the solver has shown the payoff to be integrable. Merely
	// getting a number does not.
	Finite bool
	// How tells a user in a phrase what was done, such as "a Markov chain of 120 states".
	How string
	// Warning, if not empty, casts doubt on the error.
	Warning string
	// Boundary is that of an exercise, if the solver has found it.
	Boundary *Boundary
}

// A Solver values expectations by one method. It may keep work between calls, and
// serves one goroutine at a time. Its results are a function of its arguments alone:
// they depend neither on earlier calls nor on the number of cores.
type Solver interface {
	// Features returns those that the solver knows of. It is asked about no expectation with others.
	Features() Features
	// Cost estimates the seconds that it takes to meet the goal, in the units of
	// [Goal.Seconds], whether or not that is affordable. It is quick. If the method
	// does not apply, the error is an [Unsuited].
	Cost(ctx context.Context, e *Expectation, goal Goal) (float64, error)
	// Sum returns a weighted sum of expectations that differ only slightly in their
	// numbers, such as those of a finite difference; mostly there is one. All are
	// valued with the same nodes or points, so that their errors largely cancel, and
	// the error is judged on the sum. If the goal is out of reach, it returns the best
	// result that it can afford. It too may find the method [Unsuited], and wraps
	// [ErrInfinite] or [ErrUndefined] if it shows that there is no value.
	Sum(ctx context.Context, terms []Weighted, goal Goal) (Result, error)
}

// Unsuited says why a method cannot value an expectation, in a clause such as
// "the payoff reaches 5 factors, and the limit is 3".
type Unsuited string

func (u Unsuited) Error() string { return string(u) }

// The causes of an expectation having no value. Errors wrap them with the reason.
var (
	ErrInfinite  = errors.New("the expectation is infinite")
	ErrUndefined = errors.New("the expectation is undefined")
)

// HasNoValue reports whether err says that an expectation is infinite or undefined.
func HasNoValue(err error) bool { return errors.Is(err, ErrInfinite) || errors.Is(err, ErrUndefined) }
