package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

// The formats that are programs.
const (
	formatSymPy       word = "sympy"
	formatJulia       word = "julia"
	formatMathematica word = "mathematica"
)

var languages = map[word]sym.Language{formatSymPy: sym.SymPy, formatJulia: sym.Julia, formatMathematica: sym.Mathematica}

func (format word) isProgram() bool { return languages[format] != 0 }

// script writes some scripts as one program.
func (a *app) script(format word, scripts ...sym.Script) error {
	all := sym.Script{Domains: map[string]sym.Domain{}}
	for _, s := range scripts {
		maps.Copy(all.Domains, s.Domains)
		all.Definitions = append(all.Definitions, s.Definitions...)
	}
	code, err := all.Code(languages[format])
	if err == nil {
		_, err = a.out.WriteString(code)
	}
	return err
}

// assuming returns the comment for what the entries of a matrix assume, if anything.
func assuming(m *verify.Matrix) []string {
	if len(m.Assumptions()) == 0 {
		return nil
	}
	return []string{"assuming " + strings.Join(texts(m.Assumptions()), ", ")}
}

// matrixProgram writes the matrix G and its basis H as a program.
func (a *app) matrixProgram(m *verify.Matrix, format word) error {
	if m.Len() > limit.ProgramRows {
		return fmt.Errorf("%d rows are over the limit of %d for a program; use --format csv", m.Len(), limit.ProgramRows)
	}
	g := sym.Definition{Name: "G", Comments: append(assuming(m), "row i is the generator applied to entry i of H")}
	h := sym.Definition{Name: "H"}
	for i := range m.Len() {
		g.Rows = append(g.Rows, make([]sym.Expr, m.Len()))
		h.Entries = append(h.Entries, m.Basis(i))
	}
	for e := range m.Entries() {
		g.Rows[e.Row][e.Column] = e.Formula
	}
	return a.script(format, sym.Script{Domains: m.Domains(), Definitions: []sym.Definition{h, g}})
}

// eigenScript defines the eigenvalues, and the polynomials of those that have no formulas.
func eigenScript(ctx context.Context, m *verify.Matrix) (sym.Script, error) {
	factors, err := m.ShortFactors(ctx)
	s := sym.Script{Domains: m.Domains()}
	var roots, rootCounts, polynomials, polynomialCounts []sym.Expr
	for _, f := range factors {
		count := sym.Int(int64(f.Multiplicity))
		roots = append(roots, f.Roots...)
		rootCounts = append(rootCounts, slices.Repeat([]sym.Expr{count}, len(f.Roots))...)
		if f.Roots == nil {
			s.Domains[f.Variable] = sym.Complex
			polynomials = append(polynomials, f.Polynomial)
			polynomialCounts = append(polynomialCounts, count)
		}
	}
	s.Definitions = []sym.Definition{{Name: "eigenvalues", Comments: assuming(m), Entries: roots}, {Name: "multiplicities", Entries: rootCounts}}
	if polynomials != nil {
		s.Definitions = append(s.Definitions,
			sym.Definition{Name: "polynomials", Comments: []string{"their roots in " + factors[0].Variable + " are the other eigenvalues"}, Entries: polynomials},
			sym.Definition{Name: "powers", Comments: []string{"the multiplicities of those roots"}, Entries: polynomialCounts})
	}
	return s, err
}

// vectorsScript defines the eigenpolynomials p1, p2, ..., and the eigenvalue of each.
func vectorsScript(ctx context.Context, m *verify.Matrix) (sym.Script, error) {
	spaces, err := m.SymbolicEigenspaces(ctx)
	s := sym.Script{Domains: m.Domains()}
	eigenvalues := sym.Definition{Name: "eigenvalues", Comments: append(assuming(m), "those of p1, p2 and so on")}
	for _, space := range spaces {
		for _, chain := range space.Chains {
			for rank, p := range chain {
				number := len(s.Definitions) + 1
				d := sym.Definition{Name: fmt.Sprint("p", number), Value: polynomialOf(m, p)}
				eigenvalue := space.Eigenvalue
				if f := space.Factor; f.Roots == nil {
					eigenvalue = sym.Symbol(f.Variable)
					s.Domains[f.Variable] = sym.Complex
					d.Comments = append(d.Comments, fmt.Sprintf("%s is any root of %v", f.Variable, f.Polynomial))
				}
				if rank > 0 {
					d.Comments = append(d.Comments, fmt.Sprintf("generalised: G p%d = eigenvalue*p%[1]d + p%d", number, number-1))
				}
				if p.Divisors != nil {
					d.Comments = append(d.Comments, "divides by "+strings.Join(texts(p.Divisors), ", "))
				}
				s.Definitions = append(s.Definitions, d)
				eigenvalues.Entries = append(eigenvalues.Entries, eigenvalue)
			}
		}
	}
	s.Definitions = append(s.Definitions, eigenvalues)
	return s, err
}

func polynomialOf(m *verify.Matrix, p verify.SymbolicPolynomial) sym.Expr {
	terms := make([]sym.Expr, len(p.Terms))
	for i, t := range p.Terms {
		terms[i] = sym.Bracket(t.Coefficient).Mul(m.Basis(t.Row))
	}
	return sym.Sum(terms...)
}

// eigenProgram writes the eigenvalues, or the eigenpolynomials too, as a program.
func (a *app) eigenProgram(ctx context.Context, m *verify.Matrix, format word, vectors bool) error {
	find := eigenScript
	if vectors {
		find = vectorsScript
	}
	s, err := find(ctx, m)
	if err != nil {
		return err
	}
	return a.script(format, s)
}
