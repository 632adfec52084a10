package admit

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/dag"
	"github.com/polyjump/polyjump/internal/exact"
	"github.com/polyjump/polyjump/internal/sign"
	"github.com/polyjump/polyjump/sym"
)

// An edge is a finite end of a factor's range.
type edge struct {
	factor int
	name   string
	at     sym.Expr
	inward sym.Expr // 1 at a lower end, -1 at an upper one
	closed bool
}

func (e edge) String() string { return fmt.Sprintf("%s = %v", e.name, e.at) }

// on returns a on the edge.
func (e edge) on(a sym.Expr) sym.Expr { return a.Substitute(sign.Point{e.name: e.at}) }

// StateSpace judges whether the process stays in the box of its factors' ranges.
// At each finite end the noise must vanish and the drift point inward; an open
// end must also be out of reach; and no jump may cross. For the linear
// jump-diffusion these are the conditions of the paper's Proposition 4.1.
func (j *Judge) StateSpace() Finding {
	var findings []Finding
	for i, f := range j.model.Factors {
		for side, end := range []dag.End{f.Initial.Range.Lower, f.Initial.Range.Upper} {
			if end.At == nil {
				continue
			}
			at, err := exact.Opaque().Scalar(j.ctx, end.At)
			if err != nil {
				findings = append(findings, Finding{Undecided, fmt.Sprintf("the range of %s: %v", f.Name, err)})
				continue
			}
			e := edge{i, f.Name, at, sym.Int(int64(1 - 2*side)), end.Closed}
			findings = append(append(findings, j.diffusionAt(e)), j.jumpsAt(e)...)
		}
	}
	if findings == nil {
		return Finding{Holds, "no factor has a bounded range"}
	}
	for _, jump := range j.model.Jumps {
		// Without ranges for its factors, nothing is claimed about an intensity.
		if !slices.ContainsFunc(jump.Intensity.Symbols(), j.unbounded) {
			if f := j.Sign(jump.Intensity, sign.NonNegative, fmt.Sprintf("the intensity %v", jump.Intensity)); f.Verdict != Holds {
				findings = append(findings, f)
			}
		}
	}
	return Combine(findings...)
}

func (j *Judge) unbounded(name string) bool {
	r := j.box[name]
	return j.model.Index(name) >= 0 && !r.Lo.Finite && !r.Hi.Finite
}

// diffusionAt judges the continuous part of the process at an edge.
//
// If the variance is h times the distance from the edge, the logarithm of that
// distance has the drift (2b - h)/(2 distance), for the inward drift b. So the
// edge is out of reach just when 2b >= h there, which is Feller's condition.
func (j *Judge) diffusionAt(e edge) Finding {
	variance := j.model.Covariation[e.factor][e.factor]
	drift := e.on(e.inward.Mul(j.model.Factors[e.factor].Drift))
	feller := sym.Int(2).Mul(drift).Sub(e.on(e.inward.Mul(variance.Diff(e.name))))
	type test struct {
		sign.Condition
		yes, no string
	}
	tests := []test{
		{sign.Condition{Expr: e.on(variance), Relation: sign.Zero}, "the noise vanishes", "the noise does not vanish"},
		{sign.Condition{Expr: drift, Relation: sign.NonNegative}, "the drift points inward", "the drift points outward"},
	}
	if !e.closed && !feller.Equal(drift.Add(drift)) {
		tests = append(tests, test{sign.Condition{Expr: feller, Relation: sign.NonNegative},
			"Feller's condition keeps the open end out of reach", "Feller's condition fails, so the open end is reached"})
	}
	given := j.realStates()
	for k := range given {
		given[k].Expr = e.on(given[k].Expr)
	}
	out := Finding{Holds, fmt.Sprintf("at %v the noise vanishes", e)}
	for k, t := range tests {
		switch verdict, at := j.decide(t.Condition, nil, given); {
		case verdict == Fails:
			return Finding{Fails, fmt.Sprintf("at %v %s%s%s", e, t.no, where(at), j.needs(t.Condition))}
		case verdict == Undecided && out.Verdict == Holds:
			out = Finding{Undecided, fmt.Sprintf("at %v it is open whether %s%s", e, t.yes, j.needs(t.Condition))}
		case verdict == Holds && out.Verdict == Holds && k > 0:
			out.Detail += " and " + t.yes + j.needs(t.Condition)
		}
	}
	return out
}
