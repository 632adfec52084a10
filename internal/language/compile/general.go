package compile

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/process"
)

// newProcess returns the process of a specification. One that is not polynomial is
// refused, unless the options or a result have a use for it.
func (t *translator) newProcess(spec process.Spec) (*process.Process, error) {
	build := process.New
	if t.Options.General || slices.ContainsFunc(t.File.Stmts, t.namesGeneralMethod) {
		build = process.NewGeneral
	}
	p, err := build(t.ctx, spec)
	if e, ok := errors.AsType[*generator.Error](err); ok {
		t.notPolynomial = e.Error()
	}
	return p, err
}

// namesGeneralMethod reports whether a statement is a result whose method takes any model.
func (t *translator) namesGeneralMethod(stmt syntax.Stmt) bool {
	show, ok := stmt.(*syntax.Show)
	return ok && slices.ContainsFunc(show.Options, func(opt syntax.Option) bool {
		isNamed := func(m expect.Method) bool { return m.String() == t.Source.Slice(opt.Value.Pos()) }
		return opt.Key.Text == "method" && slices.ContainsFunc(expect.GeneralMethods(), isNamed)
	})
}
