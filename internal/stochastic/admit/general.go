package admit

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// generalSpace is [Judge.StateSpace] for a model that is not polynomial, where it never holds.
// It fails if the process is shown to get where a variance or an intensity is negative. Those
// tests take coefficients of any degree, but none with a pole, which could keep the process away.
func (j *Judge) generalSpace() Finding {
	var findings []Finding
	judge := func(a sym.Expr, what string) {
		if j.hasPolynomialDynamics(a) {
			findings = append(findings, j.within(a, what, func(e edge) bool { return j.model.IsRandom(e.distance()) })...)
		}
	}
	for _, a := range j.radicands() {
		judge(a, "the noise is not real")
	}
	for _, jump := range j.model.Jumps {
		judge(jump.Intensity, fmt.Sprintf("the intensity %v is negative", jump.Intensity))
	}
	if f := Combine(findings...); f.Verdict == Fails {
		return f
	}
	return Finding{Undecided, "the tests of the edges are for polynomial models"}
}

// hasPolynomialDynamics reports whether a is a polynomial, and so are the coefficients of its factors.
func (j *Judge) hasPolynomialDynamics(a sym.Expr) bool {
	m := j.model
	forms := []sym.Expr{a}
	for i, f := range m.Factors {
		if !a.Has(f.Name) {
			continue
		}
		forms = append(forms, f.Drift, m.Covariation[i][i])
		for _, jump := range slices.DeleteFunc(slices.Clone(m.Jumps), func(jump model.Jump) bool { return jump.Size[i].IsZero() }) {
			forms = append(forms, jump.Intensity, jump.Size[i])
		}
	}
	return !slices.ContainsFunc(forms, func(a sym.Expr) bool { return !m.IsPolynomial(a) })
}
