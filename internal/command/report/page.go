package report

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/chart"
	"github.com/polyjump/polyjump/internal/command/figure"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/mathml"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

//go:embed page.html
var layout string

// A Page is a report, ready to be written. The template reads its fields.
type Page struct {
	Title, About, Source, Version string

	Equations           []mathml.Equation
	Parameters, Factors []input
	Conditions, Claims  []verdict
	Warnings            []string
	Results             []result
	Generator           generator
	TermStructures      template.HTML
	Means               template.HTML
	Options             []option

	// Diagnostics are the errors and warnings that the page also shows.
	Diagnostics []dsl.Diagnostic
}

// A builder fills in a page.
type builder struct {
	*Page
	ctx      context.Context
	source   *dsl.Model
	unit     *compile.Unit // behind it
	program  *eval.Program
	typeset  mathml.Typesetter
	problems []syntax.Diagnostic
	err      error // the first failure to draw
}

// New computes the report of a model that is valid at its values.
func New(ctx context.Context, m *dsl.Model, version string) (*Page, error) {
	u := compile.Ref(*m).Unit()
	page := &Page{Title: filepath.Base(u.Source.Name), About: leadingComment(u.Source.Text), Source: u.Source.Text, Version: version}
	b := &builder{Page: page, ctx: ctx, source: m, unit: u, program: &eval.Program{Monomials: u.Options.Monomials}, problems: slices.Clone(u.Problems), typeset: mathml.Typesetter{Source: u.Source}}
	b.model()
	b.verdicts()
	b.results()
	b.generator()
	page.TermStructures, page.Means = b.svg(figure.TermStructures(ctx, m)), b.svg(figure.Factors(ctx, m))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// The model words the problems as it does those of a failure.
	if e, ok := errors.AsType[*dsl.Error](m.Locate(&compile.Failure{Source: u.Source, Diagnostics: syntax.Tidy(b.problems)})); ok {
		page.Diagnostics = e.Diagnostics
	}
	return page, b.err
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{"prose": mathml.Prose}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// leadingComment returns the first paragraph of the comments that open a file.
func leadingComment(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		comment, ok := strings.CutPrefix(strings.TrimSpace(line), "#")
		if !ok || strings.TrimSpace(comment) == "" {
			break
		}
		words = append(words, strings.Fields(comment)...)
	}
	return strings.ReplaceAll(strings.Join(words, " "), "`", "")
}

// svg draws a figure, which is left out if it has no chart.
func (b *builder) svg(f chart.Figure) template.HTML {
	var out bytes.Buffer
	if len(f.Charts) > 0 && b.err == nil {
		b.err = f.Write(&out, chart.SVG)
	}
	return template.HTML(out.String()) // chart escapes its text
}

// failure records an error of a statement, and returns its message.
func (b *builder) failure(err error, at syntax.Span) string {
	b.problems = append(b.problems, b.unit.Diagnose(err, at)...)
	return b.unit.Reason(err, at)
}
