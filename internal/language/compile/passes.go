package compile

import (
	"context"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/language/syntax"
)

// compile translates the file until that finds no more fixed parameters.
//
// A parameter that only some results fix, such as the n of sum(... for i in 1..n), should
// stay a symbol in the other claims. So the first translation that has a model is kept too.
func (p parsed) compile(ctx context.Context, o Options) (*Unit, error) {
	var first *Unit
	t := newTranslator(ctx, &Unit{parsed: p, Options: o})
	for {
		u, err := t.run()
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case t.stale():
			if first == nil && err == nil && u.Process != nil {
				first = u
			}
			t = t.next()
			continue
		case err == nil && first != nil && len(first.Claims) == len(u.Claims):
			for i, c := range first.Claims {
				if !c.fixes && !c.Broken {
					u.Claims[i].general = &generalClaim{first, c}
				}
			}
		}
		return u, err
	}
}

// A generalClaim is a claim in a unit that has fewer fixed parameters.
type generalClaim struct {
	unit  *Unit
	claim Claim
}

// stale reports whether a parameter has turned out fixed that was taken for a symbol.
func (t *translator) stale() bool { return len(t.newlyFixed) > 0 }

// next returns the translator that starts again after a stale one. Labels keep their meaning.
func (t *translator) next() *translator {
	next := newTranslator(t.ctx, &Unit{parsed: t.parsed, Options: t.Options, labels: slices.Clip(t.labels)})
	next.labelOf = t.labelOf
	next.fixed = t.fixed
	maps.Copy(next.fixed, t.newlyFixed)
	return next
}

// run makes the passes. If they have become stale, what it returns means nothing.
func (t *translator) run() (*Unit, error) {
	u, o, ctx := t.Unit, t.Options, t.ctx
	t.problems = slices.Clone(u.syntaxProblems)
	t.fatal = spoilsModel(u.File, t.problems)
	t.declare()
	if err := t.assign(o.Set); err != nil && !t.fatal {
		return nil, err
	}
	t.expand()
	if t.misassigned != nil && !t.fatal {
		return nil, t.misassigned
	}
	if !t.stale() {
		t.buildModel()
	}
	if !o.ModelOnly && !t.stale() {
		t.buildResults()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	u.Problems = syntax.Tidy(t.problems)
	if t.fatal {
		return nil, &Failure{Source: u.Source, Diagnostics: u.Problems, NotPolynomial: t.notPolynomial}
	}
	return u, nil
}
