package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/command/figure"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/fitting"
	"github.com/polyjump/polyjump/internal/language/quotes"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/textfile"
)

type fitFlags struct {
	modelFlags
	free, latent, weights []string
	relative              bool
	method                choice
	iterations            int
	jobs                  jobs
	out                   string
	plot                  plotFile
	table                 quotes.Options
}

const (
	methodLM         word = "lm"
	methodNelderMead word = "nelder-mead"
)

func (a *app) fit() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit MODEL QUOTES.csv",
		Short: "Fit a model to a table of quotes",
		Long: `Fit matches each column of the table to the "show" of that name, and minimises the
squared errors. Each row is a date, valued as today. Free parameters are shared by
all dates, and latent factors are found for each. The search starts from the values
in the file and never leaves their ranges. Without --free it only finds the states.
The exit status is 1 if it does not converge. Ctrl-C prints the best fit so far.`,
		Example: `  polyjump fit model.pj march.csv --free kappa,sigma --latent X,Y --out fitted.pj
  polyjump fit fitted.pj april.csv --latent X,Y`,
		Args: cobra.ExactArgs(2),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.runFit(ctx, &f, args[0], args[1]) }),
	}
	f.register(cmd, formatText, formatJSON, formatCSV)
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"pj", "csv", "tsv", "txt"}, cobra.ShellCompDirectiveFilterFileExt)
	flags := cmd.Flags()
	flags.StringSliceVar(&f.free, "free", nil, "`names` of the parameters to fit")
	flags.StringSliceVar(&f.latent, "latent", nil, "`names` of the factors to find for each date")
	complete(cmd, "free", completeNames(inputNames, ""))
	complete(cmd, "latent", completeNames((*compile.Unit).FactorNames, ""))
	flags.StringArrayVar(&f.weights, "weight", nil, "multiply a column's squared errors, as `NAME=W`; repeatable")
	complete(cmd, "weight", completeNames((*compile.Unit).ShowNames, "="))
	flags.BoolVar(&f.relative, "relative", false, "divide each error by the size of its quote")
	f.method.register(cmd, "method", "Levenberg-Marquardt, or the paper's Nelder-Mead", methodLM, methodNelderMead)
	flags.IntVar(&f.iterations, "max-iterations", 0, "give up after so many steps (default 200, or 1000 a parameter for nelder-mead)")
	f.jobs.register(cmd)
	flags.StringVar(&f.out, "out", "", "write the model with the fitted values to this `file`")
	f.plot.register(cmd, "model against market, and the states,")
	flags.Var(&f.table.DateOrder, "date-order", "how to read dates such as 03/04/2015")
	flags.Var(&f.table.Decimal, "decimal", "the decimal mark of the table")
	flags.Var(&f.table.Delimiter, "delimiter", "what separates the table's cells")
	flags.Var(&f.table.Percent, "percent", "whether 1.5% is the number 1.5 or the fraction 0.015")
	return cmd
}

func (a *app) runFit(ctx context.Context, f *fitFlags, modelPath, tablePath string) error {
	settings, err := f.check(modelPath, tablePath)
	if err != nil {
		return err
	}
	job, saved, err := a.loadJob(ctx, f, modelPath)
	if err != nil {
		return err
	}
	var tableName string
	if tableName, job.Table, err = a.readQuotes(tablePath, job.Unit, f.table); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(job.Weights)) {
		if !slices.Contains(job.Table.Columns, name) {
			return usagef("--weight names %s, but %s has no such column", name, tableName)
		}
	}
	settings.Progress = func(p calibrate.Progress) {
		a.bar.Report(fmt.Sprintf("fitting: step %d, rmse %.6g", p.Iterations, p.RMSE), -1)
	}
	r, err := job.Fit(ctx, settings)
	if r == nil {
		return err
	}
	if err := a.writeFit(job, r, f.format.value); err != nil {
		return err
	}
	for _, w := range fitWarnings(job, r) {
		a.warn(tableName, w)
	}
	fitted := job.Rewrite(r)
	if u, err := compile.Load(ctx, job.Unit.Source.Name, []byte(fitted), compile.Options{Monomials: f.monomials}); err == nil {
		u.Source.Name += ", as fitted"
		a.warnConditions(ctx, u)
	}
	if f.plot != "" {
		if err := f.plot.save(figure.Fit(job, r), modelPath, tablePath); err != nil {
			return err
		}
	}
	if r.Stop != calibrate.Converged {
		return notConverged(r, f.out)
	}
	if f.out == "" {
		return nil
	}
	return textfile.Replace(f.out, func(w io.Writer) error {
		_, err := io.WriteString(w, fitting.SavedLike(saved, fitted))
		return err
	}, tablePath)
}

