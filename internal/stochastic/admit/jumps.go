package admit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// jumpsAt judges whether the jumps of each source keep to the inside of an edge.
func (j *Judge) jumpsAt(e edge) (findings []Finding) {
	for _, jump := range j.model.Jumps {
		size := j.along(e, func(i int) sym.Expr { return jump.Size[i] })
		if size.IsZero() || j.Bind(jump.Intensity).IsZero() {
			continue
		}
		c := sign.Condition{Expr: e.distance().Add(size), Relation: sign.Positive}
		if e.closed {
			c.Relation = sign.NonNegative
		}
		verdict, at := j.afterJump(c, jump, e.given)
		if verdict == Fails && j.movesByJumpsAlone(e.factor) {
			verdict = j.onLattice(e, jump, at)
		}
		findings = append(findings, Finding{verdict, map[Verdict]string{
			Holds:     fmt.Sprintf("no jump crosses %v", e),
			Undecided: fmt.Sprintf("it is open whether a jump can cross %v%s", e, j.needs(c)),
			Fails:     fmt.Sprintf("a jump crosses %v%s%s", e, where(at), j.needs(c)),
		}[verdict]})
	}
	return findings
}

// maxOutcomes bounds the joint values of discrete marks that are tried.
const maxOutcomes = 1024

// afterJump judges a condition for all states in which a source is active, and
// all values of the marks.
func (j *Judge) afterJump(c sign.Condition, jump model.Jump, given []sign.Condition) (Verdict, sign.Point) {
	supports, outcomes, specified := sign.Box{}, []sign.Point{{}}, true
	for _, m := range j.model.Marks.Marks {
		if !c.Expr.Has(m.Name) {
			continue
		}
		specified = specified && m.Law.Family() != mark.Unspecified
		interval, atoms := j.support(m)
		if atoms == nil {
			supports[m.Name] = interval
			continue
		}
		if len(outcomes)*len(atoms) > maxOutcomes {
			return Undecided, nil
		}
		var joint []sign.Point
		for _, o := range outcomes {
			for _, z := range atoms {
				p := maps.Clone(o)
				p[m.Name] = z
				joint = append(joint, p)
			}
		}
		outcomes = joint
	}
	active := face{given: append(slices.Clip(given), sign.Condition{Expr: jump.Intensity, Relation: sign.Positive})}
	worst := Holds
	for _, o := range outcomes {
		verdict, at := j.decide(sign.Condition{Expr: c.Expr.Substitute(o), Relation: c.Relation}, supports, active)
		if verdict == Fails && specified {
			maps.Copy(o, at)
			return Fails, o
		}
		worst = max(worst, min(verdict, Undecided))
	}
	return worst, nil
}

// support returns the values that a mark takes: an open interval, or atoms.
func (j *Judge) support(m mark.Mark) (interval sign.Interval, atoms []sym.Expr) {
	a := make([]sym.Expr, len(m.Args))
	for i := range a {
		a[i] = j.Bind(m.Args[i])
	}
	zero := sign.Open(sym.Expr{})
	switch m.Law.Family() {
	case mark.Normal:
		if a[1].IsZero() {
			atoms = a[:1]
		}
	case mark.LogNormal:
		if interval.Lo = zero; a[1].IsZero() {
			atoms = []sym.Expr{sym.Exp(a[0])}
		}
	case mark.Exponential, mark.Gamma:
		if interval.Lo = zero; a[len(a)-1].IsZero() {
			atoms = []sym.Expr{{}}
		}
	case mark.Uniform:
		if interval = (sign.Interval{Lo: sign.Open(a[0]), Hi: sign.Open(a[1])}); a[0].Equal(a[1]) {
			atoms = a[:1]
		}
	case mark.DoubleExponential:
		if a[0].IsZero() || a[1].IsZero() {
			interval.Hi = sign.Closed(sym.Expr{})
		}
		if a[0].Equal(sym.Int(1)) || a[2].IsZero() {
			interval.Lo = sign.Closed(sym.Expr{})
		}
	case mark.Discrete:
		for i, z := range a[:len(a)/2] {
			if !a[len(a)/2+i].IsZero() {
				atoms = append(atoms, z)
			}
		}
	}
	return interval, atoms
}

// movesByJumpsAlone reports whether a factor takes only steps of fixed sizes.
func (j *Judge) movesByJumpsAlone(i int) bool {
	m := j.model
	return j.Bind(m.Factors[i].Drift).IsZero() && j.Bind(m.Covariation[i][i]).IsZero() &&
		!slices.ContainsFunc(m.Jumps, func(jump model.Jump) bool { return len(j.Bind(jump.Size[i]).Symbols()) > 0 })
}

// onLattice judges again a jump that crosses an edge from some point of the box,
// for a factor that may never be there. A count that steps down by one is safe if
// its rate vanishes at the edge.
func (j *Judge) onLattice(e edge, jump model.Jump, from sign.Point) Verdict {
	whole := func(a sym.Expr) bool {
		r, ok := j.Bind(a).Rat()
		return ok && r.IsInt()
	}
	start, known := j.start[e.name]
	if known = known && !j.varies(e.at); known && start.Equal(from[e.name]) {
		return Fails
	}
	counts := known && e.closed && whole(start.Sub(e.at)) && j.Bind(jump.Size[e.factor]).Equal(e.inward.Neg()) &&
		!slices.ContainsFunc(j.model.Jumps, func(other model.Jump) bool { return !whole(other.Size[e.factor]) })
	if !counts {
		return Undecided
	}
	on := j.fix(face{}, e.name, e.at)
	verdict, _ := j.decide(sign.Condition{Expr: on.restrict(jump.Intensity), Relation: sign.Zero}, nil, on)
	return verdict
}
