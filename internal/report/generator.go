package report

import (
	"cmp"
	"html/template"
	"strings"

	"github.com/polyjump/polyjump/internal/compile"
	"github.com/polyjump/polyjump/internal/eval"
	"github.com/polyjump/polyjump/internal/figure"
	"github.com/polyjump/polyjump/internal/mathml"
	"github.com/polyjump/polyjump/internal/syntax"
)

// generator is G_2 and its spectrum.
type generator struct {
	Failure           string
	Images            []mathml.Equation
	Eigenvalues       []eigenvalue
	Pattern, Spectrum template.HTML
}

type eigenvalue struct {
	Value        template.HTML
	Multiplicity int
	Monomials    []template.HTML
}

// listedRows is the size up to which G_2 and its eigenvalues are listed in full.
const listedRows = 40

func (b *builder) generator() {
	const degree = 2
	g := &b.Generator
	m, err := b.unit.Verifier().Matrix(b.ctx, degree)
	if err != nil {
		g.Failure = err.Error()
		return
	}
	var cells [][2]int
	terms := make([][]string, m.Len())
	for e := range m.Entries() {
		if cells = append(cells, [2]int{e.Row, e.Column}); m.Len() <= listedRows {
			terms[e.Row] = append(terms[e.Row], term(e.Formula.String(), m.Name(e.Column)))
		}
	}
	g.Pattern = b.svg(figure.Sparsity(b.unit, m, degree, cells))
	for i := 1; i < m.Len() && m.Len() <= listedRows; i++ {
		image := strings.ReplaceAll(strings.Join(terms[i], " + "), "+ -", "- ")
		g.Images = append(g.Images, mathml.Image(m.Name(i), cmp.Or(image, "0")))
	}
	values, err := m.Eigenvalues(b.ctx, eval.DefaultDigits)
	if err != nil {
		g.Failure = err.Error()
		return
	}
	g.Spectrum = b.svg(figure.Spectrum(b.ctx, b.unit, degree, values))
	for _, z := range values[:min(len(values), listedRows)] {
		e := eigenvalue{Value: mathml.Formula(strings.ReplaceAll(compile.Complex(z, eval.DefaultDigits), "i", "*i")), Multiplicity: z.Multiplicity}
		for _, row := range z.Rows[:min(len(z.Rows), listedRows)] {
			e.Monomials = append(e.Monomials, mathml.Formula(m.Name(row)))
		}
		g.Eigenvalues = append(g.Eigenvalues, e)
	}
}

// term writes a coefficient times a monomial.
func term(coefficient, monomial string) string {
	x, _ := syntax.ParseExpr(coefficient)
	_, sum := x.(*syntax.Sum)
	switch {
	case monomial == "1":
		return coefficient
	case coefficient == "1" || coefficient == "-1":
		return strings.TrimSuffix(coefficient, "1") + monomial
	case sum:
		return "(" + coefficient + ")*" + monomial
	}
	return coefficient + "*" + monomial
}
