package compile

import (
	"context"

	"github.com/polyjump/polyjump/internal/dag"
	"github.com/polyjump/polyjump/internal/eval"
	"github.com/polyjump/polyjump/internal/syntax"
)

// Valid returns a graph whose evaluation fails unless every input is in its range
// and the model is a process.
func (u *Unit) Valid() *dag.Node {
	return dag.After(u.Model().Valid(dag.Int(0)), u.inputNodes()...)
}

func (u *Unit) inputNodes() []*dag.Node {
	nodes := make([]*dag.Node, len(u.Inputs))
	for i, in := range u.Inputs {
		nodes[i] = dag.Labeled(dag.Param(in.Input), in.Input.Label)
	}
	return nodes
}

// Validate checks what [Unit.Valid] does at the file's values, and returns all
// errors of the first stage that has any as a [*Failure]. It also reports whether
// that stage is the covariance.
func (u *Unit) Validate(ctx context.Context, program *eval.Program) (covariance bool, err error) {
	m := u.Model()
	for i, stage := range [][]*dag.Node{u.inputNodes(), checksOf(m.Semidefinite), checksOf(m.Defined)} {
		var list []syntax.Diagnostic
		for _, check := range stage {
			if _, err := program.Point(ctx).Enclose(ctx, check, dag.Goal{Bits: dag.AnyAccuracy}); !dag.IsMissing(err) {
				list = append(list, u.Diagnose(err, syntax.Nowhere)...)
			}
		}
		if ctx.Err() != nil {
			return false, ctx.Err()
		}
		if list != nil {
			return i == 1, &Failure{Source: u.Source, Diagnostics: syntax.Tidy(append(list, u.Problems...))}
		}
	}
	return false, nil
}

func checksOf(n *dag.Node) []*dag.Node {
	if n.Op == dag.OpAfter {
		return n.Args[1:]
	}
	return []*dag.Node{n}
}
