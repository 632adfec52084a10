package admit

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A declared range says that each of its values is a state. Nothing says so of a factor
// without a range, or of an edge that was only inferred. The factors of a lifted Heston
// model have one noise between them, and never come near most points of the plane on
// which its variance is zero. A counterexample at such a point stands only if the
// process is shown to come near it.
//
// By the support theorem of Stroock and Varadhan (1972), a diffusion follows any path
// closely, with positive probability, along which its covariation is definite. The path
// taken here is the straight one from the initial state. It is run through so fast that
// no jump occurs and the factors without noise stay where they start. One kind of those
// moves too: the integral of a factor with constant noise and no bounds, which a short,
// wide excursion of that factor takes anywhere.

// A demand says which counterexamples must be shown to be reached.
type demand int

const (
	reachUndeclared demand = iota // those that involve a factor without a range
	reachAll                      // at an edge that was not declared
	reachNone
)

// demanding returns the judge with another demand.
func (j *Judge) demanding(d demand) *Judge {
	other := *j
	other.demand = d
	return &other
}

// A route is the way in which the process can come near a counterexample. The factors
// that it does not list may have any value.
type route struct {
	judge    *Judge
	on       face
	involved []int      // the factors that matter
	noisy    []int      // those of them that their own noise moves
	held     sign.Point // those that stay at their initial values, and then the time too
}

// newRoute returns the route to the counterexamples of a bound condition on a face. It
// returns nil if they need none, and false if none can be shown to be reached.
func (j *Judge) newRoute(c sign.Condition, on face, box sign.Box) (*route, bool) {
	r := &route{judge: j, on: on, held: sign.Point{}}
	r.involve(c.Expr)
	for _, g := range on.given {
		r.involve(j.Bind(on.restrict(g.Expr)))
	}
	isUndeclared := func(i int) bool { return j.unbounded(j.model.Factors[i].Name) }
	if j.demand == reachNone || j.demand == reachUndeclared && !slices.ContainsFunc(r.involved, isUndeclared) {
		return nil, true
	}
	for _, name := range slices.Sorted(maps.Keys(on.fixed)) {
		r.involve(sym.Symbol(name))
		r.involve(on.fixed[name])
	}
	var still []int
	for n := 0; n < len(r.involved); n++ {
		i := r.involved[n]
		f := j.model.Factors[i]
		sharesNoise := func(k int) bool { return isUndeclared(k) && !j.covariation(i, k).IsZero() }
		_, hasStart := j.start[f.Name]
		switch {
		case f.Initial.Value == nil: // it may start anywhere
		case j.demand == reachUndeclared && !isUndeclared(i) && !slices.ContainsFunc(r.involved, sharesNoise): // its range vouches for it
		case !hasStart:
			return nil, false
		case !j.covariation(i, i).IsZero():
			r.noisy = append(r.noisy, i)
			for _, k := range r.noisy {
				r.involve(j.model.Covariation[i][k])
			}
		default:
			if driver, ok := j.driverOf(i); ok {
				r.involve(sym.Symbol(driver))
			} else {
				still = append(still, i)
			}
		}
	}
	if !r.startsDefinite() {
		still = append(still, r.noisy...)
		r.noisy = nil
	}
	for _, i := range still {
		name := j.model.Factors[i].Name
		r.held[name] = j.start[name]
		r.held[timeName] = sym.Expr{}
	}
	return r, !j.late && (still == nil || box[timeName].Lo.At.IsZero())
}

// involve adds the declared factors in a.
func (r *route) involve(a sym.Expr) {
	m := r.judge.model
	for _, name := range a.Symbols() {
		if i := m.Index(name); i >= 0 && m.Factors[i].Clock == nil && !slices.Contains(r.involved, i) {
			r.involved = append(r.involved, i)
		}
	}
}

func (j *Judge) covariation(i, k int) sym.Expr { return j.Bind(j.model.Covariation[i][k]) }

