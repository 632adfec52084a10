package compile

import (
	"cmp"
	"context"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// Valid returns a graph whose evaluation fails unless every input is in its range
// and the model is a process.
func (u *Unit) Valid() *dag.Node {
	return dag.After(u.Model().Valid(dag.Int(0)), append(u.inputNodes(), u.unmoved()...)...)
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
	var list []syntax.Diagnostic
	run := func(hint string, checks ...*dag.Node) {
		for _, check := range checks {
			if len(list) > maxProblems {
				return
			}
			if _, err := program.Point(ctx).Enclose(ctx, check, dag.Goal{Bits: dag.AnyAccuracy}); !dag.IsMissing(err) {
				for _, d := range u.Diagnose(err, syntax.Nowhere) {
					d.Hint = cmp.Or(d.Hint, hint)
					list = append(list, d)
				}
			}
		}
	}
	run("", u.inputNodes()...)
	if list != nil {
		u.hintAtValues(list)
	}
	if list == nil {
		run("no combination of the noises may have a negative variance: look at the correlations, the terms under square roots and d[X, Y]",
			checksOf(u.Model().Semidefinite)...)
		covariance = list != nil
	}
	if list == nil {
		run("", checksOf(u.Model().Defined)...)
	}
	switch {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case list != nil:
		return covariance, &Failure{Source: u.Source, Diagnostics: syntax.Tidy(append(list, u.Problems...))}
	}
	return false, nil
}

// hintAtValues gives a hint to the errors that are about the value of an input.
func (u *Unit) hintAtValues(list []syntax.Diagnostic) {
	hints := map[syntax.Span]string{}
	for _, in := range u.Inputs {
		hints[in.Written.Span] = "change the value, or the range after `in`"
		if in.Assigned {
			hints[in.Written.Span] = "the value comes from --set"
		}
	}
	for i, d := range list {
		list[i].Hint = cmp.Or(hints[d.Span], d.Hint)
	}
}

func checksOf(n *dag.Node) []*dag.Node {
	if n.Op == dag.OpAfter {
		return n.Args[1:]
	}
	return []*dag.Node{n}
}
