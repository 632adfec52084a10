package verify

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// assumed returns everything that has been taken for granted beyond the ranges.
func (s *scope) assumed() []sign.Condition { return slices.Concat(s.forms.Assumed, s.forms.Domain) }

// follows reports whether c is proved from the ranges and the assumptions so far.
func (s *scope) follows(ctx context.Context, c sign.Condition) bool {
	// Knowledge that is not needed can use up the effort of a proof.
	known := slices.Concat(s.forms.Declared, s.listed())
	return sign.Prove(ctx, c, s.box, nil) || len(known) > 0 && sign.Prove(ctx, c, s.box, known)
}

// evident is like follows, with little effort.
func (s *scope) evident(ctx context.Context, c sign.Condition) bool {
	return sign.Evident(ctx, c, s.box, slices.Concat(s.forms.Declared, s.listed()))
}

// isLong reports whether a condition is too long to read, or to reason about quickly.
func isLong(c sign.Condition) bool { return c.Expr.Size() > 12 || len(c.Expr.String()) > 60 }

// listed returns the assumptions that a reader is told of. That a long formula, such
// as a variance, may be divided by goes without saying.
func (s *scope) listed() []sign.Condition {
	return slices.Concat(s.forms.Assumed, slices.DeleteFunc(slices.Clone(s.forms.Domain), isLong))
}

// assumptions returns the listed assumptions, without what the ranges or the other
// assumptions readily imply.
func (s *scope) assumptions(ctx context.Context) []Assumption {
	var short, long []sign.Condition
	for _, c := range sign.Simplify(s.listed()) {
		if isLong(c) {
			long = append(long, c)
		} else {
			short = append(short, c)
		}
	}
	const few = 12 // of the others, to keep each proof short
	for i := len(short) - 1; i >= 0; i-- {
		others := slices.Concat(short[:i], short[i+1:])
		others = slices.DeleteFunc(others, func(c sign.Condition) bool { return c.Relation == sign.NonZero })
		if sign.Evident(ctx, short[i], s.box, s.forms.Declared) ||
			len(others) > 0 && sign.Evident(ctx, short[i], s.box, slices.Concat(s.forms.Declared, others[:min(len(others), few)])) {
			short = slices.Delete(short, i, i+1)
		}
	}
	return append(assumptionsOf(append(short, long...)), s.exists.assumptions...)
}

// nowhere is a condition that every point refutes.
var nowhere = sign.Condition{Relation: sign.NonZero}

// satisfiable reports whether a point was found that meets c and the assumptions.
func (s *scope) satisfiable(ctx context.Context, c ...sign.Condition) bool {
	for range s.search(ctx, nowhere, slices.Concat(s.assumed(), c), s.own, 1) {
		return true
	}
	return false
}

// attainable reports whether a point was found that meets the assumptions. If
// there provably is none, what was asked is undefined everywhere, which is an error.
func (s *scope) attainable(ctx context.Context) (bool, error) {
	if s.satisfiable(ctx) {
		return true, nil
	}
	known := s.forms.Declared
	for _, c := range slices.Concat(s.valid, s.assumed()) {
		if sign.Prove(ctx, sign.Condition{Expr: c.Expr, Relation: sign.Unknown &^ c.Relation}, s.box, known) {
			return false, fmt.Errorf("the expression is undefined for all values in range: it needs %v", c)
		}
		known = append(slices.Clip(known), c)
	}
	return false, ctx.Err()
}

// covers reports whether some values are sure to meet the assumptions, as far as they
// decide them.
func (s *scope) covers(at sign.Point) bool {
	return !slices.ContainsFunc(s.assumed(), func(c sign.Condition) bool {
		c.Expr = c.Expr.Substitute(at)
		holds, _ := c.Holds(nil)
		return !holds && len(c.Expr.Symbols()) == 0
	})
}

// search yields distinct points at which c is false, beginning near the preferred
// one. They give a value in range to every symbol, meet the given conditions and
// make the model a process. The moments of marks are those of an actual law, and
// for each law that it tries there are at most so many points.
func (s *scope) search(ctx context.Context, c sign.Condition, given []sign.Condition, preferred sign.Point, most int) iter.Seq[sign.Point] {
	symbols := slices.Sorted(maps.Keys(s.box))
	given = slices.Concat(s.forms.Declared, s.valid, given)
	for _, name := range symbols {
		given = append(given, sign.Condition{Expr: sym.Symbol(name), Relation: sign.Unknown})
	}
	return func(yield func(sign.Point) bool) {
		seen, model := map[string]bool{}, s.newCalculator()
		for box := range s.laws(ctx) {
			left := most
			for at := range sign.Counterexamples(ctx, c, box, given, preferred) {
				var key strings.Builder
				for _, name := range symbols {
					fmt.Fprint(&key, at[name], ";")
				}
				if seen[key.String()] {
					continue
				}
				seen[key.String()] = true
				if model.admits(ctx, at) != nil {
					continue
				}
				if !yield(at) {
					return
				}
				left--
				if left == 0 {
					break
				}
			}
		}
	}
}

// bindings lists the values that a reader needs: those of the symbols in question,
// and any others that are not the parameters' own.
func (s *scope) bindings(at sign.Point, symbols []string) (list []Binding) {
	for _, name := range slices.Sorted(maps.Keys(at)) {
		own, has := s.own[name]
		if slices.Contains(symbols, name) || has && !own.Equal(at[name]) {
			list = append(list, Binding{name, at[name]})
		}
	}
	return list
}

// parameters returns the part of a point that is about inputs.
func (s *scope) parameters(at sign.Point) sign.Point {
	part := sign.Point{}
	maps.Copy(part, s.at)
	for name, x := range at {
		if n := s.names[name]; n != nil && n.Op == dag.OpParam && !slices.Contains(s.states, name) {
			part[name] = x
		}
	}
	return part
}
