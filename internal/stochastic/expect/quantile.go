package expect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Quantile returns the least x at which P[y <= x] is at least p.
func (o Operator) Quantile(y, p *dag.Node) *dag.Node {
	return o.ofLaw(y, p, "the probability of a quantile", func(x *dag.Expander, y, p *dag.Node) (*dag.Node, error) {
		inside := dag.Rule{Relation: dag.IsPositive, Broken: func(v []float64) error {
			return fmt.Errorf("the probability of a quantile must lie strictly between 0 and 1, and is %s", dag.Number(v[0]))
		}}
		m := &quantileMethod{levels: [...]*dag.Node{lowerTail: p, upperTail: dag.Sub(dag.Int(1), p)}}
		m.valid = dag.After(dag.Int(0), dag.Require(m.levels[lowerTail], inside, p), dag.Require(m.levels[upperTail], inside, p))
		if !y.Has(dag.Random) {
			return dag.After(y, m.valid), nil
		}
		var err error
		m.law, err = o.newLaw(x, y)
		return call(m, y, p), err
	}).Printed("quantile($0, $1)")
}

// A quantileMethod is the [method] of a quantile. Its derivatives are implicit.
type quantileMethod struct {
	*law
	levels [2]*dag.Node // the probabilities of the tails at the quantile
	valid  *dag.Node
}

func (*quantileMethod) noise() float64 { return 1e-9 }

func (m *quantileMethod) sum(ctx context.Context, terms []weighted, _ request) (dag.Estimate, error) {
	return sumSeparately(terms, func(at dag.Point) (dag.Estimate, error) {
		b, err := m.newBracket(ctx, at)
		if err != nil {
			return dag.Estimate{}, err
		}
		q, err := b.run(ctx)
		if q.Warning == "" && q.Error > max(m.tolerance, m.wide)*max(math.Abs(q.Value), b.extent.spread) {
			q.Warning = wideWarning
		}
		return q, err
	})
}

func (m *quantileMethod) newBracket(ctx context.Context, at dag.Point) (*bracket, error) {
	if _, err := at.Enclose(ctx, m.valid, dag.Goal{}); err != nil {
		return nil, err
	}
	b := &bracket{law: m.law, at: at}
	var err error
	b.tail, b.level, b.levelError, err = m.smallerTail(ctx, at)
	if err != nil {
		return nil, err
	}
	b.extent, err = m.extent.at(ctx, at)
	return b, err
}

// smallerTail returns the tail whose probability at the quantile is at most a half.
func (m *quantileMethod) smallerTail(ctx context.Context, at dag.Point) (t tail, level, levelError float64, err error) {
	level, levelError, err = valueOf(ctx, at, m.levels[lowerTail])
	if err != nil || level <= 0.5 {
		return lowerTail, level, levelError, err
	}
	level, levelError, err = valueOf(ctx, at, m.levels[upperTail])
	return upperTail, level, levelError, err
}

// derive differentiates P[Y <= q] = p, which gives f(q) q' + ∂P = p' for the density f
// and the derivative ∂P of the probability at a fixed threshold.
func (m *quantileMethod) derive(d *dag.Deriver, q *dag.Node) *dag.Node {
	y := q.Args[0]
	shift := call(&partialMethod{m, q, nativesIn(y), d.Input}, y, q)
	density := call(densityMethod{m.law, q}, y, q)
	positive := dag.Require(density, dag.Rule{Relation: dag.IsPositive, Broken: func([]float64) error {
		return errors.New("the quantile has no derivative: the law has an atom or no mass there")
	}})
	return dag.After(dag.Quo(dag.Sub(d.Of(m.levels[lowerTail]), shift), density), positive)
}

// A partialMethod is the [method] of the derivative of P[Y <= x] in an input, with x held
// at the value of a quantile.
type partialMethod struct {
	*quantileMethod
	quantile *dag.Node
	inner    []*dag.Node // the natives in Y
	input    *dag.Input
}

func (m *partialMethod) sum(ctx context.Context, terms []weighted, _ request) (dag.Estimate, error) {
	return sumSeparately(terms, func(at dag.Point) (dag.Estimate, error) {
		t, _, _, err := m.smallerTail(ctx, at)
		if err != nil {
			return dag.Estimate{}, err
		}
		x, _, err := valueOf(ctx, at, m.quantile)
		if err != nil {
			return dag.Estimate{}, err
		}
		probability := estimator{method: m.tails[t], inner: m.inner, wrt: []*dag.Input{m.input}}
		d, err := probability.differentiate(ctx, at.Shifted(m.threshold, x))
		d.Value *= t.sign()
		return d, err
	})
}

// sumSeparately returns a weighted sum of estimates whose errors need not cancel.
func sumSeparately(terms []weighted, estimate func(dag.Point) (dag.Estimate, error)) (total dag.Estimate, err error) {
	for _, t := range terms {
		e, err := estimate(t.at)
		if err != nil {
			return e, err
		}
		e.Value = total.Value + t.weight*e.Value
		e.Error = total.Error + math.Abs(t.weight)*e.Error
		e.Warning = cmp.Or(total.Warning, e.Warning)
		total = e
	}
	return total, nil
}
