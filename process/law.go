package process

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// A Law is the distribution of a mark, or a Lévy measure. The zero value leaves it unspecified.
type Law mark.Law

func law(f mark.Family, args ...expr.Expr) Law { return Law(mark.NewLaw(f, bridge.Nodes(args...)...)) }

// Normal returns the normal law with a mean and a standard deviation.
func Normal(mean, sd expr.Expr) Law { return law(mark.Normal, mean, sd) }

// LogNormal returns the law of exp(z), for a normal z with a mean and a
// standard deviation.
func LogNormal(mean, sd expr.Expr) Law { return law(mark.LogNormal, mean, sd) }

// Exponential returns the exponential law with a mean.
func Exponential(mean expr.Expr) Law { return law(mark.Exponential, mean) }

// Gamma returns the gamma law, whose mean is shape times scale.
func Gamma(shape, scale expr.Expr) Law { return law(mark.Gamma, shape, scale) }

// Uniform returns the uniform law on an interval.
func Uniform(lower, upper expr.Expr) Law { return law(mark.Uniform, lower, upper) }

// DoubleExponential returns Kou's law: with probability up an exponential with
// the mean meanUp, and otherwise minus one with the mean meanDown.
func DoubleExponential(up, meanUp, meanDown expr.Expr) Law {
	return law(mark.DoubleExponential, up, meanUp, meanDown)
}

// Discrete returns the law that takes each value with its probability.
func Discrete(values, probabilities []expr.Expr) Law {
	if len(values) != len(probabilities) {
		invalid := bridge.Expr(dag.Invalid(errors.New("a discrete law needs as many probabilities as values")))
		return law(mark.Discrete, invalid, invalid)
	}
	return law(mark.Discrete, append(values[:len(values):len(values)], probabilities...)...)
}

func markSet(ctx context.Context, marks []Mark, names exact.Names) (*mark.Set, error) {
	list := make([]mark.Mark, len(marks))
	for i, m := range marks {
		list[i] = mark.Mark{Name: m.Name, Law: mark.Law(m.Law)}
	}
	return mark.NewSet(ctx, list, names)
}
