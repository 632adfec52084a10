package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/dsl"
)

func (a *app) formula() *cobra.Command {
	var f modelFlags
	var whole standalone
	cmd := &cobra.Command{
		Use:   "formula FILE NAME",
		Short: "Write a result in closed form",
		Long: `Formula writes the "show" of that name in terms of the parameters, in the model
language or in LaTeX, with what it assumes. Where there is no closed form, it names
the block of the generator that is in the way.`,
		Example: `  polyjump formula model.pj variance
  polyjump formula model.pj variance --format latex`,
		Args: cobra.ExactArgs(2),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.runFormula(ctx, &f, whole, args[0], args[1]) }),
	}
	f.register(cmd, formatText, formatJSON, formatLaTeX)
	whole.register(cmd)
	files := cmd.ValidArgsFunction
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
		if len(args) != 1 {
			return files(cmd, args, prefix)
		}
		return completeNames((*dsl.Model).Results, "")(cmd, args, prefix)
	}
	return cmd
}

type formulaJSON struct {
	Name        string   `json:"name"`
	Formula     string   `json:"formula"`
	LaTeX       string   `json:"latex"`
	Assumptions []string `json:"assumptions"`
}

func (a *app) runFormula(ctx context.Context, f *modelFlags, whole standalone, path, name string) error {
	if err := whole.check(f.format.value); err != nil {
		return err
	}
	m, err := a.compile(ctx, f, path)
	if err != nil {
		return err
	}
	form, err := m.Formula(ctx, name)
	a.warnCompiled(m, err)
	if err != nil {
		return err
	}
	assumptions := texts(form.Assumptions)
	switch f.format.value {
	case formatJSON:
		return a.json(formulaJSON{form.Name, form.String(), form.LaTeX(), assumptions})
	case formatLaTeX:
		return a.latex(form.LaTeX(), assumptions, whole)
	}
	fmt.Fprintln(a.out, form)
	if len(assumptions) > 0 {
		fmt.Fprintln(a.out, "# assuming", strings.Join(assumptions, ", "))
	}
	return nil
}
