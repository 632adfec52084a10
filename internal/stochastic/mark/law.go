package mark

import (
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A Family is a kind of law.
type Family uint8

// The families, with their arguments.
const (
	Unspecified       Family = iota
	Normal                   // mean, standard deviation
	LogNormal                // mean and standard deviation of the logarithm
	Exponential              // mean
	Gamma                    // shape, scale
	Uniform                  // lower end, upper end
	DoubleExponential        // chance of going up, mean up, mean down
	Discrete                 // n values, then their n probabilities
)

// A Law is a family with its arguments. The zero value is unspecified.
type Law struct {
	family Family
	args   []*dag.Node
}

// NewLaw returns the law of a family.
func NewLaw(f Family, args ...*dag.Node) Law { return Law{f, args} }

// Family returns the law's family.
func (l Law) Family() Family { return l.family }

// Args returns the law's arguments. They must not be changed.
func (l Law) Args() []*dag.Node { return l.args }

// checks returns what the law of the named mark requires of its arguments.
func (l Law) checks(name string) []*dag.Node {
	var checks []*dag.Node
	require := func(x *dag.Node, r dag.Relation, shown *dag.Node, format string) {
		checks = append(checks, dag.Labeled(dag.Require(x, dag.Rule{Relation: r, Broken: func(v []float64) error {
			return fmt.Errorf("the law of %s is out of range: "+format, name, dag.Number(v[0]))
		}}, shown), shown.Label))
	}
	nonNegative := func(x *dag.Node, what string) { require(x, dag.IsNonNegative, x, what+", %s, is negative") }
	a := l.args
	switch l.family {
	case Normal, LogNormal:
		nonNegative(a[1], "its standard deviation")
	case Exponential:
		nonNegative(a[0], "its mean")
	case Gamma:
		require(a[0], dag.IsPositive, a[0], "its shape, %s, is not positive")
		nonNegative(a[1], "its scale")
	case Uniform:
		require(dag.Sub(a[1], a[0]), dag.IsNonNegative, a[1], "its upper end, %s, is below its lower end")
	case DoubleExponential:
		nonNegative(a[0], "its probability")
		require(dag.Sub(dag.Int(1), a[0]), dag.IsNonNegative, a[0], "its probability, %s, is above 1")
		nonNegative(a[1], "its mean up")
		nonNegative(a[2], "its mean down")
	case Discrete:
		if len(a) == 0 {
			return []*dag.Node{dag.Invalid(errors.New("a discrete law needs at least one value"))}
		}
		for _, p := range a[len(a)/2:] {
			nonNegative(p, "a probability")
		}
		total := dag.Labeled(dag.Add(a[len(a)/2:]...), a[len(a)-1].Label)
		require(dag.Sub(total, dag.Int(1)), dag.IsZero, total, "its probabilities add up to %s, not 1")
	}
	return checks
}
