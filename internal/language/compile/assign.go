package compile

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/indexed"
)

// An assignment is an [Assignment] to a vector or a matrix, which waits for its sizes.
type assignment struct {
	Assignment
	indices []int // nil for the whole
	value   value
}

// assign records values given from outside the file.
func (t *translator) assign(list []Assignment) error {
	inputs := slices.Concat(t.byKind[kindParam], t.byKind[kindFactor])
	for _, a := range list {
		base, indices, _ := indexed.Split(strings.TrimSuffix(a.Name, "(0)"))
		e, err := find(inputs, base, anInput, func(e *entity) string { return e.name.Text })
		if err != nil {
			return err
		}
		v, err := literal(t.ctx, a.Value)
		switch {
		case err != nil && e.isArray() && indices == nil && len(indexed.Fields(a.Value)) > 1:
			return &ShapeError{a.Value, "a list takes square brackets, as in [" + a.Value + "]"}
		case err != nil:
			return err
		case indices != nil && !e.isArray():
			return &NameError{Name: a.Name, What: anInput, Why: base + " is a scalar"}
		case !v.single() && (indices != nil || !e.isArray()):
			return &NumberError{a.Value, fmt.Sprintf("it is %v, and %s is a scalar", v.shape, a.Name)}
		case e.isArray():
			e.assigned = append(e.assigned, assignment{a, indices, v})
		default:
			e.set = v.entries[0].plain
		}
	}
	return nil
}

const anInput = "a parameter or a factor"

// assignEntries passes the assignments to a vector or a matrix on to its entries.
func (t *translator) assignEntries(e *entity) {
	for _, a := range e.assigned {
		if err := t.assignEntry(e, a); t.misassigned == nil {
			t.misassigned = err
		}
	}
}

func (t *translator) assignEntry(e *entity, a assignment) error {
	if a.indices != nil {
		indices := a.indices
		if e.array.structure == syntax.Symmetric {
			indices = slices.Sorted(slices.Values(indices))
		}
		scalar := t.names[indexed.Name(e.name.Text, indices...)]
		if scalar == nil {
			return &NameError{Name: a.Name, What: anInput, Why: e.name.Text + " is " + e.array.describe()}
		}
		scalar.set = a.value.entries[0].plain
		return nil
	}
	v, misfit := t.conform(a.value, e.name.Text, e.array, true)
	if misfit != nil {
		return &ShapeError{a.Value, misfit.message}
	}
	for _, scalar := range e.array.entries {
		scalar.set = v.at(scalar.position).plain
	}
	return nil
}

// A NumberError says that a text from outside the file is not a number.
type NumberError struct{ Text, Reason string }

func (e *NumberError) Error() string { return fmt.Sprintf("%q is not a number: %s", e.Text, e.Reason) }

// A ShapeError says that a list from outside the file does not suit its name.
type ShapeError struct{ Text, Reason string }

func (e *ShapeError) Error() string { return fmt.Sprintf("%q does not fit: %s", e.Text, e.Reason) }

// literal translates a constant expression such as "1/12", "sqrt(0.04)" or "[1, 2]".
func literal(ctx context.Context, text string) (value, error) {
	t := newTranslator(ctx, &Unit{parsed: parsed{Source: syntax.Source{Text: text}, File: &syntax.File{}}})
	var x syntax.Expr
	x, t.problems = syntax.ParseExpr(text)
	if x == nil || len(t.problems) > 0 {
		return value{}, &NumberError{text, t.problems[0].Message}
	}
	// The labels would point into this text, so none is made.
	t.unlabeled = true
	v := t.plainValue(x, &env{})
	for _, f := range v.entries {
		switch n := t.ofParametersOnly(f.plain, f.at, "it"); {
		case ctx.Err() != nil:
			return value{}, ctx.Err()
		case reported(n):
			return value{}, &NumberError{text, t.problems[0].Message}
		case n.Op == dag.OpInvalid:
			return value{}, &NumberError{text, n.Err.Error()}
		}
	}
	return v, nil
}

// Rational returns the value of a text such as "0.25" or "1/12".
func Rational(ctx context.Context, text string) (*big.Rat, error) {
	v, err := literal(ctx, text)
	if err != nil {
		return nil, err
	}
	n := v.entries[0].plain
	if n.Op != dag.OpConst || v.rank != rankScalar {
		return nil, &NumberError{text, "only decimals and fractions can stand here"}
	}
	return n.Rat, nil
}
