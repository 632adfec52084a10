package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/process"
)

// modelFlags are the flags of every command that reads a model.
type modelFlags struct {
	set       []string
	monomials int
	format    choice
}

// register adds the flags to a command whose first argument is a model file.
func (f *modelFlags) register(cmd *cobra.Command, formats ...word) {
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "give a parameter or an initial value, as `name=value`; repeatable")
	cmd.Flags().IntVar(&f.monomials, "max-monomials", limit.Monomials, "limit on the size of a subspace")
	f.format.register(cmd, "format", "output format", formats...)
	complete(cmd, "set", completeNames(inputNames, "="))
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return []string{"pj"}, cobra.ShellCompDirectiveFilterFileExt
	}
}

func (f *modelFlags) options() (o compile.Options, err error) {
	if o.Monomials = f.monomials; o.Monomials < 1 || o.Monomials > 1<<30 {
		return o, usagef("--max-monomials must be from 1 to the limit of %d", 1<<30)
	}
	for _, s := range f.set {
		name, value, ok := strings.Cut(s, "=")
		if !ok {
			return o, usagef("--set needs name=value, not %q", s)
		}
		o.Set = append(o.Set, compile.Assignment{Name: strings.TrimSpace(name), Value: value})
	}
	return o, nil
}

// read returns the first bytes of a file, up to one more than most. "-" is the
// standard input.
func (a *app) read(path string, most int64) (name string, data []byte, err error) {
	r, name := a.stdin, "<stdin>"
	if path != "-" {
		file, err := os.Open(path)
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			return path, nil, fmt.Errorf("%s: %w", path, e.Err)
		}
		defer file.Close()
		r, name = file, path
	}
	data, err = io.ReadAll(io.LimitReader(r, most+1))
	return name, data, err
}

// compile reads and compiles a model, without looking at its values.
func (a *app) compile(ctx context.Context, f *modelFlags, path string) (*compile.Unit, error) {
	o, err := f.options()
	if err != nil {
		return nil, err
	}
	name, data, err := a.read(path, compile.MaxBytes)
	if err != nil {
		return nil, err
	}
	return compile.Load(ctx, name, data, o)
}

// load compiles a model, and checks that it is a process at its values. It returns
// the program that did so, which has the beginnings of any result.
func (a *app) load(ctx context.Context, f *modelFlags, path string) (*compile.Unit, *eval.Program, error) {
	u, err := a.compile(ctx, f, path)
	if err != nil {
		return nil, nil, err
	}
	program := &eval.Program{Monomials: u.Monomials}
	_, err = u.Validate(ctx, program)
	return u, program, err
}

// problems writes what the compiler found besides, and returns errSaid for an error.
func (a *app) problems(u *compile.Unit) error {
	if a.diagnose(u.Source, u.Problems); compile.HasErrors(u.Problems) {
		return errSaid
	}
	return nil
}

// warnings writes the compiler's warnings, for a command that can do without
// the results that have errors.
func (a *app) warnings(u *compile.Unit) {
	a.diagnose(u.Source, slices.DeleteFunc(slices.Clone(u.Problems), func(d syntax.Diagnostic) bool { return d.Severity != syntax.Warning }))
}

// warnConditions writes the conditions that fail, and that results are computed in spite of.
func (a *app) warnConditions(ctx context.Context, u *compile.Unit) {
	for _, c := range append(u.Process.Conditions(ctx), u.Market.Conditions(ctx)...) {
		if c.Verdict == process.Fails {
			a.warn(u.Source.Name, fmt.Sprintf("the condition %s fails: %s", c.Name, c.Detail))
		}
	}
}

// selectShows returns the results with the given names, or all.
func selectShows(u *compile.Unit, names []string) ([]compile.Show, error) {
	if names == nil {
		return u.Shows, nil
	}
	shows := make([]compile.Show, len(names))
	for i, name := range names {
		var err error
		if shows[i], err = u.Show(name); err != nil {
			return nil, err
		}
	}
	return shows, nil
}

func registerShow(cmd *cobra.Command, names *[]string) {
	cmd.Flags().StringArrayVar(names, "show", nil, "compute only the result of this `name`; repeatable")
	complete(cmd, "show", completeNames((*compile.Unit).ShowNames, ""))
}

func inputNames(u *compile.Unit) (names []string) {
	for _, in := range u.Inputs {
		names = append(names, in.Name)
	}
	return names
}

// completeNames completes names from the model file among the arguments.
func completeNames(names func(*compile.Unit) []string, suffix string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		directive := cobra.ShellCompDirectiveNoFileComp
		if len(args) == 0 || args[0] == "-" {
			return nil, directive
		}
		u, err := new(app).compile(cmd.Context(), &modelFlags{monomials: 1}, args[0])
		if err != nil {
			return nil, directive
		}
		words := names(u)
		for i := range words {
			words[i] += suffix
		}
		if suffix != "" {
			directive |= cobra.ShellCompDirectiveNoSpace
		}
		return words, directive
	}
}