// loadJob returns the job without its table, and the bytes of the model file.
func (a *app) loadJob(ctx context.Context, f *fitFlags, path string) (*fitting.Job, []byte, error) {
	o, err := f.options()
	if err != nil {
		return nil, nil, err
	}
	name, data, err := a.read(path, compile.MaxBytes)
	if err != nil {
		return nil, nil, err
	}
	u, err := compile.Load(ctx, name, data, o)
	if err == nil {
		_, err = u.Validate(ctx, &eval.Program{Monomials: u.Monomials})
	}
	if err == nil {
		err = a.problems(u)
	}
	if err != nil {
		return nil, nil, err
	}
	job := &fitting.Job{Unit: u, Set: o.Set, Relative: f.relative, Weights: map[string]float64{}}
	return job, data, f.resolve(job)
}

func notConverged(r *calibrate.Result, out string) error {
	text := "the fit did not converge: " + r.Stop.String()
	if r.Failure != nil {
		text += " (" + r.Failure.Error() + ")"
	}
	if r.Stop == calibrate.IterationLimit {
		text += "; free fewer parameters, or raise --max-iterations"
	}
	if out != "" {
		text += "; " + out + " was not written"
	}
	return errors.New(text)
}

// check returns the settings of the search, and refuses outputs that could not be
// written. Naming the model as --out is the way to update it.
func (f *fitFlags) check(modelPath, tablePath string) (s calibrate.Settings, err error) {
	s.MaxIterations = f.iterations
	if f.method.value == methodNelderMead {
		s.Method = calibrate.NelderMead
	}
	switch s.Workers, err = f.jobs.use(); {
	case err != nil:
	case modelPath == "-" && tablePath == "-":
		err = usagef("only one of the model and the table can come from the standard input")
	case f.iterations < 0:
		err = usagef("--max-iterations must be positive")
	case f.out == "-":
		err = usagef("--out needs a file, since the fit goes to the standard output")
	case f.out != "" && filepath.Clean(f.out) == filepath.Clean(string(f.plot)):
		err = usagef("--out and --plot name the same file")
	case f.out != "":
		err = textfile.CheckOutput(f.out, tablePath)
	}
	if err != nil {
		return s, err
	}
	return s, f.plot.check(modelPath, tablePath)
}

// resolve looks up the names in the flags.
func (f *fitFlags) resolve(job *fitting.Job) error {
	var all []compile.Input
	for _, name := range slices.Concat(f.free, f.latent) {
		in, err := job.Unit.Input(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		if slices.Contains(all, in) {
			return usagef("%s is named twice in --free and --latent", in.Name)
		}
		all = append(all, in)
	}
	job.Free, job.Latent = all[:len(f.free)], all[len(f.free):]
	for _, text := range f.weights {
		at := strings.LastIndex(text, "=")
		w, err := strconv.ParseFloat(strings.TrimSpace(text[at+1:]), 64)
		if at < 0 || err != nil || !(w >= 0) || math.IsInf(w, 0) {
			return usagef("--weight needs NAME=W with a number W that is not negative, not %q", text)
		}
		s, err := fitting.Column(job.Unit, text[:at])
		if err != nil {
			return err
		}
		job.Weights[s.Name] = w
	}
	return nil
}

// readQuotes reads a table, and says what it leaves out.
func (a *app) readQuotes(path string, u *compile.Unit, o quotes.Options) (string, *quotes.Table, error) {
	if o.Columns = u.ShowNames(); len(o.Columns) == 0 {
		return "", nil, fmt.Errorf("%s has no `show` to match a column to", u.Source.Name)
	}
	name, data, err := a.read(path, limit.TableBytes)
	if err != nil {
		return name, nil, err
	}
	if len(data) > limit.TableBytes {
		return name, nil, fmt.Errorf("%s is over the limit of %d MiB", name, limit.TableBytes>>20)
	}
	table, err := quotes.Read(data, o)
	if err != nil {
		return name, nil, &compile.Failure{Source: syntax.Source{Name: name}, Diagnostics: []syntax.Diagnostic{{Span: syntax.Nowhere, Message: err.Error()}}}
	}
	var notes []syntax.Diagnostic
	note := func(s syntax.Severity, text string) {
		notes = append(notes, syntax.Diagnostic{Span: syntax.Nowhere, Severity: s, Message: text})
	}
	if len(table.Unused) > 0 {
		note(syntax.Note, "unused columns: "+strings.Join(table.Unused, ", "))
	}
	if len(table.Absent) > 0 {
		note(syntax.Note, "results without a column: "+strings.Join(table.Absent, ", "))
	}
	for _, n := range table.Notes {
		note(syntax.Warning, n.String())
	}
	a.diagnose(syntax.Source{Name: name}, syntax.Tidy(notes))
	return name, table, nil
}
