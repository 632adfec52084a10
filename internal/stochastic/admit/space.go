package admit

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// StateSpace judges whether the process stays in the box of its factors' ranges.
// At each finite end the noise must vanish and the drift point inward; an open
// end must also be out of reach; and no jump may cross. For the linear
// jump-diffusion these are the conditions of the paper's Proposition 4.1.
//
// It also fails if the process is shown to leave the part of the box in which its
// covariation and intensities make sense.
func (j *Judge) StateSpace() Finding {
	edges, findings := j.declaredEdges()
	for _, e := range edges {
		findings = append(append(findings, j.diffusionAt(e)), j.jumpsAt(e)...)
	}
	if findings == nil {
		findings = []Finding{{Holds, "no factor has a bounded range"}}
	}
	within := func(a sym.Expr, what string) {
		for _, e := range j.impliedEdges(a) {
			for _, f := range append(j.jumpsAt(e), j.diffusionAt(e)) {
				if f.Verdict == Fails {
					findings = append(findings, Finding{Fails, what + " beyond " + e.String() + ", and " + f.Detail})
				}
			}
		}
	}
	for _, a := range j.radicands() {
		within(a, "the noise is not real")
	}
	if j.model.Direct != nil {
		for _, a := range j.determinants(1) {
			within(a, "the covariation is not semidefinite")
		}
	}
	for _, jump := range j.model.Jumps {
		what := fmt.Sprintf("the intensity %v", jump.Intensity)
		if slices.ContainsFunc(jump.Intensity.Symbols(), j.unbounded) {
			within(jump.Intensity, what+" is negative")
		} else if f := j.Sign(jump.Intensity, sign.NonNegative, what); f.Verdict != Holds {
			findings = append(findings, f)
		}
	}
	return Combine(findings...)
}

func (j *Judge) unbounded(name string) bool {
	r := j.box[name]
	return j.isFactor(name) && j.model.Factors[j.model.Index(name)].Clock == nil && !r.Lo.Finite && !r.Hi.Finite
}

// diffusionAt judges the continuous part of the process at an edge.
//
// If the variance is h times the distance from the edge, the logarithm of that
// distance has the drift (2b - h)/(2 distance), for the inward drift b. So the
// edge is out of reach just when 2b >= h there, which is Feller's condition.
func (j *Judge) diffusionAt(e edge) Finding {
	m := j.model
	with := func(i int) sym.Expr { return j.along(e, func(k int) sym.Expr { return m.Covariation[k][i] }) }
	variance, on := j.along(e, with), j.fix(face{given: e.given}, e.name, e.at)
	// Where a variance is zero, so are the covariations with it in any real state.
	for i := 0; m.Direct != nil && i < len(m.Factors) && on.restrict(variance).IsZero(); i++ {
		if k, value, ok := j.solve(on.restrict(with(i))); ok {
			on = j.fix(on, m.Factors[k].Name, value)
		}
	}
	drift := on.restrict(j.along(e, func(i int) sym.Expr { return m.Factors[i].Drift }))
	feller := sym.Int(2).Mul(drift).Sub(on.restrict(e.inward.Mul(variance.Diff(e.name))))
	type test struct {
		sign.Condition
		yes, no string
	}
	tests := []test{
		{sign.Condition{Expr: on.restrict(variance), Relation: sign.Zero}, "the noise vanishes", "the noise does not vanish"},
		{sign.Condition{Expr: drift, Relation: sign.NonNegative}, "the drift points inward", "the drift points outward"},
	}
	if !e.closed && !feller.Equal(drift.Add(drift)) {
		tests = append(tests, test{sign.Condition{Expr: feller, Relation: sign.NonNegative},
			"Feller's condition keeps the open end out of reach", "Feller's condition fails, so the open end is reached"})
	}
	out := Finding{Holds, fmt.Sprintf("at %v the noise vanishes", e)}
	for k, t := range tests {
		switch verdict, at := j.decide(t.Condition, nil, on); {
		case verdict == Fails:
			return Finding{Fails, fmt.Sprintf("at %v %s%s%s", e, t.no, where(at), j.needs(t.Condition))}
		case verdict == Undecided && out.Verdict == Holds:
			out = Finding{Undecided, fmt.Sprintf("at %v it is open whether %s%s", e, t.yes, j.needs(t.Condition))}
		case verdict == Holds && out.Verdict == Holds && k > 0:
			if out.Detail += " and " + t.yes; slices.ContainsFunc(t.Expr.Symbols(), j.isInput) {
				out.Detail += j.needs(t.Condition)
			}
		}
	}
	return out
}

func (j *Judge) isInput(name string) bool { return name != clock && !j.isFactor(name) }
