package admit

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A model that is a process today may cease to be one, if a variance or an intensity
// moves with the time or with a deterministic factor. Each such [model.Requirement]
// comes down to polynomials g(t, X) that must not be negative.
//
// Write g as a deterministic part times a random one. If the random part does not move
// with the time, keeping its sign is a matter for the state space, as it is in a model
// without time. The requirement then holds if g, with that part frozen at its value
// today, stays non-negative. It fails if the [mean] of g turns negative. For a g
// without random factors these two are the same function, and the test is sharp.

// Values are a model with values for some of its parameters.
type Values struct {
	Model *model.Model
	// Bind replaces the parameters in a normal form by their values.
	Bind func(sym.Expr) sym.Expr
	// Box has the ranges of the symbols that are left.
	Box sign.Box
}

// A fault is the error of a requirement that fails at some time.
type fault struct {
	requirement model.Requirement
	subject     string // what is negative
	history     history
	time        sym.Expr // the negative time that the message names
}

// Error names the requirement and a time at which it fails.
func (f *fault) Error() string {
	at := formatTime(f.time)
	switch f.requirement.Kind {
	case model.Intensity:
		return fmt.Sprintf("an intensity is negative by t = %s, where %s < 0", at, f.subject)
	case model.JumpMargin:
		return fmt.Sprintf("the mean of the jumps is infinite by t = %s, where %s < 0", at, f.subject)
	case model.Correlations:
		return fmt.Sprintf("the correlations are not positive semidefinite by t = %s, where %s < 0", at, f.subject)
	case model.Radicand:
		return fmt.Sprintf("the covariance is not positive semidefinite by t = %s: a diffusion term takes a square root, and there %s < 0", at, f.subject)
	}
	return fmt.Sprintf("the covariations are not positive semidefinite by t = %s, where %s < 0", at, f.subject)
}

// located returns the fault with its place and advice, for a question about all dates
// or about a last one.
func (f *fault) located(forever bool) error {
	hint := "the model does not exist at that date"
	if t, ok := f.history.turningTime(); ok {
		hint = fmt.Sprintf("the model does not exist after about t = %.6g", t)
	}
	if forever {
		hint += ", and a stationary moment or a stock price needs every date"
	}
	return dag.At(f.requirement.Label, dag.Hint(f, hint))
}

// Lasts judges a requirement from today to a date, which may be infinite. If it fails,
// the error says when.
func (v Values) Lasts(ctx context.Context, r model.Requirement, date sign.End) (Verdict, error) {
	verdict, f := v.lasts(ctx, r, date)
	if f != nil {
		return Fails, f.located(!date.Finite)
	}
	return verdict, nil
}

func (v Values) lasts(ctx context.Context, r model.Requirement, date sign.End) (Verdict, *fault) {
	verdict := Holds
	polynomials := Polynomials(v.Model, r)
	if len(r.Matrix) > maxMinor {
		polynomials = pivots(Submatrix(r.Matrix, allRows(r.Matrix), v.Bind))
		if len(polynomials) < len(r.Matrix) {
			verdict = Undecided
		}
	}
	var earliest *fault
	for _, g := range polynomials {
		if !v.Model.MovesWithTime(g) {
			continue
		}
		h := v.history(ctx, g, date)
		verdict = max(verdict, h.verdict)
		if h.verdict != Fails {
			continue
		}
		f := &fault{r, v.subject(ctx, g, len(r.Matrix)), h, h.negative[0]}
		if earliest == nil || h.safe.Cmp(earliest.history.safe) < 0 {
			earliest = f
		}
	}
	return verdict, earliest
}

// Polynomials returns those that move with the time and that a requirement needs to be
// non-negative. It returns none for a matrix whose minors are too many to list.
func Polynomials(m *model.Model, r model.Requirement) []sym.Expr {
	if len(r.Matrix) > maxMinor {
		return nil
	}
	return slices.DeleteFunc(principalMinors(r.Matrix, allRows(r.Matrix)), func(g sym.Expr) bool { return !m.MovesWithTime(g) })
}

