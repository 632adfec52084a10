package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/support/glyph"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

func (a *app) check() *cobra.Command {
	var f modelFlags
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Prove or refute the claims, and judge the model's conditions",
		Long: `Check judges each "claim" of a model file by exact algebra: proved for all parameter
values, holds at the file's values, refuted with a counterexample, or undecided.
It also judges the conditions under which the model makes sense.
The exit status is 1 if a claim is refuted or a condition fails.`,
		Example: "  polyjump check model.pj",
		Args:    cobra.ExactArgs(1),
		RunE:    a.action(func(ctx context.Context, args []string) error { return a.runCheck(ctx, &f, args[0]) }),
	}
	f.register(cmd, formatText, formatJSON, formatCSV)
	return cmd
}

type checkJSON struct {
	Claims     []claimJSON     `json:"claims"`
	Conditions []conditionJSON `json:"conditions"`
	Warnings   []string        `json:"warnings,omitempty"`
}

type claimJSON struct {
	Line           int               `json:"line"`
	Claim          string            `json:"claim"`
	Verdict        string            `json:"verdict"`
	Assumptions    []string          `json:"assumptions"`
	Counterexample map[string]string `json:"counterexample,omitempty"`
	Detail         string            `json:"detail,omitempty"`

	reasons []string
}

type conditionJSON struct {
	Name    string `json:"name"`
	Verdict string `json:"verdict"`
	Detail  string `json:"detail"`
}

func (a *app) runCheck(ctx context.Context, f *modelFlags, path string) error {
	doc := checkJSON{Claims: []claimJSON{}}
	m, err := a.compile(ctx, f, path)
	if e, ok := errors.AsType[*dsl.Error](err); ok && e.NotPolynomial != "" {
		doc.Conditions = []conditionJSON{{"polynomial", process.Fails.String(), e.NotPolynomial}}
		return errors.Join(err, a.writeCheck(doc, f.format.value))
	}
	if err != nil {
		return err
	}
	check, err := m.Check(ctx)
	if err != nil {
		return err
	}
	var failed error
	for _, c := range check.Conditions {
		doc.Conditions = append(doc.Conditions, conditionJSON{c.Name, c.Verdict.String(), c.Detail})
		if c.Verdict == process.Fails {
			failed = errSaid
		}
	}
	for _, c := range check.Claims {
		claim := claimJSON{c.Line, c.Text, c.Verdict.String(), texts(c.Assumptions), map[string]string{}, c.Detail, c.Reasons()}
		for _, b := range c.Counterexample {
			claim.Counterexample[b.Name] = b.Value.String()
		}
		doc.Claims = append(doc.Claims, claim)
		if c.Verdict == verify.Refuted {
			failed = errSaid
		}
	}
	doc.Warnings = check.Warnings
	err = a.writeCheck(doc, f.format.value)
	a.warn(m.Name(), check.Warnings...)
	return cmp.Or(err, a.conclude(check.Diagnostics), failed)
}

func (a *app) writeCheck(doc checkJSON, format word) error {
	switch format {
	case formatJSON:
		return a.json(doc)
	case formatCSV:
		rows := [][]string{{"line", "name", "verdict", "detail"}}
		for _, c := range doc.Conditions {
			rows = append(rows, []string{"", c.Name, c.Verdict, c.Detail})
		}
		for _, c := range doc.Claims {
			rows = append(rows, []string{fmt.Sprint(c.Line), c.Claim, c.Verdict, strings.Join(c.reasons, "; ")})
		}
		return a.csv(rows)
	}
	for _, c := range doc.Conditions {
		a.verdict(c.Verdict, c.Name, strings.Split(c.Detail, "; "))
	}
	for _, c := range doc.Claims {
		a.verdict(c.Verdict, fmt.Sprintf("line %d: %s", c.Line, c.Claim), c.reasons)
	}
	return nil
}

// verdict writes a verdict on something, with its reasons below.
func (a *app) verdict(verdict, on string, reasons []string) {
	style := map[string]terminal.Style{"proved": terminal.Good, "holds": terminal.Good, "undecided": terminal.Caution}[verdict]
	if style == "" {
		style = terminal.Bad
	}
	fmt.Fprintf(a.out, "%s  %s\n", a.paint.Paint(style, fmt.Sprintf("%-9s", verdict)), glyph.Harmless(on))
	for _, reason := range reasons {
		fmt.Fprintf(a.out, "%13s%s\n", "", a.paint.Paint(terminal.Faint, glyph.Harmless(reason)))
	}
}
