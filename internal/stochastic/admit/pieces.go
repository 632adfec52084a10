package admit

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/sym"
)

// A model with steps is judged span by span, with each step replaced by what it is there.

// A span is a stretch of time from today on, in which some steps are smooth.
type span struct {
	from  sym.Expr
	to    sign.End
	steps sign.Point
}

var errUnordered = errors.New("the order of the dates is not known")

// signOf returns the sign that a function of the parameters has throughout their box.
func (v Values) signOf(ctx context.Context, a sym.Expr) (int, error) {
	for k, s := range [...]sign.Set{sign.Negative, sign.Zero, sign.Positive} {
		if sign.Evident(ctx, sign.Condition{Expr: a, Relation: s}, v.Box, nil) {
			return k - 1, nil
		}
	}
	return 0, errUnordered
}

// spans returns the spans of some steps up to a date, or nil if the order of their own dates
// is not known. The last may go past a date that holds symbols.
func (v Values) spans(ctx context.Context, steps []string, date sign.End) []span {
	forms := exact.Opaque()
	schedule, err := v.Model.Schedule(steps, func(n *dag.Node) (int, error) {
		a, err := forms.Scalar(ctx, n)
		if err != nil {
			return 0, err
		}
		return v.signOf(ctx, v.Bind(a))
	})
	if err != nil {
		return nil
	}
	var spans []span
	var from sym.Expr
	for piece := 0; ; piece++ {
		to := date
		isLast := true
		if piece < len(schedule.Dates) {
			at, err := forms.Scalar(ctx, schedule.Dates[piece])
			if err != nil {
				return nil
			}
			at = v.Bind(at)
			if side, err := v.signOf(ctx, at); err != nil {
				return nil
			} else if side <= 0 {
				continue
			}
			if side, _ := v.signOf(ctx, at.Sub(date.At)); !date.Finite || side < 0 || hasParameters(at.Sub(date.At)) {
				to = sign.Open(at)
				isLast = false
			}
		}
		values, err := schedule.Values(ctx, piece)
		if err != nil {
			return nil
		}
		spans = append(spans, span{from, to, values})
		if isLast {
			return spans
		}
		from = to.At
	}
}

// historyBySpans is [Values.history] for a model that holds the time.
func (v Values) historyBySpans(ctx context.Context, g sym.Expr, date sign.End) history {
	spans := v.spans(ctx, v.Model.StepsIn(g), date)
	if spans == nil {
		return history{verdict: Undecided}
	}
	// A random part that is the same at all times cannot turn its sign with the other part.
	_, random := separate(v.Model, g)
	isSeparate := !v.Model.MovesWithTime(random)
	out := history{verdict: Holds}
	for _, s := range spans {
		h := v.historyOn(ctx, v.Bind(g.Substitute(s.steps)), s, isSeparate)
		if h.verdict == Fails && hasParameters(date.At) {
			h = history{verdict: Undecided}
		}
		if h.verdict == Fails {
			return h
		}
		out.verdict = max(out.verdict, h.verdict)
	}
	return out
}

func (v Values) historyOn(ctx context.Context, g sym.Expr, s span, isSeparate bool) history {
	if g.IsZero() {
		return history{verdict: Holds}
	}
	if frozen, ok := v.frozen(ctx, g); ok {
		if h := v.shifted(ctx, frozen, s); h.verdict == Holds || h.verdict == Fails && isSeparate {
			return h
		}
	}
	if mean, _, ok := v.newMean(ctx, g).form(ctx); ok {
		if h := v.shifted(ctx, mean, s); h.verdict == Fails || !v.Model.IsRandom(g) {
			return h
		}
	}
	return history{verdict: Undecided}
}

// shifted judges a function of the time on a span.
func (v Values) shifted(ctx context.Context, h sym.Expr, s span) history {
	h = h.Substitute(sign.Point{timeName: sym.Symbol(timeName).Add(s.from)})
	length := sign.End{At: s.to.At.Sub(s.from), Finite: s.to.Finite, Closed: true}
	if !s.to.Finite {
		length = sign.End{}
	}
	start, isNumber := roundUp(s.from)
	if !isNumber || hasParameters(h) || hasParameters(length.At) {
		if v.proves(ctx, h, length) {
			return history{verdict: Holds}
		}
		return history{verdict: Undecided}
	}
	if !h.Has(timeName) && isNegative(h) {
		return history{Fails, []sym.Expr{s.from}, start}
	}
	out := historyOf(ctx, h, length)
	if out.verdict == Fails {
		for k, t := range out.negative {
			out.negative[k] = t.Add(s.from)
		}
		out.safe = new(big.Rat).Add(out.safe, start)
	}
	return out
}

// isBoundedBySpans is [DateCheck.isBounded] for a requirement with steps.
func (c *DateCheck) isBoundedBySpans(x *dag.Expander, polynomials []sym.Expr, date *dag.Node) bool {
	schedule, err := c.model.Schedule(c.model.StepsIn(polynomials...), x.Side)
	for piece := 0; err == nil && piece <= len(schedule.Dates); piece++ {
		if piece > 0 && date.Op != dag.OpInf {
			if side, err := x.Side(dag.Sub(date, schedule.Dates[piece-1])); side <= 0 || err != nil {
				return err == nil
			}
		}
		values, err := schedule.Values(x.Context(), piece)
		if err != nil {
			return false
		}
		on := make([]sym.Expr, len(polynomials))
		for k, g := range polynomials {
			on[k] = g.Substitute(values)
		}
		if !allHold(x, lowerBounds(x.Context(), c.model, on), date) {
			return false
		}
	}
	return err == nil
}

// bySpans returns the worst finding of judges that are each confined to one span of the model's
// steps. If the order of those is not known, a step is like an input that has no value.
func (j *Judge) bySpans(judge func(*Judge) Finding) Finding {
	if len(j.model.Steps) == 0 {
		return judge(j)
	}
	spans := j.parameters().spans(j.ctx, slices.Sorted(maps.Keys(j.model.Steps)), sign.End{})
	if spans == nil {
		return judge(j)
	}
	var worst Finding
	for k, s := range spans {
		within := *j
		within.firstSteps = spans[0].steps
		within.late = k > 0
		within.clocks = maps.Clone(j.clocks)
		maps.Copy(within.clocks, s.steps)
		within.box = j.boxWith(sign.Box{timeName: {Lo: sign.Closed(s.from), Hi: s.to}})
		within.open = nil
		for _, name := range j.open {
			if j.model.Steps[name] == nil {
				within.open = append(within.open, name)
			}
		}
		within.sides = sync.OnceValue(within.rootSides)
		switch f := judge(&within); {
		case k == 0:
			worst = f
		case f.Verdict > worst.Verdict:
			worst = Finding{f.Verdict, "from t = " + formatTime(s.from) + ", " + f.Detail}
		}
		if worst.Verdict == Fails {
			break
		}
	}
	if worst.Verdict == Holds && len(spans) > 1 {
		worst.Detail += "; likewise after each step in time"
	}
	return worst
}
