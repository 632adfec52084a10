package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/internal/command/figure"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

type sweepFlags struct {
	modelFlags
	vary, shows []string
	shard       string
	digits      digits
	jobs        jobs
	plot        plotFile
}

func (a *app) sweep() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep FILE --vary name=FROM:TO:COUNT",
		Short: "Compute the results on a grid of parameters",
		Long: `Sweep computes the results of a model file at each point of a grid, and writes the
rows in order as they are ready. Several --vary make a product, in which the last
varies fastest. A point that fails says why in its row, the rest go on, and the
exit status is 1. Ctrl-C keeps the rows so far.`,
		Example: `  polyjump sweep model.pj --vary sigma=0.1:0.5:41
  polyjump sweep model.pj --vary T=1,2,5 --vary K=80:120:21 --show smile --plot smile.svg
  polyjump sweep model.pj --vary sigma=0.1:0.5:100000 --shard 3/8`,
		Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.runSweep(ctx, &f, args[0]) }),
	}
	f.register(cmd, formatCSV, formatJSON, formatText)
	cmd.Flags().StringArrayVar(&f.vary, "vary", nil, "a parameter or an initial value, as `name=FROM:TO:COUNT` or name=A,B,C; repeatable")
	complete(cmd, "vary", completeNames(inputNames, "="))
	cmd.Flags().StringVar(&f.shard, "shard", "", "compute only part `I/N` of the rows, for I from 1 to N")
	registerShow(cmd, &f.shows)
	f.digits.register(cmd)
	f.jobs.register(cmd)
	f.plot.register(cmd, "the results")
	return cmd
}

// sweepFloor is where accuracy turns absolute. It spares a result that is exactly
// zero from a long climb in precision at every point.
const sweepFloor = 1e-300

// plan returns the sweep that the flags ask for.
func (f *sweepFlags) plan(ctx context.Context, u *compile.Unit, shows []compile.Show) (s *sweep.Sweep, err error) {
	s = &sweep.Sweep{Valid: u.Valid(), Monomials: u.Monomials}
	if s.Goal, err = f.digits.goal(); err != nil {
		return nil, err
	}
	s.Goal.Floor = sweepFloor
	if s.Jobs, err = f.jobs.use(); err != nil {
		return nil, err
	}
	for _, text := range f.vary {
		axis, err := parseAxis(ctx, u, text)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(s.Grid, func(a sweep.Axis) bool { return a.Input == axis.Input }) {
			return nil, usagef("%s is varied twice", axis.Name)
		}
		s.Grid = append(s.Grid, axis)
	}
	if _, err := s.Grid.Len(); err != nil {
		return nil, err
	}
	if f.shard != "" {
		index, count, _ := strings.Cut(f.shard, "/")
		s.Shard.Index, _ = strconv.Atoi(index)
		s.Shard.Count, _ = strconv.Atoi(count)
		if s.Shard.Index < 1 || s.Shard.Index > s.Shard.Count || s.Shard.Count > limit.SweepPoints {
			return nil, usagef("--shard needs I/N with I from 1 to N, not %q", f.shard)
		}
	}
	for _, show := range shows {
		s.Results = append(s.Results, show.Node)
	}
	return s, nil
}

func parseAxis(ctx context.Context, u *compile.Unit, text string) (axis sweep.Axis, err error) {
	name, values, ok := strings.Cut(text, "=")
	parts := strings.Split(values, ":")
	if !ok || len(parts) != 1 && len(parts) != 3 {
		return axis, usagef("--vary needs name=FROM:TO:COUNT or name=A,B,C, not %q", text)
	}
	in, err := u.Input(strings.TrimSpace(name))
	if err != nil {
		return axis, err
	}
	axis = sweep.Axis{Name: in.Name, Input: in.Input}
	if len(parts) == 1 {
		for value := range strings.SplitSeq(values, ",") {
			r, err := compile.Rational(ctx, value)
			if err != nil {
				return axis, err
			}
			axis.Values = append(axis.Values, r)
		}
		return axis, nil
	}
	if axis.Count, err = strconv.Atoi(strings.TrimSpace(parts[2])); err != nil || axis.Count < 1 {
		return axis, usagef("the COUNT of --vary must be a whole number from 1 to the limit of %d, not %q", limit.SweepPoints, parts[2])
	}
	if axis.From, err = compile.Rational(ctx, parts[0]); err == nil {
		axis.To, err = compile.Rational(ctx, parts[1])
	}
	return axis, err
}

func (a *app) runSweep(ctx context.Context, f *sweepFlags, path string) error {
	if f.vary == nil {
		return usagef("sweep needs --vary name=FROM:TO:COUNT")
	}
	if err := f.plot.check(path); err != nil {
		return err
	}
	u, err := a.compile(ctx, &f.modelFlags, path)
	if err != nil {
		return err
	}
	shows, err := selectShows(u, f.shows)
	if err != nil {
		return err
	}
	s, err := f.plan(ctx, u, shows)
	if err != nil {
		return err
	}
	flawed := a.problems(u)
	if len(shows) == 0 {
		return fmt.Errorf("%s has no result to sweep; add a `show`", u.Source.Name)
	}
	w := a.newRowWriter(f, s.Grid, shows)
	curves := figure.NewCurves(s.Grid, shows)
	var failed int
	var first []syntax.Diagnostic
	warned := map[syntax.Diagnostic]bool{}
	err = s.Run(ctx, func(row sweep.Row) error {
		if f.plot != "" {
			curves.Add(row)
		}
		if i := slices.IndexFunc(row.Cells, func(c sweep.Cell) bool { return c.Err != nil }); i >= 0 {
			if failed++; failed == 1 {
				first = u.Diagnose(row.Cells[i].Err, syntax.Nowhere)
			}
		}
		for i, c := range row.Cells {
			for _, text := range c.Warnings() {
				warned[syntax.Diagnostic{Span: shows[i].At, Severity: syntax.Warning, Message: "at some points " + text}] = true
			}
		}
		return w.write(row)
	})
	if closed := w.close(); err == nil {
		err = closed
	}
	a.diagnose(u.Source, syntax.Tidy(append(first, slices.Collect(maps.Keys(warned))...)))
	if f.plot != "" && w.rows > 0 && (err == nil || ctx.Err() != nil) {
		err = errors.Join(err, f.plot.save(curves.Figure(), path))
	}
	switch {
	case err != nil:
		return err
	case failed > 0:
		return fmt.Errorf("%d of %d points failed; their rows say why", failed, w.rows)
	}
	return flawed
}
