package dsl

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

// A Model is a compiled model file. Only [Load] makes a usable one. It is
// immutable, and goroutines may share it.
type Model struct{ unit *compile.Unit }

// Load compiles the contents of a model file; name is for messages. It refuses a
// file with any error, or whose values are out of range, with an [*Error].
func Load(ctx context.Context, name string, data []byte) (*Model, error) {
	u, err := compile.Load(ctx, name, data, compile.Options{})
	if err == nil {
		_, err = u.Validate(ctx, new(eval.Program))
	}
	if err == nil && compile.HasErrors(u.Problems) {
		err = u.Fail(compile.ErrReported, syntax.Nowhere)
	}
	if err != nil {
		return nil, public(err)
	}
	return &Model{u}, nil
}

// Process returns the model's process.
func (m *Model) Process() *process.Process { return m.unit.Process }

// Market returns the model's discounting and dividends, as far as it declares them.
func (m *Model) Market() *pricing.Market { return m.unit.Market }

// Param returns a parameter, or the initial value of a factor, for use in
// expressions and in [expr.Evaluator.Set].
func (m *Model) Param(name string) (expr.Expr, error) {
	in, err := m.unit.Input(name)
	if err != nil {
		return expr.Expr{}, err
	}
	return bridge.Expr(dag.Param(in.Input)), nil
}

// Results returns the names of the model's `show` statements, in order.
func (m *Model) Results() []string { return m.unit.ShowNames() }

// Result returns the expression of a `show` statement.
func (m *Model) Result(name string) (expr.Expr, error) {
	s, err := m.unit.Show(name)
	if err != nil {
		return expr.Expr{}, err
	}
	return bridge.Expr(s.Node), nil
}

// Locate turns an error from evaluating one of the model's expressions into an
// [*Error] that points into the file. It returns nil for nil.
func (m *Model) Locate(err error) error {
	if err == nil {
		return nil
	}
	return public(m.unit.Fail(err, syntax.Nowhere))
}

// A Claim is a `claim` statement with its outcome.
type Claim struct {
	Line int
	Text string
	verify.Outcome
}

// Claims judges the model's claims.
func (m *Model) Claims(ctx context.Context) ([]Claim, error) {
	claims := make([]Claim, len(m.unit.Claims))
	for i, c := range m.unit.Claims {
		outcome, err := m.unit.Judge(ctx, c)
		if err != nil {
			return nil, public(m.unit.Fail(err, c.At))
		}
		line, _ := m.unit.Source.Position(c.At.Start)
		claims[i] = Claim{line, c.Text, outcome}
	}
	return claims, nil
}

// An Error is everything that is wrong with a model file. Its text gives each
// problem with its line and a caret.
type Error struct {
	Problems []Problem
	text     string
}

// Error returns the problems as the command prints them.
func (e *Error) Error() string { return e.text }

// A Problem is one error in a file.
type Problem struct {
	Line, Column  int // from 1, or 0 for the file as a whole
	Message, Hint string
}

func public(err error) error {
	f, ok := errors.AsType[*compile.Failure](err)
	if !ok {
		return err
	}
	e := &Error{text: f.Error()}
	for _, d := range f.Diagnostics {
		p := Problem{Message: d.Message, Hint: d.Hint}
		if d.Span != syntax.Nowhere {
			p.Line, p.Column = f.Source.Position(d.Span.Start)
		}
		if d.Severity == syntax.Error {
			e.Problems = append(e.Problems, p)
		}
	}
	return e
}
