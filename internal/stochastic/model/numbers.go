package model

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// Evaluate is the [generator.Evaluator] of the model. It evaluates the formulas as
// graphs, so parameters that are defined by others follow them, and ranges, laws
// and moments of jumps are checked as they are for an expectation.
func (m *Model) Evaluate(ctx context.Context, formulas []sym.Expr, orders []poly.Monomial, at generator.Values) ([]float64, error) {
	names := m.allNames()
	evaluator := expr.Evaluator{Digits: 17}
	for _, name := range slices.Sorted(maps.Keys(at)) {
		if names[name] == nil && exact.IsMoment(name) {
			names[name] = dag.Param(&dag.Input{Name: name})
		}
		if names[name] == nil || names[name].Op != dag.OpParam {
			return nil, fmt.Errorf("%s is not a parameter of the process", name)
		}
		if err := evaluator.Set(bridge.Expr(names[name]), at[name]); err != nil {
			return nil, err
		}
	}
	var finite []*dag.Node
	for _, b := range orders {
		finite = append(finite, m.Finite(monomial.Sparse(b))...)
	}
	if _, err := evaluator.Eval(ctx, bridge.Expr(m.Valid(dag.After(dag.Int(0), finite...)))); err != nil {
		return nil, err
	}
	numbers := make([]float64, len(formulas))
	for i, formula := range formulas {
		r, err := evaluator.Eval(ctx, bridge.Expr(names.Node(formula)))
		if err != nil {
			return nil, err
		}
		if warnings := r.Warnings(); len(warnings) > 0 {
			return nil, fmt.Errorf("the entry %v: %s", formula, warnings[0])
		}
		numbers[i], _ = r.Float64()
	}
	return numbers, nil
}

// allNames returns the model's names, and those of the parameters that occur only
// in the values and ranges of others.
func (m *Model) allNames() exact.Names {
	names := maps.Clone(m.Names)
	var queue []*dag.Node
	for _, name := range slices.Sorted(maps.Keys(names)) {
		queue = append(queue, names[name])
	}
	seen := map[*dag.Input]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if queue[0] == nil {
			continue
		}
		dag.Walk(func(n *dag.Node) bool {
			if n.Op == dag.OpParam && !seen[n.Input] {
				seen[n.Input] = true
				if names[n.Name] == nil {
					names[n.Name] = n
				}
				queue = append(queue, n.Input.Value, n.Input.Range.Lower.At, n.Input.Range.Upper.At)
			}
			return true
		}, queue[0])
	}
	return names
}
