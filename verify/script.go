package verify

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// Script returns the formula under a name, to be written in another language. Comments
// give what it assumes. A limit follows it, with "_limit" after the name.
func (f Formula) Script(name string) sym.Script {
	s := sym.Script{Domains: domains(f.box)}
	for form := &f; form != nil; form = form.Limit {
		s.Definitions = append(s.Definitions, sym.Definition{Name: name, Comments: form.Conditions(), Value: form.written()})
		name += "_limit"
	}
	return s
}

// Conditions says, a line each, what has been replaced, what is assumed, and why there is
// a limit. It leaves out the lines that do not apply.
func (f Formula) Conditions() (lines []string) {
	if len(f.Where) > 0 {
		lines = append(lines, "where "+list(f.Where))
	}
	if len(f.Assumptions) > 0 {
		lines = append(lines, "assuming "+list(f.Assumptions))
	}
	if f.Limit != nil {
		lines = append(lines, "divides by "+list(f.vanishing)+", zero at the parameters' values")
	}
	return lines
}

// Domains returns what the declared ranges say about the symbols of the entries, for a [sym.Script].
func (m *Matrix) Domains() map[string]sym.Domain {
	if m == nil {
		return domains(nil)
	}
	return domains(m.box)
}

func domains(box sign.Box) map[string]sym.Domain {
	all := map[string]sym.Domain{}
	for name, in := range box {
		signs := []sign.Set{sign.Positive, sign.Negative, sign.NonNegative, sign.NonPositive}
		i := slices.IndexFunc(signs, func(s sign.Set) bool {
			bounded := in.Lo.Finite || in.Hi.Finite
			return bounded && sign.Evident(context.Background(), sign.Condition{Expr: sym.Symbol(name), Relation: s}, box, nil)
		})
		if in.Whole {
			all[name] = sym.Natural
		} else if i >= 0 {
			all[name] = [...]sym.Domain{sym.Positive, sym.Negative, sym.NonNegative, sym.NonPositive}[i]
		}
	}
	return all
}