// driverOf returns a factor that can take factor i anywhere through its drift. It has
// constant noise and no range, and moves neither any noise nor another smooth factor.
func (j *Judge) driverOf(i int) (string, bool) {
	m := j.model
	drift := j.Bind(m.Factors[i].Drift)
	isConstant := func(a sym.Expr) bool { return !a.IsZero() && len(a.Symbols()) == 0 }
	for _, name := range drift.Symbols() {
		if !j.unbounded(name) || !isConstant(drift.Diff(name)) || !isConstant(j.covariation(m.Index(name), m.Index(name))) {
			continue
		}
		movesOthers := false
		for k, f := range m.Factors {
			variance := j.covariation(k, k)
			movesOthers = movesOthers || variance.Has(name) || k != i && variance.IsZero() && f.Drift.Has(name)
		}
		if !movesOthers {
			return name, true
		}
	}
	return "", false
}

// startsDefinite reports whether the covariation of the noisy factors may be definite today.
func (r *route) startsDefinite() bool {
	j := r.judge
	isRegular := func(rows []int) bool {
		minors := pivots(Submatrix(j.model.Covariation, rows, j.today))
		return len(minors) == len(rows) && !slices.ContainsFunc(minors, sym.Expr.IsZero)
	}
	// Many factors with one noise between them show that in the first two.
	return (len(r.noisy) <= 2 || isRegular(r.noisy[:2])) && isRegular(r.noisy)
}

// sharesNoise reports whether an edge is slanted, and its factors have too little noise
// between them today for any route to leave the initial state.
func (j *Judge) sharesNoise(e edge) bool {
	r := &route{judge: j}
	r.involve(e.distance())
	r.noisy = r.involved
	return len(r.noisy) > 1 && !r.startsDefinite()
}

// hold returns a with the values that the route holds fixed.
func (r *route) hold(a sym.Expr) sym.Expr {
	if r == nil {
		return a
	}
	return a.Substitute(r.held)
}

// reaches reports whether the process is shown to come so near a point, at which c is
// false, that c is false there too. It adds the held values to the point.
func (r *route) reaches(c sign.Condition, at sign.Point) bool {
	if r == nil {
		return true
	}
	j := r.judge
	maps.Copy(at, r.held)
	for _, i := range r.involved {
		name := j.model.Factors[i].Name
		_, isChosen := at[name]
		if start, ok := j.start[name]; ok && !isChosen {
			at[name] = start
		}
	}
	path := sign.Point{}
	moves := !at[timeName].IsZero()
	for _, i := range r.involved {
		name := j.model.Factors[i].Name
		end := j.Bind(r.on.restrict(sym.Symbol(name))).Substitute(at)
		start, hasStart := j.start[name]
		_, isHeld := r.held[name]
		switch {
		case !hasStart || end.Equal(start):
			path[name] = end
		case isHeld:
			return false
		default:
			path[name] = start.Add(end.Sub(start).Mul(sym.Symbol(along)))
			moves = true
		}
	}
	if !moves {
		return true
	}
	// The noise may vanish at the end of the path, as it does at an edge. But where c is
	// false only just, coming near is not enough, and only a single factor hits a point.
	end := sign.Open(sym.Int(1))
	if c.Expr.Substitute(at).IsZero() && r.noisy != nil {
		if len(r.noisy) > 1 {
			return false
		}
		end.Closed = true
	}
	box := upTo(sign.Closed(at[timeName]))
	box[along] = sign.Interval{Lo: sign.Closed(sym.Expr{}), Hi: end}
	minors := pivots(Submatrix(j.model.Covariation, r.noisy, func(a sym.Expr) sym.Expr { return j.Bind(a).Substitute(path) }))
	return len(minors) == len(r.noisy) && !slices.ContainsFunc(minors, func(a sym.Expr) bool {
		return !sign.Evident(j.ctx, sign.Condition{Expr: a, Relation: sign.Positive}, box, nil)
	})
}

// negativeMean returns a time at which the mean of a is negative, if it has a closed
// form that shows one. The process then reaches states in which a is negative.
func (j *Judge) negativeMean(a sym.Expr) (time string, found bool) {
	h, _, ok := j.parameters().newMean(j.ctx, a).form(j.ctx)
	if !ok || hasParameters(h) {
		return "", false
	}
	if history := historyOf(j.ctx, h, sign.End{}); history.verdict == Fails {
		return formatTime(history.negative[0]), true
	}
	return "", false
}
