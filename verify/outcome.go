package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A Relation compares two numbers, or two sets.
type Relation int

// The relations. Sets take the first two only.
const (
	Equal Relation = iota
	NotEqual
	Less
	LessEq
	Greater
	GreaterEq
)

// differences holds the signs that each relation allows left - right to have.
var differences = []sign.Set{
	Equal: sign.Zero, NotEqual: sign.NonZero,
	Less: sign.Negative, LessEq: sign.NonPositive,
	Greater: sign.Positive, GreaterEq: sign.NonNegative,
}

func (r Relation) valid() bool { return r >= Equal && r <= GreaterEq }

// String returns the relation as the model language writes it, such as "<=".
func (r Relation) String() string {
	return r.spell("==", "!=", "<", "<=", ">", ">=")
}

func (r Relation) spell(names ...string) string {
	if !r.valid() {
		return fmt.Sprintf("Relation(%d)", int(r))
	}
	return names[r]
}

// An Assumption is a condition on the parameters that a formula or a proof needs.
type Assumption struct {
	Left     sym.Expr
	Relation Relation
	Right    sym.Expr
	// Until, unless it is zero, is the date up to which a condition on the time t
	// and the factors must hold for the model to exist. It may be the symbol inf.
	Until sym.Expr
}

func assumptionsOf(conditions []sign.Condition) (list []Assumption) {
	for _, c := range conditions {
		left, signs, right := c.Sides()
		list = append(list, Assumption{Left: left, Relation: Relation(slices.Index(differences, signs)), Right: right})
	}
	return list
}

// String returns the assumption in the model language, such as "kappa > 0".
func (a Assumption) String() string {
	text := fmt.Sprint(a.Left, " ", a.Relation, " ", a.Right)
	if !a.Until.IsZero() {
		text += " up to t = " + a.Until.String()
	}
	return text
}

// LaTeX returns the assumption for LaTeX's math mode.
func (a Assumption) LaTeX() string {
	text := a.Left.LaTeX() + " " + a.Relation.spell("=", `\neq`, "<", `\leq`, ">", `\geq`) + " " + a.Right.LaTeX()
	if !a.Until.IsZero() {
		text += ` \text{ up to } t = ` + a.Until.LaTeX()
	}
	return text
}

// A Verdict is the judgement on a claim.
type Verdict int

const (
	// Undecided is the verdict when none of the others has been established.
	Undecided Verdict = iota
	// Proved means true for all values in range that meet the assumptions.
	Proved
	// Holds means true at the parameters' own values, and not proved for all. It is
	// never the verdict on an equality.
	Holds
	// Refuted means false at the counterexample.
	Refuted
)

// String returns "undecided", "proved", "holds" or "refuted".
func (v Verdict) String() string {
	switch v {
	case Proved:
		return "proved"
	case Holds:
		return "holds"
	case Refuted:
		return "refuted"
	}
	return "undecided"
}

// A Binding gives a value to a parameter, a factor or a moment of marks. In a
// counterexample it is a constant.
type Binding struct {
	Name  string
	Value sym.Expr
}

// String returns the binding as in "kappa = 1.5".
func (b Binding) String() string { return b.Name + " = " + constantText(b.Value) }

// An Outcome is a verdict with its evidence.
type Outcome struct {
	Verdict Verdict
	// Assumptions are what a claim that is proved, or holds, needs beyond the ranges.
	Assumptions []Assumption
	// Counterexample is a point at which a refuted claim is false, sorted by name.
	// Parameters that it leaves out have their own values or do not matter.
	Counterexample []Binding
	// Detail says what differs at the counterexample, what the sides are where a
	// claim holds, or why it is undecided.
	Detail string
}

// String returns the outcome in one line.
func (o Outcome) String() string {
	text := o.Verdict.String()
	if len(o.Assumptions) > 0 {
		text += ", assuming " + list(o.Assumptions)
	}
	if len(o.Counterexample) > 0 {
		text += " at " + list(o.Counterexample)
	}
	if o.Detail != "" {
		text += ": " + o.Detail
	}
	return text
}

func list[T fmt.Stringer](items []T) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = item.String()
	}
	return strings.Join(parts, ", ")
}

// constantText writes a constant exactly, as a decimal if it has a short one.
func constantText(x sym.Expr) string {
	if r, ok := x.Rat(); ok {
		if places, exact := r.FloatPrec(); exact && places <= 12 {
			return r.FloatString(places)
		}
	}
	return x.String()
}
