package expect

import (
	"errors"
	"fmt"
	"slices"
)

// A Method computes the expectation of what is not a polynomial.
type Method int

// The methods.
const (
	Auto Method = iota
	MaxEnt
	Fourier
	MonteCarlo
	Transform
	Grid
	QuasiMonteCarlo
)

// Methods lists the methods.
func Methods() []Method {
	return []Method{Auto, Transform, Grid, QuasiMonteCarlo, MaxEnt, Fourier, MonteCarlo}
}

// String returns the method's name in a model file.
func (m Method) String() string {
	switch m {
	case Auto:
		return "auto"
	case Transform:
		return "transform"
	case Grid:
		return "grid"
	case QuasiMonteCarlo:
		return "qmc"
	case MaxEnt:
		return "maxent"
	case Fourier:
		return "fourier"
	case MonteCarlo:
		return "mc"
	}
	return fmt.Sprintf("Method(%d)", int(m))
}

// Options are documented at process.Options.
type Options struct {
	Method           Method
	Moments          int
	Width, Tolerance float64
	Paths, Steps     int
	Seed             uint64
}

// prescribesMoments reports whether the options ask for a method of moments.
func (o Options) prescribesMoments() bool {
	return o.Method == MaxEnt || o.Method == Fourier || o.Method == Auto && (o.Moments > 0 || o.Width > 0)
}

// Check returns an error for options that no method can follow.
func (o Options) Check() error {
	switch {
	case !slices.Contains(Methods(), o.Method):
		return fmt.Errorf("there is no method %d", o.Method)
	case o.Moments < 0 || o.Moments == 1:
		return errors.New("the number of moments must be at least 2")
	case !(o.Width >= 0):
		return errors.New("the width must be positive")
	case !(o.Tolerance >= 0):
		return errors.New("the tolerance must be positive")
	case o.Paths < 0 || o.Steps < 0:
		return errors.New("the numbers of paths and steps must be positive")
	}
	return nil
}
