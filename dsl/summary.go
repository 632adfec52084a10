package dsl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/decimal"
)

// A SweepSummary sums up the rows of a sweep.
type SweepSummary struct {
	Rows   int
	Failed int // the rows in which a value has an error
	// Diagnostics locate the first error, and give each kind of warning once.
	Diagnostics []Diagnostic
}

// A tally gathers the summary of a sweep.
type tally struct {
	plan         *sweep.Sweep
	rows, failed int
	problems     []syntax.Diagnostic
	seen         map[syntax.Diagnostic]bool
	conditions   []*failure
}

// A failure is a condition that fails at some points.
type failure struct {
	name   string
	count  int
	reason string // at the first of them
}

func (t *tally) add(ctx context.Context, row sweep.Row) {
	t.rows++
	if i := slices.IndexFunc(row.Cells, func(c sweep.Cell) bool { return c.Err != nil && c.Err != ErrAbsent }); i >= 0 {
		t.failed++
		if t.failed == 1 {
			t.problems = append(t.problems, row.Unit.Diagnose(row.Cells[i].Err, syntax.Nowhere)...)
		}
	}
	for i, c := range row.Cells {
		for _, text := range c.Warnings() {
			if d := warningAt(t.plan.Results[i].At, "at some points "+text); !t.seen[d] {
				t.seen[d] = true
				t.problems = append(t.problems, d)
			}
		}
	}
	for _, name := range row.Failing {
		i := slices.IndexFunc(t.conditions, func(f *failure) bool { return f.name == name })
		if i < 0 {
			i = len(t.conditions)
			t.conditions = append(t.conditions, &failure{name: name, reason: t.reasonAt(ctx, row, name)})
		}
		t.conditions[i].count++
	}
}

// reasonAt words the point of a row, and why a condition fails there.
func (t *tally) reasonAt(ctx context.Context, row sweep.Row, condition string) string {
	set := slices.Clone(t.plan.Unit.Options.Set)
	var point []string
	for k, axis := range t.plan.Grid {
		set = append(set, compile.Assignment{Name: axis.Input.Name, Value: row.Point[k].RatString()})
		point = append(point, axis.Input.Name+" = "+decimal.Rat(row.Point[k]))
	}
	return strings.Join(point, ", ") + reason(ctx, t.plan.Unit, set, condition)
}

// reason returns a colon and why a condition fails at the assigned values, or "" if
// ctx ends first.
func reason(ctx context.Context, u *compile.Unit, set []compile.Assignment, condition string) string {
	changed, err := u.Recompile(ctx, compile.Options{Set: set, Monomials: u.Options.Monomials, ModelOnly: true})
	if err != nil {
		return ""
	}
	for _, c := range changed.Failing(ctx) {
		if c.Name == condition {
			return ": " + c.Detail
		}
	}
	return ""
}

func (t *tally) summary() SweepSummary {
	problems := t.problems
	for _, f := range t.conditions {
		problems = append(problems, warningAt(syntax.Nowhere, fmt.Sprintf("%s at %d of %d points, first at %s", fails(f.name), f.count, t.rows, f.reason)))
	}
	return SweepSummary{Rows: t.rows, Failed: t.failed, Diagnostics: diagnostics(t.plan.Unit.Source, syntax.Tidy(problems))}
}
