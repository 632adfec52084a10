package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/sym"
)

func (a *app) formula() *cobra.Command {
	var f modelFlags
	var whole standalone
	cmd := &cobra.Command{
		Use:   "formula FILE NAME",
		Short: "Write a result in closed form",
		Long: `Formula writes the "show" of that name in terms of the parameters, in the model
language or in LaTeX, with what it assumes. Where there is no closed form, it names
the block of the generator that is in the way. A vector or a matrix gets a formula
for each entry.`,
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
	names := resultsNamed(m, name)
	forms := make([]dsl.Formula, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		forms[i], err = m.Formula(ctx, names[i])
	}
	a.warnCompiled(m, err)
	if err != nil {
		return err
	}
	var docs []formulaJSON
	var assumptions []string
	for _, form := range forms {
		own := texts(form.Assumptions)
		var text, latex string // each takes as long to write as the formula to find
		if f.format.value != formatLaTeX {
			text = form.String()
		}
		if f.format.value != formatText {
			latex = form.LaTeX()
		}
		docs = append(docs, formulaJSON{form.Name, text, latex, own})
		assumptions = append(assumptions, slices.DeleteFunc(slices.Clone(own), func(text string) bool { return slices.Contains(assumptions, text) })...)
	}
	hasEntries := names[0] != name
	switch format := f.format.value; {
	case format == formatJSON && hasEntries:
		return a.json(map[string][]formulaJSON{"entries": docs})
	case format == formatJSON:
		return a.json(docs[0])
	case format == formatLaTeX && hasEntries:
		return a.latex(aligned(docs), assumptions, whole)
	case format == formatLaTeX:
		return a.latex(docs[0].LaTeX, assumptions, whole)
	}
	for _, doc := range docs {
		if hasEntries {
			fmt.Fprint(a.out, doc.Name, " = ")
		}
		fmt.Fprintln(a.out, doc.Formula)
	}
	if len(assumptions) > 0 {
		fmt.Fprintln(a.out, "# assuming", strings.Join(assumptions, ", "))
	}
	return nil
}

// aligned returns formulas in LaTeX, one below the other and each after its name.
func aligned(docs []formulaJSON) string {
	lines := make([]string, len(docs))
	for i, doc := range docs {
		lines[i] = sym.Symbol(doc.Name).LaTeX() + " &= " + doc.LaTeX
	}
	return "\\begin{aligned}\n" + strings.Join(lines, " \\\\\n") + "\n\\end{aligned}"
}
