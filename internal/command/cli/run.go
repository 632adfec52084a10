package cli

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/glyph"
)

type runFlags struct {
	modelFlags
	digits         digits
	jobs           jobs
	shows          []string
	watch, explain bool
}

func (a *app) run() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Compute the results of a model file",
		Long: `Run computes each "show" of a model file, with an error that the true value lies
within. Exact results get as much working precision as their digits need.
FILE may be - for the standard input.`,
		Example: `  polyjump run model.pj
  polyjump run model.pj --set sigma=0.25 --digits 50 --format json
  polyjump run model.pj --watch`,
		Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			if _, err := f.jobs.use(); err != nil {
				return err
			}
			once := func(ctx context.Context) error { return a.runOnce(ctx, &f, args[0]) }
			if f.watch {
				return a.watch(ctx, args[0], once)
			}
			return once(ctx)
		}),
	}
	f.register(cmd, formatText, formatJSON, formatCSV)
	f.digits.register(cmd)
	f.jobs.register(cmd)
	registerShow(cmd, &f.shows)
	cmd.Flags().BoolVar(&f.watch, "watch", false, "run again whenever the file is saved")
	cmd.Flags().BoolVar(&f.explain, "explain", false, "say what each result was compiled to")
	return cmd
}

// An outcome is a result of a model file, or why there is none.
type outcome struct {
	name string
	eval.Result
	explanation *compile.Explanation
	err         error
	reason      string // err in one line
}

func (a *app) runOnce(ctx context.Context, f *runFlags, path string) error {
	goal, err := f.digits.goal()
	if err != nil {
		return err
	}
	u, program, err := a.load(ctx, &f.modelFlags, path)
	if err != nil {
		return err
	}
	shows, err := selectShows(u, f.shows)
	if err != nil {
		return err
	}
	if a.warnConditions(ctx, u); len(shows) == 0 && u.Problems == nil {
		a.warn(u.Source.Name, "there is nothing to compute; add a line such as `show mean = E[X(1)]`")
	}
	var outcomes []outcome
	problems := u.Problems
	for _, s := range shows {
		at, o := program.Point(ctx), outcome{name: s.Name}
		if o.Result, o.err = at.Evaluate(ctx, s.Node, goal); o.err == nil && f.explain {
			o.explanation, o.err = compile.Explain(ctx, at, s.Node, o.Result)
		}
		if ctx.Err() != nil {
			break
		}
		if o.err != nil {
			o.reason = u.Reason(o.err, s.At)
		}
		outcomes, problems = append(outcomes, o), append(problems, u.Diagnose(o.err, s.At)...)
		for _, w := range o.Warnings() {
			problems = append(problems, syntax.Diagnostic{Span: s.At, Severity: syntax.Warning, Message: w})
		}
	}
	switch f.format.value {
	case formatJSON:
		err = a.json(runDocument(outcomes, f.digits))
	case formatCSV:
		rows := [][]string{{"name", "value", "error", "method"}}
		for _, r := range runDocument(outcomes, f.digits).Results {
			rows = append(rows, []string{r.Name, string(r.Value), string(r.Error), r.Method})
		}
		err = a.csv(rows)
	default:
		err = a.runText(outcomes, f.digits)
	}
	a.diagnose(u.Source, syntax.Tidy(problems))
	if err == nil && (compile.HasErrors(problems) || ctx.Err() != nil) {
		return errSaid
	}
	return err
}

type runJSON struct {
	Results  []resultJSON  `json:"results"`
	Failures []failureJSON `json:"failures,omitempty"`
}

type resultJSON struct {
	Name        string               `json:"name"`
	Value       json.Number          `json:"value"`
	Error       json.Number          `json:"error"`
	Method      string               `json:"method"`
	Warnings    []string             `json:"warnings,omitempty"`
	Explanation *compile.Explanation `json:"explanation,omitempty"`
}

type failureJSON struct {
	Name    string `json:"name"`
	Message string `json:"message"`
}

func runDocument(outcomes []outcome, d digits) runJSON {
	doc := runJSON{Results: []resultJSON{}}
	for _, o := range outcomes {
		if o.err != nil {
			doc.Failures = append(doc.Failures, failureJSON{o.name, o.reason})
			continue
		}
		value, err := d.numbers(o.Decimal())
		doc.Results = append(doc.Results, resultJSON{o.name, value, err, o.Method(), o.Warnings(), o.explanation})
	}
	return doc
}

func (a *app) runText(outcomes []outcome, d digits) error {
	t := a.table(terminal.Column{}, terminal.Column{Align: terminal.Point}, terminal.Column{Style: faint}, terminal.Column{Style: faint})
	for _, o := range outcomes {
		if o.err == nil {
			value, err := d.text(o.Decimal())
			t.Add(o.name, value, err, o.Method())
		}
	}
	if err := t.Write(a.out); err != nil {
		return err
	}
	for _, o := range outcomes {
		if o.explanation != nil {
			a.explainText(o.name, o.explanation)
		}
	}
	return nil
}

func (a *app) explainText(name string, e *compile.Explanation) {
	fmt.Fprintf(a.out, "\n%s, at a precision of %d bits\n", a.paint.Paint(terminal.Bold, glyph.Harmless(name)), e.Precision)
	for _, s := range e.Steps {
		fmt.Fprintf(a.out, "  %s\n    method: %s", s.What, s.Method)
		if s.Moments > 0 {
			fmt.Fprintf(a.out, ", from %d moments computed at %d bits", s.Moments, s.Precision)
		}
		fmt.Fprintln(a.out)
		for _, leg := range s.Legs {
			fmt.Fprintf(a.out, "    dates %s to %s: a subspace of %d monomials, with %d entries\n", leg.From, leg.To, leg.Monomials, leg.Entries)
		}
	}
	switch {
	case e.Omitted > 0:
		fmt.Fprintf(a.out, "  and %d more exact expectations, none larger\n", e.Omitted)
	case len(e.Steps) == 0:
		fmt.Fprintln(a.out, "  arithmetic on the parameters and initial values")
	}
}
