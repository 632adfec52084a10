package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// ErrReported is the error of a graph whose fault is among [Unit.Problems].
var ErrReported = errors.New("its definition has an error")

func reported(n *dag.Node) bool { return n.Op == dag.OpInvalid && n.Err == ErrReported }

// A Failure is errors at places in a source.
type Failure struct {
	Source      syntax.Source
	Diagnostics []syntax.Diagnostic
	// NotPolynomial says why the model is not polynomial, if that is the fault.
	NotPolynomial string
	// Cause is the error of evaluation that the diagnostics place, or nil.
	Cause error
}

func (f *Failure) Error() string {
	var b strings.Builder
	for _, d := range f.Diagnostics {
		b.WriteString(f.Source.Render(d))
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// HasErrors reports whether any of the diagnostics is an error.
func HasErrors(list []syntax.Diagnostic) bool {
	return slices.ContainsFunc(list, func(d syntax.Diagnostic) bool { return d.Severity == syntax.Error })
}

// Diagnose places an error that arose in evaluating the statement at a span. If
// its cause lies elsewhere, a note leads back to the statement.
func (u *Unit) Diagnose(err error, statement syntax.Span) (list []syntax.Diagnostic) {
	for _, leaf := range dag.Leaves(err) {
		if leaf == nil || errors.Is(leaf, ErrReported) {
			continue
		}
		d := syntax.Diagnostic{Span: statement}
		d.Message, _, _ = strings.Cut(leaf.Error(), "\n")
		if e, ok := errors.AsType[*dag.LabeledError](leaf); ok && int(e.Label) <= len(u.labels) {
			d.Span = u.labels[e.Label-1]
		}
		if e, ok := errors.AsType[*dag.MissingError](leaf); ok && d.Span == syntax.Nowhere {
			if in, err := u.Input(e.Name); err == nil {
				d.Span = in.Written.Span
			}
		}
		d.Hint = u.hint(leaf)
		list = append(list, d)
		if statement != syntax.Nowhere && !within(d.Span, statement) {
			list = append(list, syntax.Diagnostic{Span: statement, Severity: syntax.Note, Message: "needed here"})
		}
	}
	return list
}

// hint returns the cure for an error of evaluation, or "".
func (u *Unit) hint(err error) string {
	if e, ok := errors.AsType[*dag.MissingError](err); ok {
		if in, err := u.Input(e.Name); err == nil {
			return fmt.Sprintf("give it one where it is declared, or with --set %s=...; formulas and claims need none", in.Name)
		}
	}
	if _, ok := errors.AsType[*limit.SizeError](err); ok {
		return "--max-monomials raises the limit"
	}
	if e, ok := errors.AsType[*dag.HintedError](err); ok {
		return e.Hint
	}
	if errors.Is(err, dag.ErrDivision) {
		return "the denominator is zero at these values"
	}
	return ""
}

// Reason returns in one line why the statement at a span failed with err.
func (u *Unit) Reason(err error, statement syntax.Span) string {
	if errors.Is(err, ErrReported) {
		for _, d := range u.Problems {
			if d.Severity == syntax.Error && within(d.Span, statement) {
				return d.Message
			}
		}
	}
	return err.Error()
}

// Fail returns an error of evaluation as a [*Failure].
func (u *Unit) Fail(err error, statement syntax.Span) error {
	list := u.Diagnose(err, statement)
	if errors.Is(err, ErrReported) {
		list = u.Problems
	}
	return &Failure{Source: u.Source, Diagnostics: list, Cause: err}
}
