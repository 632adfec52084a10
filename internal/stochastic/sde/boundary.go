package sde

// A Boundary divides the states in which it is best to exercise from those in which it is best
// to wait. It is meant to be drawn, and has no estimate of its error.
type Boundary struct {
	// Factors are the names of the one or two random factors.
	Factors []string
	// Sections are in the order of their times, and none is empty.
	Sections []Section
}

// A Section is a [Boundary] at one time.
type Section struct {
	Time float64
	// Points have a value for each factor, and are in the order of the last. They may lie on
	// several branches, as those of a straddle do.
	Points [][]float64
}
