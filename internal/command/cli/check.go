package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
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
	u, err := a.compile(ctx, f, path)
	if failure, ok := errors.AsType[*compile.Failure](err); ok && failure.NotPolynomial != "" {
		doc.Conditions = []conditionJSON{{"polynomial", process.Fails.String(), failure.NotPolynomial}}
		return errors.Join(err, a.writeCheck(doc, f.format.value))
	} else if err != nil {
		return err
	}
	// A covariance that fails is a condition to report, not a reason to stop.
	if covariance, err := u.Validate(ctx, &eval.Program{}); err != nil && !covariance {
		return err
	}
	failed, problems := false, u.Problems
	for _, c := range u.Conditions(ctx) {
		doc.Conditions = append(doc.Conditions, conditionJSON{c.Name, c.Verdict.String(), c.Detail})
		failed = failed || c.Verdict == process.Fails
	}
	for _, c := range u.Claims {
		o, err := u.Judge(ctx, c)
		if err != nil {
			o, problems = verify.Outcome{Verdict: verify.Undecided, Detail: u.Reason(err, c.At)}, append(problems, u.Diagnose(err, c.At)...)
		}
		line, _ := u.Source.Position(c.At.Start)
		claim := claimJSON{line, c.Text, o.Verdict.String(), texts(o.Assumptions), map[string]string{}, o.Detail, compile.Reasons(o)}
		for _, b := range o.Counterexample {
			claim.Counterexample[b.Name] = b.Value.String()
		}
		doc.Claims, failed = append(doc.Claims, claim), failed || o.Verdict == verify.Refuted
	}
	if doc.Warnings = u.Market.Warnings(ctx); ctx.Err() != nil {
		return ctx.Err()
	}
	err = a.writeCheck(doc, f.format.value)
	for _, w := range doc.Warnings {
		a.warn(u.Source.Name, w)
	}
	if a.diagnose(u.Source, syntax.Tidy(problems)); err == nil && (failed || compile.HasErrors(problems)) {
		return errSaid
	}
	return err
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
