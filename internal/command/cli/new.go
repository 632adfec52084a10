package cli

import (
	"context"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/examples"
	"github.com/polyjump/polyjump/internal/command/terminal"
	"github.com/polyjump/polyjump/internal/support/spell"
)

func (a *app) new() *cobra.Command {
	var format choice
	cmd := &cobra.Command{
		Use:   "new [NAME]",
		Short: "Print a commented model to start from, or list them",
		Example: `  polyjump new
  polyjump new starter > model.pj`,
		Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			var words []string
			for _, s := range starters() {
				words = append(words, cobra.CompletionWithDesc(s.Name, s.About))
			}
			return words, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: a.action(func(_ context.Context, args []string) error {
			if len(args) == 0 {
				return a.listStarters(format.value)
			}
			return a.printStarter(strings.TrimSuffix(args[0], ".pj"), format.value)
		}),
	}
	format.register(cmd, "format", "output format", formatText, formatJSON)
	return cmd
}

type starter struct {
	Name  string `json:"name"`
	About string `json:"about"`
	Text  string `json:"text"`
}

func starters() (list []starter) {
	files, _ := fs.Glob(examples.Models(), "*.pj") // embedded files can always be read
	for _, file := range files {
		text, _ := fs.ReadFile(examples.Models(), file)
		first, _, _ := strings.Cut(string(text), "\n")
		list = append(list, starter{strings.TrimSuffix(file, ".pj"), strings.TrimLeft(first, "# "), string(text)})
	}
	return list
}

func (a *app) listStarters(format word) error {
	if format == formatJSON {
		return a.json(map[string][]starter{"examples": starters()})
	}
	t := a.table(terminal.Column{}, terminal.Column{Style: faint})
	for _, s := range starters() {
		t.Add(s.Name, s.About)
	}
	return t.Write(a.out)
}

func (a *app) printStarter(name string, format word) error {
	var names []string
	for _, s := range starters() {
		names = append(names, s.Name)
		switch {
		case s.Name != name:
		case format == formatJSON:
			return a.json(s)
		default:
			_, err := a.out.WriteString(s.Text)
			return err
		}
	}
	if near := spell.Suggest(name, names); near != "" {
		return usagef("there is no example %q; did you mean %s?", name, near)
	}
	return usagef("there is no example %q; they are %s", name, strings.Join(names, ", "))
}
