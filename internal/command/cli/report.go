package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/internal/command/report"
	"github.com/polyjump/polyjump/internal/support/textfile"
)

func (a *app) report() *cobra.Command {
	var f modelFlags
	var output string
	cmd := &cobra.Command{
		Use:   "report FILE -o FILE.html",
		Short: "Write a page that shows a model and all its results",
		Long: `Report writes one HTML page that needs no network: the model typeset, its
conditions and claims with their verdicts, its results with their errors, G_2 and
its spectrum, the term structures, and each option's density and convergence.
A result that fails is shown as such, and makes the exit status 1.`,
		Example: "  polyjump report model.pj -o model.html",
		Args:    cobra.ExactArgs(1),
		RunE:    a.action(func(ctx context.Context, args []string) error { return a.runReport(ctx, &f, args[0], output) }),
	}
	f.register(cmd, formatText, formatJSON)
	cmd.Flags().StringVarP(&output, "output", "o", "-", "the `file` to write; - is the standard output")
	return cmd
}

func (a *app) runReport(ctx context.Context, f *modelFlags, path, output string) error {
	if output != "-" {
		if err := cmp.Or(textfile.CheckOutput(output, path), checkExtension(output, contentHTML, ".html")); err != nil {
			return err
		}
	}
	m, err := a.load(ctx, f, path)
	if err != nil {
		return err
	}
	page, err := report.New(ctx, m, version())
	if err != nil {
		return err
	}
	if output == "-" {
		err = page.Write(a.out)
	} else {
		err = textfile.Replace(output, page.Write, path)
		if err == nil && f.format.value == formatJSON {
			err = a.json(map[string]string{"report": output})
		}
	}
	return cmp.Or(err, a.conclude(page.Diagnostics))
}
