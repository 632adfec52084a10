package dsl

import (
	"errors"
	"fmt"
	"strings"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// ErrArgument matches, by [errors.Is], an error that lies in the arguments of a
// call and not in the file.
var ErrArgument = errors.New("bad argument")

type argumentError struct{ error }

func (argumentError) Is(target error) bool { return target == ErrArgument }

func argumentErrorf(format string, args ...any) error {
	return argumentError{fmt.Errorf(format, args...)}
}

// An Error is everything that is wrong with a model file. Its text gives each
// problem with its line and a caret.
type Error struct {
	Problems []Problem
	// Diagnostics has the problems too, with the warnings and notes among them.
	Diagnostics []Diagnostic
	// NotPolynomial says why the model is not polynomial, if that is the fault.
	NotPolynomial string

	cause error
}

// Error returns the problems as the command prints them.
func (e *Error) Error() string {
	texts := make([]string, len(e.Diagnostics))
	for i, d := range e.Diagnostics {
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n")
}

// Unwrap returns the error of evaluation that was located, or nil.
func (e *Error) Unwrap() error { return e.cause }

// A Problem is one error in a file.
type Problem struct {
	Line, Column  int // from 1, or 0 for the file as a whole
	Message, Hint string
}

// A Severity says how much a [Diagnostic] matters.
type Severity int

// The severities.
const (
	SeverityError   = Severity(syntax.Error)
	SeverityWarning = Severity(syntax.Warning)
	SeverityNote    = Severity(syntax.Note)
)

// String returns "error", "warning" or "note".
func (s Severity) String() string {
	if s < SeverityError || s > SeverityNote {
		return fmt.Sprintf("Severity(%d)", int(s))
	}
	return syntax.Severity(s).String()
}

// A Diagnostic is a message about a file, or about a place in it. Lists of them are
// in the order of the text, and are cut short after fifty.
type Diagnostic struct {
	File     string
	Severity Severity
	Problem

	text string // of the file, or "" if there is no place
	span syntax.Span
}

// String returns the message with its place, its line of the file and its hint:
//
//	cir.pj:3:7: an operator is missing between 2 and X
//	  3 | dX = 2X dt
//	    |       ^
//	  hint: write 2*X
func (d Diagnostic) String() string { return d.Painted(nil) }

// Painted is like [Diagnostic.String], but passes the heading and the caret through
// paint, which may colour them.
func (d Diagnostic) Painted(paint func(text string) string) string {
	inner := syntax.Diagnostic{Span: d.span, Severity: syntax.Severity(d.Severity), Message: d.Message, Hint: d.Hint}
	if d.text == "" {
		inner.Span = syntax.Nowhere
	}
	text := syntax.Source{Name: d.File, Text: d.text}.RenderPainted(inner, func(_ syntax.Severity, text string) string {
		if paint == nil {
			return text
		}
		return paint(text)
	})
	return strings.TrimSuffix(text, "\n")
}

func diagnostics(src syntax.Source, list []syntax.Diagnostic) (out []Diagnostic) {
	for _, d := range list {
		next := Diagnostic{File: src.Name, Severity: Severity(d.Severity), Problem: Problem{Message: d.Message, Hint: d.Hint}}
		if d.Span != syntax.Nowhere {
			next.Line, next.Column = src.Position(d.Span.Start)
			next.text, next.span = src.Text, d.Span
		}
		out = append(out, next)
	}
	return out
}

func warningAt(at syntax.Span, message string) syntax.Diagnostic {
	return syntax.Diagnostic{Span: at, Severity: syntax.Warning, Message: message}
}

// public returns an error of the compiler as this package promises it.
func public(err error) error {
	switch err := err.(type) {
	case *compile.NameError, *compile.NumberError, *compile.ShapeError, *compile.FixedError:
		return argumentError{err}
	case *compile.Failure:
		e := &Error{Diagnostics: diagnostics(err.Source, err.Diagnostics), NotPolynomial: err.NotPolynomial, cause: err.Cause}
		for _, d := range e.Diagnostics {
			if d.Severity == SeverityError {
				e.Problems = append(e.Problems, d.Problem)
			}
		}
		return e
	}
	return err
}

// A statementError says in one line why a statement failed, and lets
// [Model.Locate] find it.
type statementError struct {
	reason string
	cause  error
	at     syntax.Span
}

func (e *statementError) Error() string { return e.reason }
func (e *statementError) Unwrap() error { return e.cause }