// Written returns a polynomial with its hidden factors as functions of the time.
func Written(ctx context.Context, m *model.Model, g sym.Expr) sym.Expr {
	return g.Substitute(clocksOf(ctx, m))
}

// subject words what is negative when the mean of g is.
func (v Values) subject(ctx context.Context, g sym.Expr, rows int) string {
	const readable = 80
	text := Written(ctx, v.Model, g).String()
	switch {
	case len(text) > readable && rows > 1:
		text = "a minor"
	case len(text) > readable:
		text = "its value"
	case rows > 1:
		text = "the minor " + text
	}
	if v.Model.IsRandom(g) {
		return "the mean of " + text
	}
	return text
}

// history judges g >= 0 up to a date.
func (v Values) history(ctx context.Context, g sym.Expr, date sign.End) history {
	if v.Model.HoldsTime(g) {
		return v.historyBySpans(ctx, g, date)
	}
	g = v.Bind(g)
	if g.IsZero() {
		return history{verdict: Holds}
	}
	random := v.Model.IsRandom(g)
	if !random {
		if h := v.newMean(ctx, g).history(ctx, date); h.verdict != Undecided {
			return h
		}
	}
	if frozen, ok := v.frozen(ctx, g); ok && v.proves(ctx, frozen, date) {
		return history{verdict: Holds}
	}
	if random {
		if h := v.newMean(ctx, g).history(ctx, date); h.verdict == Fails {
			return h
		}
	}
	return history{verdict: Undecided}
}

// separate returns the bases of g's deterministic factors that can change its sign,
// and the product of its random factors.
func separate(m *model.Model, g sym.Expr) (deterministic []sym.Expr, random sym.Expr) {
	content, powers := g.Factors()
	deterministic = []sym.Expr{sym.Rat(content)}
	random = sym.Int(1)
	for _, p := range powers {
		switch {
		case m.IsRandom(p.Base):
			random = random.Mul(p.Base.PowInt(p.Exp))
		case p.Exp%2 != 0:
			deterministic = append(deterministic, p.Base)
		}
	}
	return deterministic, random
}

// today returns a polynomial in the declared factors at the initial state.
func (v Values) today(a sym.Expr) sym.Expr {
	start := sign.Point{}
	for _, f := range v.Model.Factors {
		if a.Has(f.Name) {
			start[f.Name] = v.initial(f)
		}
	}
	return v.Bind(a).Substitute(start)
}

// frozen returns a function of the time that has the sign of g while g's random part
// has the sign with which it starts.
func (v Values) frozen(ctx context.Context, g sym.Expr) (sym.Expr, bool) {
	deterministic, random := separate(v.Model, g)
	if v.Model.MovesWithTime(random) {
		return sym.Expr{}, false
	}
	product := v.today(random)
	if product.IsZero() {
		// The mean shows to which side it leaves zero.
		h, _, ok := v.newMean(ctx, random).form(ctx)
		if !ok {
			return h, false
		}
		product = h
	}
	for _, part := range deterministic {
		h, assumed, ok := v.newMean(ctx, part).form(ctx)
		// Moments are continuous, so a division by zero in the formula does no harm.
		if !ok || slices.ContainsFunc(assumed, func(c sign.Condition) bool { return c.Relation != sign.NonZero }) {
			return h, false
		}
		product = product.Mul(h)
	}
	return product, product.Err() == nil
}

// proves reports whether h >= 0 is shown up to a date, for all symbols in their ranges.
func (v Values) proves(ctx context.Context, h sym.Expr, date sign.End) bool {
	if !hasParameters(h) && !hasParameters(date.At) {
		return historyOf(ctx, h, date).verdict == Holds
	}
	if !hasParameters(h) && historyOf(ctx, h, sign.End{}).verdict == Holds {
		return true
	}
	box := sign.Box{}
	maps.Copy(box, v.Box)
	maps.Copy(box, upTo(date))
	return provePeriodic(ctx, nonNegative(h), box) || sign.Evident(ctx, nonNegative(h), box, nil)
}
