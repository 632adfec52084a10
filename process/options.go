package process

import "github.com/polyjump/polyjump/internal/stochastic/expect"

// A Method computes the expectation of what is not a polynomial.
type Method int

// The methods.
const (
	// Auto takes the cheapest method that meets the tolerance, other than MonteCarlo.
	// With Moments or Width set, it chooses between MaxEnt and Fourier.
	Auto = Method(expect.Auto)
	// MaxEnt fits the density of maximal entropy to the moments.
	MaxEnt = Method(expect.MaxEnt)
	// Fourier inverts a Padé approximant of the cumulant generating function.
	Fourier = Method(expect.Fourier)
	// MonteCarlo simulates, and takes any payoff.
	MonteCarlo = Method(expect.MonteCarlo)
	// Transform inverts the Laplace transform that the generator gives.
	Transform = Method(expect.Transform)
	// Grid solves the backward equation, or sums over the law where that is known.
	Grid = Method(expect.Grid)
	// QuasiMonteCarlo simulates on scrambled Sobol points, and takes any payoff.
	QuasiMonteCarlo = Method(expect.QuasiMonteCarlo)
)

// Options tune expectations. Zero values mean the defaults.
type Options struct {
	Method Method
	// Moments is the number of moments to match.
	Moments int
	// Width confines MaxEnt's density to so many standard deviations around the mean.
	Width float64
	// Tolerance is the relative error to aim at, by default 1e-6.
	Tolerance float64
	// Paths, Steps a year and Seed are for MonteCarlo.
	Paths, Steps int
	Seed         uint64
}

// With returns the process whose expectations use the options.
func (p *Process) With(o Options) *Process {
	q := Process(p.operator().With(expect.Options{
		Method: expect.Method(o.Method), Moments: o.Moments, Width: o.Width, Tolerance: o.Tolerance,
		Paths: o.Paths, Steps: o.Steps, Seed: o.Seed,
	}))
	return &q
}
