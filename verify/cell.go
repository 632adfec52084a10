package verify

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A cell is a region in which some kinks have known signs. The factors of their arguments
// cut it out. A factor may also be zero where an indicator jumps, since a random variable may
// have an atom there.
type cell struct {
	box   sign.Box
	known []sign.Condition // besides the cuts
	cuts  []sign.Condition
	signs sign.Point // of the kinks
}

// The effort of one proof, in steps. A cell takes one, and an attempt at a sign more.
const (
	maxSteps   = 4000
	proofSteps = 20
)

// firstKink returns a kink in a, or "".
func (o *outline) firstKink(a sym.Expr) string {
	for _, name := range a.Symbols() {
		if _, ok := o.kinks[name]; ok {
			return name
		}
	}
	return ""
}

// everywhere divides a cell until f has no kinks, and reports whether test passes each piece.
func (o *outline) everywhere(ctx context.Context, f sym.Expr, c cell, test func(piece sym.Expr, c cell) bool) bool {
	o.steps++
	f = f.Substitute(c.signs)
	if o.steps > maxSteps || f.Err() != nil || ctx.Err() != nil {
		return false
	}
	var name string
	argument := f
	for next := o.firstKink(f); next != ""; next = o.firstKink(argument) {
		name = next
		argument = o.kinks[name].argument.Substitute(c.signs)
	}
	if name == "" {
		return test(f, c)
	}
	if argument.Err() != nil {
		return false
	}
	jumps := o.kinks[name].jumps
	content, factors := argument.Factors()
	side := content.Sign()
	for _, p := range factors {
		if p.Exp%2 == 0 && !jumps {
			continue
		}
		i := slices.IndexFunc(c.cuts, func(cut sign.Condition) bool { return cut.Expr.Equal(p.Base) })
		switch {
		case i < 0:
			return !slices.ContainsFunc(o.divide(ctx, c, p.Base), func(part cell) bool { return !o.everywhere(ctx, f, part, test) })
		case c.cuts[i].Relation == sign.Zero && jumps:
			side = 0
		case c.cuts[i].Relation&sign.Negative != 0 && p.Exp%2 != 0:
			side = -side
		}
	}
	c.signs = joined(c.signs, sign.Point{name: sym.Int(int64(side))})
	return o.everywhere(ctx, f, c, test)
}

// divide returns the parts of a cell by the sign of a, without those that are plainly empty.
// Where nothing jumps, either formula serves on the border.
func (o *outline) divide(ctx context.Context, c cell, a sym.Expr) (parts []cell) {
	sides := []sign.Set{sign.NonNegative, sign.NonPositive}
	if slices.ContainsFunc(slices.Collect(maps.Values(o.kinks)), func(k kink) bool { return k.jumps }) {
		sides = []sign.Set{sign.Positive, sign.Zero, sign.Negative}
	}
	with := func(side sign.Set) cell {
		part := c
		part.cuts = append(slices.Clip(c.cuts), sign.Condition{Expr: a, Relation: side})
		return part
	}
	for _, side := range sides {
		switch {
		case c.evident(ctx, sign.Condition{Expr: a, Relation: side}):
			return []cell{with(side)}
		case len(sides) == 2 || !c.evident(ctx, sign.Condition{Expr: a, Relation: sign.Unknown &^ side}):
			parts = append(parts, with(side))
		}
	}
	return parts
}

// pointwise reports whether f is shown to have a sign throughout a cell.
func (o *outline) pointwise(ctx context.Context, f sym.Expr, signs sign.Set, c cell) bool {
	return o.everywhere(ctx, f, c, func(piece sym.Expr, c cell) bool { return o.shows(ctx, piece, signs, c) })
}

// independent adds to a cell a copy of the random variables, and returns their new names.
func (o *outline) independent(c cell, suffix string) (cell, sign.Point) {
	renamed := sign.Point{}
	for name, isRandom := range o.random {
		if isRandom && !isCopy(name) {
			renamed[name] = sym.Symbol(name + suffix)
		}
	}
	c.box = maps.Clone(c.box)
	for name := range renamed {
		o.random[name+suffix] = true
		if k, ok := o.kinks[name]; ok {
			o.kinks[name+suffix] = kink{k.argument.Substitute(renamed), k.jumps}
		} else if interval, ok := c.box[name]; ok {
			c.box[name+suffix] = interval
		}
	}
	for _, condition := range c.known {
		if copied := condition.Expr.Substitute(renamed); !copied.Equal(condition.Expr) {
			c.known = append(slices.Clip(c.known), sign.Condition{Expr: copied, Relation: condition.Relation})
		}
	}
	return c, renamed
}

// copyMark ends the name of a copy, as often as the copy's number.
const copyMark = "′"

func isCopy(name string) bool { return strings.HasSuffix(name, copyMark) }
