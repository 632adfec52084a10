package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// Claims about whole numbers
//
// A whole parameter n stands for all its values in every claim, also where the other
// parameters have their own. A proof is about the statement in which n is a symbol.
//
// A refutation never is. That statement has lost points, as x^n/x has x = 0, and it takes
// E[(1 + z)^n] for a number that is free of E[z]. So it only guides the search: each value
// that it does not rule out is put for n, and the claim is stated and decided anew. The values
// come in order, so the first failure is the least. Past them, the statement's own search
// looks for a far failure, and bisection moves that down.

// The effort of the search.
const (
	guidedTotal   = 64   // the greatest sum of the values that are tried in order
	guidedPoints  = 1500 // and their number
	unguidedTotal = 12   // the same without a statement for all values
	restatements  = 64   // of the claim
	undecidedCost = 7    // in restatements, of one that spends the whole effort of a proof in vain
)

// wholes returns the whole symbols of a scope. With a guide, they are those that it depends on.
func (s *scope) wholes(guide *signStatement) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(s.box)) {
		if s.box[name].Whole && (guide == nil || guide.dependsOn(guide.gap.Expr, name)) {
			names = append(names, name)
		}
	}
	return names
}

// guideOf returns a statement if it is a comparison for all values of the whole symbols, or nil.
func guideOf(st statement) *signStatement {
	if st, ok := st.(*signStatement); ok && !st.pinned {
		return st
	}
	return nil
}

// dependsOn reports whether a whole symbol is in a formula, in its moments of marks or in the
// ranges of its symbols.
func (s *scope) dependsOn(x sym.Expr, whole string) bool {
	return slices.ContainsFunc(s.box.Order(x.Symbols()), func(name string) bool {
		return name == whole || slices.Contains(s.exponentsOf(name), whole)
	})
}

// exponentsOf returns the whole symbols in a moment of marks.
func (s *scope) exponentsOf(moment string) (names []string) {
	if in := s.inputNamed(moment); in != nil {
		for _, p := range in.Exponents() {
			if _, fixed := s.at[p.Name]; !fixed {
				names = append(names, p.Name)
			}
		}
	}
	return names
}

// identityForAll decides an equality that has whole symbols and is not proved as it stands.
func (t trial) identityForAll(ctx context.Context, guide *signStatement, formErr error) (Outcome, error) {
	s := t.general
	if guide != nil {
		if o, ok := t.formally(ctx, false); ok {
			return o, nil
		}
	}
	decide := t.identityAt
	if guide == nil {
		decide = t.sampleAt
	}
	names := s.wholes(guide)
	f := firstFailure(ctx, names, guide, decide)
	switch {
	case f.Verdict == Refuted:
		return f.Outcome, nil
	case formErr != nil && !isOpen(formErr):
		return Outcome{}, formErr
	case f.err != nil:
		return Outcome{}, f.err
	case guide == nil:
		return Outcome{Detail: "the sides have no formulas for all " + strings.Join(names, ", ") + ", and " + f.tried(names)}, nil
	}
	return Outcome{Detail: "the sides have different normal forms, but " + f.tried(names)}, nil
}

// identityAt decides an equality at some values of the whole symbols.
func (t trial) identityAt(ctx context.Context, values sign.Point) (Outcome, error) {
	partial, err := t.general.with(ctx, values)
	if err != nil {
		return Outcome{}, err
	}
	o, err := trial{t.claim, partial, partial.newCalculator()}.identity(ctx)
	if o.Verdict == Refuted {
		o.Counterexample = merged(o.Counterexample, t.general.bindings(values, slices.Collect(maps.Keys(values))))
	}
	return o, err
}

// sampleAt looks for a counterexample to an equality at some values of the whole symbols. It
// uses numbers where it can, at two points, since closed forms grow fast with the degree.
func (t trial) sampleAt(ctx context.Context, values sign.Point) (Outcome, error) {
	s := t.general
	points := []sign.Point{s.own}
	for at := range s.search(ctx, nowhere, nil, s.moved(), 1) {
		points = append(points, s.parameters(at))
		break
	}
	for k, at := range points {
		at = joined(at, values)
		r, err := t.enclose(ctx, t.calculator, at, sampleSeconds)
		if errors.Is(err, dag.ErrOverBudget) {
			continue
		}
		if err != nil || r.Verdict == Refuted || r.Detail == "" {
			r, err = t.judge(ctx, at, 0)
		}
		if r.Verdict == Refuted || r.estimated || err != nil && k == 0 {
			return r.Outcome, err
		}
	}
	return Outcome{}, nil
}

// inequalityForAll judges a claim that has whole symbols, at the own values of the other
// parameters.
func (t trial) inequalityForAll(ctx context.Context, names []string, formErr error) (Outcome, error) {
	s := t.general
	others := maps.Clone(s.own)
	maps.DeleteFunc(others, func(name string, _ sym.Expr) bool { return slices.Contains(names, name) })
	local, err := s.fix(ctx, others)
	if err != nil {
		return Outcome{}, err
	}
	st, proved, _ := t.prove(ctx, local)
	guide := guideOf(st)
	if proved && !local.pinned {
		return Outcome{Verdict: Holds, Assumptions: local.assumptions(ctx), Detail: "for all " + strings.Join(names, ", ")}, nil
	}
	f := firstFailure(ctx, names, guide, func(ctx context.Context, values sign.Point) (Outcome, error) {
		r, err := t.judge(ctx, joined(s.own, values), 0)
		return r.Outcome, err
	})
	switch {
	case f.Verdict == Refuted:
		return f.Outcome, nil
	case formErr != nil && !isOpen(formErr):
		return Outcome{}, formErr
	case f.err != nil:
		return Outcome{}, f.err
	}
	detail := "no proof for all " + strings.Join(names, ", ") + " was found, and " + f.tried(names)
	var own []sign.Condition
	for _, name := range names {
		value, ok := s.own[name]
		if !ok {
			return Outcome{Detail: detail}, nil
		}
		own = append(own, sign.Condition{Expr: sym.Symbol(name).Sub(value), Relation: sign.Zero})
	}
	r, _ := t.judge(ctx, s.own, 0)
	switch r.Verdict {
	case Refuted:
		return r.Outcome, nil
	case Holds:
		return Outcome{Verdict: Holds, Assumptions: append(assumptionsOf(own), r.Assumptions...), Detail: detail}, nil
	}
	return Outcome{Detail: detail}, nil
}

