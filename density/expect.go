package density

import (
	"context"
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// A Method is a way from moments to an expectation.
type Method int

const (
	// Auto picks the method and the order.
	Auto Method = iota
	// MaxEnt integrates the payoff against the density of maximum entropy with
	// the given moments on a bounded interval (Filipović and Willems 2020,
	// section 3.1). It suits variables with a bounded range.
	MaxEnt
	// Fourier continues the cumulant generating function by a Padé approximant
	// and inverts the transform. It suits unbounded variables, and is exact
	// for normal laws and for exponential jumps at a constant rate.
	Fourier
	// Quadrature is found only in results. The value comes from laws on a few
	// points that have the given moments: exactly so for a polynomial payoff
	// or a variable with few values, and otherwise as the middle of the range
	// of values that such laws allow.
	Quadrature
)

// String returns "auto", "maxent", "fourier" or "quadrature".
func (m Method) String() string {
	if m < Auto || m > Quadrature {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return [...]string{"auto", "maxent", "fourier", "quadrature"}[m]
}

// MaxMoments is the highest order that is ever used.
const MaxMoments = 40

// Options steer the computation. The zero value is ready to use.
type Options struct {
	Method Method
	// Moments is the number of moments to match, from 2 to MaxMoments. Zero
	// raises it until the tolerance is met or more moments no longer help.
	Moments int
	// Check is the order up to which further moments are fetched, if the source
	// has them, to judge the error of a prescribed order. It is at least 4.
	// With 4 moments in all, an error is rarely below a few per cent of an
	// option's price; with 8, it is often close to the true distance.
	Check int
	// Width puts the support of MaxEnt at the mean ± Width standard
	// deviations, cut to the variable's range. Zero means 12, or another
	// width if the moments have no density on that support.
	Width float64
	// Tolerance is the relative error to aim at. Zero means 1e-6.
	Tolerance float64
	// Bounded takes the error from the range of values that all laws with these
	// moments allow. It is far wider, but assumes nothing about the law.
	Bounded bool
}

func (o Options) check() error {
	switch {
	case o.Method < Auto || o.Method > Fourier:
		return fmt.Errorf("%v is not a method that can be asked for", o.Method)
	case max(o.Moments, o.Check) > MaxMoments:
		return fmt.Errorf("%d moments are beyond the limit of %d", max(o.Moments, o.Check), MaxMoments)
	case o.Moments < 0 || o.Moments == 1:
		return fmt.Errorf("the number of moments must be at least 2, not %d", o.Moments)
	case o.Width < 0 || !ball.Finite(o.Width):
		return fmt.Errorf("the width must be positive and finite, not %g", o.Width)
	case o.Tolerance < 0 || !ball.Finite(o.Tolerance):
		return fmt.Errorf("the tolerance must be positive and finite, not %g", o.Tolerance)
	}
	return nil
}

// A Result is an estimate of an expectation.
type Result struct {
	Value float64
	// Error is a careful estimate of the distance from Value to the true
	// expectation, also where the method and the order were prescribed.
	Error   float64
	Method  Method // never Auto
	Moments int    // the order used
	// Scale is how much the payoff varies over a standard deviation of the variable.
	// A value below 1e-4 of it is held to the tolerance at that size.
	Scale float64
	// Wide reports that the order was free and yet the moments say too little:
	// Error is above the tolerance and above a thousandth of Value.
	// Simulation will probably do better.
	Wide bool
}

// Errors that Expect wraps.
var (
	// ErrDomain means that the payoff takes a logarithm, a root or a quotient
	// outside its domain somewhere in the variable's range.
	ErrDomain = shape.ErrDomain
	// ErrUndetermined means that the moments at hand give no estimate: the
	// expectation may be infinite, or the prescribed method has no solution.
	ErrUndetermined = errors.New("the moments do not give this expectation")
)

// Expect returns E[f(v)].
func Expect(ctx context.Context, v Variable, f Payoff, opts Options) (Result, error) {
	return new(Workspace).Expect(ctx, v, f, opts)
}

// A Workspace holds storage that saves repeated calls from allocating. Its zero
// value is ready to use, by one goroutine at a time. Results do not depend on
// earlier calls.
type Workspace struct{ search search }

// Expect returns E[f(v)].
func (w *Workspace) Expect(ctx context.Context, v Variable, f Payoff, opts Options) (Result, error) {
	return w.Combine(ctx, []Term{{1, v, f}}, opts)
}

// A Term stands for Weight E[Payoff(Variable)].
type Term struct {
	Weight   float64
	Variable Variable
	Payoff   Payoff
}

// Combine returns the sum of terms that differ only slightly, such as those of
// a finite difference. All are valued by the same method at the same order, so
// their errors largely cancel, and Error is judged on the sum.
func (w *Workspace) Combine(ctx context.Context, terms []Term, opts Options) (Result, error) {
	if w == nil {
		return Result{}, errors.New("the workspace is nil")
	}
	return w.search.run(ctx, terms, opts)
}
