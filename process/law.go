package process

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/powers"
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

// MarkMean returns the expectation of y over the marks alone. Parameters and
// factors in y stay as they are, so the result may stand in a [Spec]. Over a mark with
// a Lévy measure it is the integral, for which y must vanish with that mark.
func MarkMean(y expr.Expr, marks ...Mark) expr.Expr {
	if powers.Holds(bridge.Node(y)) {
		return bridge.Expr(powerMean(bridge.Node(y), marks))
	}
	mean, err := markMean(bridge.Node(y), marks, false)
	if err != nil {
		mean = dag.Invalid(err)
	}
	return bridge.Expr(mean)
}

// powerMean is [MarkMean] for a y with whole parameters in its exponents.
func powerMean(y *dag.Node, marks []Mark) *dag.Node {
	var others []string
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpVar && !slices.Contains(others, n.Name) && !slices.ContainsFunc(marks, func(m Mark) bool { return m.Name == n.Name }) {
			others = append(others, n.Name)
		}
		return n.Has(dag.Unbound)
	}, y)
	return powers.Defer(y, others, func(_ *dag.Expander, y *dag.Node, general bool) (*dag.Node, error) {
		return markMean(y, marks, general)
	}).Printed("E[" + dag.Text(y) + "]")
}

func markMean(y *dag.Node, marks []Mark, general bool) (*dag.Node, error) {
	ctx, names := context.Background(), exact.Names{}
	set, err := markSet(ctx, marks, names)
	if err == nil {
		err = names.Learn(y)
	}
	if err != nil {
		return nil, err
	}
	form, err := exact.Opaque().Scalar(ctx, y)
	if err == nil && general {
		form, err = set.WithoutPowers(form)
	}
	if err != nil {
		return nil, err
	}
	mean, checks, err := set.Integral(form)
	if err != nil {
		return nil, err
	}
	checks = slices.Concat(set.Checks, dag.Without(dag.Unbound, y), checks)
	if z, _ := set.LevyIn(form); z != nil && mean.IsZero() {
		return dag.After(dag.Int(0), checks...), nil // jumps that cancel must still be summable
	}
	return dag.Mul(dag.After(dag.Int(1), checks...), names.Node(mean)), nil
}

func markSet(ctx context.Context, marks []Mark, names exact.Names) (*mark.Set, error) {
	list := make([]mark.Mark, len(marks))
	for i, m := range marks {
		list[i] = mark.Mark{Name: m.Name, Law: mark.Law(m.Law)}
	}
	return mark.NewSet(ctx, list, names)
}