func joined(a, b sign.Point) sign.Point {
	at := sign.Point{}
	maps.Copy(at, a)
	maps.Copy(at, b)
	return at
}

// merged joins two counterexamples that agree where both have a value.
func merged(a, b []Binding) []Binding {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(a, b Binding) int { return cmp.Compare(a.Name, b.Name) })
	return slices.CompactFunc(all, func(a, b Binding) bool { return a.Name == b.Name })
}

// A failure is the result of a search among whole numbers.
type failure struct {
	Outcome
	total int   // the sum up to which all values were tried
	err   error // if the claim was defined at none
}

func (f failure) tried(names []string) string {
	if f.total < 0 {
		return "no counterexample was found"
	}
	return fmt.Sprintf("no counterexample was found up to %s = %d", strings.Join(names, " + "), f.total)
}

// firstFailure looks for the least values at which a claim is refuted. The guide may be nil.
func firstFailure(ctx context.Context, names []string, guide *signStatement, decide func(context.Context, sign.Point) (Outcome, error)) failure {
	f := failure{total: -1}
	most, points, left, defined := unguidedTotal, 0, restatements, false
	if guide != nil {
		most = guidedTotal
	}
	refutes := func(values sign.Point) bool {
		o, err := decide(ctx, values)
		left--
		if o.Verdict == Undecided && err == nil && guide != nil {
			left -= undecidedCost - 1
		}
		defined = defined || err == nil
		f.Outcome, f.err = o, cmp.Or(f.err, err)
		if defined {
			f.err = nil
		}
		return o.Verdict == Refuted
	}
inOrder:
	for total := 0; total <= most; total++ {
		for values := range withSum(names, total) {
			points++
			if left <= 0 || points > guidedPoints || ctx.Err() != nil {
				break inOrder
			}
			if guide != nil && guide.holdsAt(ctx, values) {
				defined, f.err = true, nil
				continue
			}
			if refutes(values) {
				return f
			}
		}
		f.total = total
	}
	if guide != nil {
		if values, found := guide.farFailure(ctx, names); found && refutes(values) {
			return f
		}
	}
	f.Outcome = Outcome{}
	return f
}

// withSum yields the whole values of some symbols that add up to a total, the first symbol's
// greatest first.
func withSum(names []string, total int) iter.Seq[sign.Point] {
	return func(yield func(sign.Point) bool) {
		if len(names) == 1 {
			yield(sign.Point{names[0]: sym.Int(int64(total))})
			return
		}
		for first := total; first >= 0; first-- {
			for values := range withSum(names[1:], total-first) {
				values[names[0]] = sym.Int(int64(first))
				if !yield(values) {
					return
				}
			}
		}
	}
}

// holdsAt reports whether the statement readily shows that the claim holds at some values.
func (st *signStatement) holdsAt(ctx context.Context, values sign.Point) bool {
	if !st.covers(values) {
		return false
	}
	gap := sign.Condition{Expr: st.gap.Expr.Substitute(values), Relation: st.gap.Relation}
	if gap.Relation == sign.Zero {
		return gap.Expr.IsZero()
	}
	return sign.Evident(ctx, gap, st.box, st.forms.Declared)
}

// farFailure returns values at which the statement is false, each as low as bisection gets it.
func (st *signStatement) farFailure(ctx context.Context, names []string) (values sign.Point, found bool) {
	failsWith := func(bounds []sign.Condition, near sign.Point) (sign.Point, bool) {
		if len(bounds) == 0 || !sign.Evident(ctx, st.gap, st.box, slices.Concat(st.forms.Declared, bounds)) {
			for at := range st.search(ctx, st.gap, slices.Concat(st.assumed(), bounds), near, 1) {
				return at, true
			}
		}
		return nil, false
	}
	at, found := failsWith(nil, st.own)
	if !found {
		return nil, false
	}
	atMost := func(name string, value sym.Expr) sign.Condition {
		return sign.Condition{Expr: value.Sub(sym.Symbol(name)), Relation: sign.NonNegative}
	}
	var bounds []sign.Condition
	for _, name := range names {
		for least := new(big.Int); ; {
			value, _ := at[name].Rat()
			if value == nil || least.Cmp(value.Num()) >= 0 {
				break
			}
			middle := new(big.Int).Add(least, value.Num())
			bound := sym.Rat(new(big.Rat).SetInt(middle.Rsh(middle, 1)))
			if lower, ok := failsWith(append(slices.Clip(bounds), atMost(name, bound)), joined(at, sign.Point{name: bound})); ok {
				at = lower
			} else {
				least.Add(middle, big.NewInt(1))
			}
		}
		bounds = append(bounds, atMost(name, at[name]))
	}
	maps.DeleteFunc(at, func(name string, _ sym.Expr) bool { return !slices.Contains(names, name) })
	return at, true
}
