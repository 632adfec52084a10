package admit

import (
	"context"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A DateCheck refuses the dates at which a model has ceased to exist, while a graph is
// expanded. Goroutines may share it.
//
// An expansion is kept for other values of the parameters as long as the signs that it
// asked for stay the same, so the check asks for as little as it can. First it tries a
// [lowerBound], whose sign serves a whole region of parameters and dates. Failing
// that, it fixes the parameters in the requirement and judges it exactly. Both look
// as far as the next power of two before they turn to the date itself, so that many
// dates share one answer.
type DateCheck struct {
	model  *model.Model
	bounds func() [][]lowerBound // by requirement; nil for one that has none
}

// NewDateCheck returns the check of a model's [model.Model.Timed] requirements.
func NewDateCheck(ctx context.Context, m *model.Model) *DateCheck {
	ctx = context.WithoutCancel(ctx)
	return &DateCheck{m, sync.OnceValue(func() [][]lowerBound {
		bounds := make([][]lowerBound, len(m.Timed))
		for i, r := range m.Timed {
			bounds[i] = lowerBounds(ctx, m, Polynomials(m, r))
		}
		return bounds
	})}
}

// checked is what one expansion has asked of a model's check.
type checked struct {
	dates  []*dag.Node
	passed map[dag.Fingerprint]bool
	faults map[question]*fault // nil for none
}

// A question is whether a requirement lasts up to the date 2^bits, or for ever.
type question struct {
	requirement, bits int
	forever           bool
}

type checkedKey struct{ model *model.Model }

func checkedBy(x *dag.Expander, m *model.Model) *checked {
	return dag.Shared(x, checkedKey{m}, func() *checked {
		return &checked{passed: map[dag.Fingerprint]bool{}, faults: map[question]*fault{}}
	})
}

// DatesUsed returns the last date of each expectation that an expander has met, if the
// model has requirements that move with the time. The list only grows.
func DatesUsed(x *dag.Expander, m *model.Model) []*dag.Node { return checkedBy(x, m).dates }

// Check implements [model.Model.CheckDate]. While parameters are symbols it only notes
// the date; see [DatesUsed].
func (c *DateCheck) Check(x *dag.Expander, date *dag.Node) error {
	done := checkedBy(x, c.model)
	if done.passed[x.Fingerprint(date)] || done.passed[x.Fingerprint(dag.Inf())] {
		return nil
	}
	done.dates = append(done.dates, date)
	if !x.Symbolic {
		for i := range c.model.Timed {
			if err := c.check(x, i, date); err != nil && !dag.IsMissing(err) {
				return err
			}
		}
	}
	done.passed[x.Fingerprint(date)] = true
	return nil
}

// check checks requirement i at the parameters' present values.
func (c *DateCheck) check(x *dag.Expander, i int, date *dag.Node) error {
	ctx, r := x.Context(), c.model.Timed[i]
	bits, err := bitsOf(x, date)
	if err != nil {
		return err
	}
	q := question{i, bits, date.Op == dag.OpInf}
	faults := checkedBy(x, c.model).faults
	present := newPresent(x, c.model)
	values := Values{Model: c.model, Bind: present.bind}
	f, known := faults[q]
	switch {
	case known:
	case !q.forever && c.isBounded(x, i, dag.PowInt(dag.Int(2), bits)):
		faults[q] = nil
	case c.isBounded(x, i, date):
	default:
		_, f = values.lasts(ctx, r, sign.End{At: sym.Int(2).PowInt(bits), Finite: !q.forever, Closed: true})
		if err := present.failure(); err != nil {
			return err
		}
		faults[q] = f
	}
	switch {
	case f == nil:
		return nil
	case q.forever:
		return f.located(true)
	}
	if side, err := x.Side(dag.Sub(date, dag.Const(f.history.safe))); side <= 0 || err != nil {
		return err
	}
	for _, t := range f.history.negative {
		if side, err := x.Side(dag.Sub(date, c.model.Names.Node(t))); side >= 0 && err == nil {
			named := *f
			named.time = t
			return named.located(false)
		}
	}
	// The date is too near the first fault for the search to have told them apart.
	end, err := present.forms.Scalar(ctx, date)
	if err != nil {
		return present.failure()
	}
	if _, err := values.Lasts(ctx, r, sign.Closed(end)); err != nil {
		return err
	}
	return present.failure()
}

// isBounded reports whether its lower bounds show requirement i up to a date.
func (c *DateCheck) isBounded(x *dag.Expander, i int, date *dag.Node) bool {
	if len(c.model.Steps) > 0 {
		return c.isBoundedBySpans(x, Polynomials(c.model, c.model.Timed[i]), date)
	}
	return allHold(x, c.bounds()[i], date)
}

// bitsOf returns a small n for which a finite date is at most 2^n.
func bitsOf(x *dag.Expander, date *dag.Node) (bits int, err error) {
	for date.Op != dag.OpInf {
		side, err := x.Side(dag.Sub(date, dag.PowInt(dag.Int(2), bits)))
		if side <= 0 || err != nil {
			return bits, err
		}
		bits += 1 + bits/8
	}
	return 0, nil
}

// present gives the exact values of the parameters in an expansion, which then holds
// only while those that were asked for keep them.
type present struct {
	x     *dag.Expander
	model *model.Model
	forms *exact.Evaluator
	err   error // of a parameter whose value is not allowed
}

func newPresent(x *dag.Expander, m *model.Model) *present {
	p := &present{x: x, model: m}
	p.forms = &exact.Evaluator{Unchecked: true, Input: func(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error) {
		if value != nil {
			return p.forms.Scalar(ctx, value)
		}
		r, err := x.Rational(dag.Param(in)) // an input is rebound to a rational
		if err != nil && !dag.IsMissing(err) {
			p.err = err
		}
		if r == nil {
			return sym.Symbol(in.Name), nil
		}
		return sym.Rat(r), nil
	}}
	return p
}

// bind implements [Values.Bind].
func (p *present) bind(a sym.Expr) sym.Expr {
	return BindInputs(p.model, a, func(input *dag.Node) (sym.Expr, error) {
		expanded, err := p.x.Expand(input)
		if err != nil {
			return sym.Expr{}, err
		}
		return p.forms.Scalar(p.x.Context(), expanded)
	})
}

// failure returns what kept a judgement from being made.
func (p *present) failure() error {
	if p.err != nil {
		return p.err
	}
	return p.x.Context().Err()
}

// BindInputs returns a with each of the model's inputs replaced by a form, unless
// finding that fails.
func BindInputs(m *model.Model, a sym.Expr, form func(input *dag.Node) (sym.Expr, error)) sym.Expr {
	values := sign.Point{}
	for _, name := range a.Symbols() {
		if n := m.Names[name]; n != nil && n.Op == dag.OpParam {
			if value, err := form(n); err == nil {
				values[name] = value
			}
		}
	}
	return a.Substitute(values)
}
