package expect

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/glyph"
	"github.com/polyjump/polyjump/poly"
)

// Describe writes an expanded random variable for people, with its constants as
// numbers. Small products are multiplied out. Undated leaves out the dates.
func Describe(ctx context.Context, at dag.Point, y *dag.Node, undated bool) (string, error) {
	t, states := layOut(y)
	f, err := t.Bind(ctx, at)
	if err != nil {
		return "", err
	}
	if len(states) > describedLeaves {
		return fmt.Sprintf("a function of %d dated factors", len(states)), nil
	}
	w := &writer{}
	for _, state := range states {
		name, isLogarithm := model.PriceName(state.Name)
		if !undated && state.Op == dag.OpState {
			date, err := Date(ctx, at, state.Args[0])
			if err != nil {
				return "", err
			}
			name += "(" + date + ")"
		}
		if isLogarithm {
			name = model.LogName(name)
		}
		w.leaves = append(w.leaves, name)
	}
	values, err := sde.Fold(f, w)
	if err != nil {
		return "", err
	}
	return w.text(values[len(values)-1]), nil
}

// Date writes an expanded date for people.
func Date(ctx context.Context, at dag.Point, date *dag.Node) (string, error) {
	if date.Op == dag.OpInf {
		return "inf", nil
	}
	var constants sde.Constants
	constants.Add(date)
	v, err := constants.Bind(ctx, at)
	if err != nil {
		return "", err
	}
	return strconv.FormatFloat(v[0], 'g', 6, 64), nil
}

// A writer is the algebra of polynomials in texts: the leaves, and whatever is too
// large to multiply out or is no polynomial.
type writer struct{ leaves, atoms []string }

type written = poly.Poly[float64]

// What a description may hold.
const (
	describedLeaves = 300
	describedTerms  = 24
	describedWidth  = 400
)

func (w *writer) atom(text string) written {
	if !slices.Contains(w.atoms, text) {
		w.atoms = append(w.atoms, text)
	}
	return poly.Var(poly.Float64{}, len(w.atoms), slices.Index(w.atoms, text))
}

func (w *writer) text(p written) string {
	rounded := poly.Map(p, poly.Float64{}, func(c float64) float64 {
		c, _ = strconv.ParseFloat(strconv.FormatFloat(c, 'g', 6, 64), 64)
		return c
	})
	return glyph.Truncate(rounded.Format(w.atoms), describedWidth)
}

func (w *writer) Constant(c float64) written { return poly.Const(poly.Float64{}, 0, c) }

func (w *writer) Variable(s sde.Step) written {
	if lowest, ok := strings.CutPrefix(w.leaves[s.K], "-"); ok {
		return w.atom(lowest).Neg()
	}
	return w.atom(w.leaves[s.K])
}

func (w *writer) Unary(op dag.Op, k int, a written) (written, error) {
	if op == dag.OpExp {
		if price, ok := model.PriceName(w.text(a)); ok && slices.Contains(w.leaves, w.text(a)) {
			return w.atom(price), nil
		}
	}
	switch op {
	case dag.OpStep:
		return w.atom(fmt.Sprintf("[%s %s 0]", w.text(a), []string{">", ">="}[k])), nil
	case dag.OpExp, dag.OpLog, dag.OpSqrt, dag.OpSin, dag.OpCos, dag.OpNormalCDF, dag.OpAbs:
		return w.atom(op.String() + "(" + w.text(a) + ")"), nil
	case dag.OpPowInt:
		if k > 0 && math.Pow(float64(a.Len()), float64(k)) <= describedTerms {
			if p, err := a.Pow(k); err == nil {
				return p, nil
			}
		}
		return w.atom(fmt.Sprintf("%s^%d", w.bracketed(a), k)), nil
	}
	return written{}, op.Unsupported("a description")
}

func (w *writer) Binary(op dag.Op, a, b written) (written, error) {
	switch op {
	case dag.OpAdd:
		return a.Add(b), nil
	case dag.OpMul:
		if a.Len()*b.Len() > describedTerms && min(a.Len(), b.Len()) > 1 {
			return w.atom(w.bracketed(a) + "*" + w.bracketed(b)), nil
		}
		return a.Mul(b), nil
	case dag.OpMax:
		return w.atom("max(" + w.text(a) + ", " + w.text(b) + ")"), nil
	case dag.OpPow:
		return w.atom(w.bracketed(a) + "^" + w.bracketed(b)), nil
	}
	return written{}, op.Unsupported("a description")
}

func (w *writer) bracketed(p written) string {
	text := w.text(p)
	if strings.ContainsAny(text, " *^-") {
		return "(" + text + ")"
	}
	return text
}
