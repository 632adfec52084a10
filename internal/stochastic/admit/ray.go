package admit

import (
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// The points of a curved edge are seldom rational, so a counterexample there is a ray from the
// initial state. All along it the functions in question are polynomials in one symbol, whose
// signs Sturm's theorem gives. The process follows the ray closely, with a positive
// probability, as long as its covariation is definite; see reach.go.

// along is the symbol for how far a path has been followed.
const along = "part of the way"

// The effort of a search: its random rays, the powers of two up to which each is followed,
// and the bisections that close in on the edge.
const (
	randomRays = 128
	farthest   = 12
	bisections = 24
)

// reachesEdge looks for a point where p is zero and harm is negative, and which the process
// is shown to come near. It words one that is close by.
func (j *Judge) reachesEdge(p, harm sym.Expr) (string, bool) {
	r := &route{judge: j}
	r.involve(p)
	r.involve(harm)
	for n := 0; n < len(r.involved); n++ {
		if i := r.involved[n]; !j.covariation(i, i).IsZero() {
			r.noisy = append(r.noisy, i)
			for _, k := range r.noisy {
				r.involve(j.covariation(i, k))
			}
		}
	}
	if j.late || r.noisy == nil || j.signOf(p) != sign.Positive || len(j.today(p).Symbols())+len(j.today(harm).Symbols()) > 0 || !r.startsDefinite() {
		return "", false
	}
	for direction := range r.directions(p, harm) {
		path := sign.Point{}
		for k, i := range r.noisy {
			name := j.model.Factors[i].Name
			path[name] = sym.Symbol(name).Add(direction[k].Mul(sym.Symbol(along)))
		}
		onRay := func(a sym.Expr) sym.Expr { return j.today(j.Bind(a).Substitute(path)) }
		if inside, ok := r.follows(onRay, p, harm); ok {
			var parts []string
			for _, i := range slices.Sorted(slices.Values(r.noisy)) {
				name := j.model.Factors[i].Name
				value, _, err := sign.Approximate(onRay(sym.Symbol(name)).Substitute(sign.Point{along: inside}), 24)
				if err == nil {
					parts = append(parts, fmt.Sprintf("%s = %.4g", name, value))
				}
			}
			return strings.Join(parts, ", "), true
		}
	}
	return "", false
}

// directions yields those of the axes, those toward suspect points, and random ones.
func (r *route) directions(p, harm sym.Expr) iter.Seq[[]sym.Expr] {
	j, n := r.judge, len(r.noisy)
	return func(yield func([]sym.Expr) bool) {
		for k := range 2 * n {
			d := make([]sym.Expr, n)
			d[k/2] = sym.Int(int64(2*(k%2) - 1))
			if !yield(d) {
				return
			}
		}
		random := rand.New(rand.NewPCG(1, 1))
		for range randomRays {
			d := make([]sym.Expr, n)
			for k := range d {
				d[k] = sym.Rat(big.NewRat(random.Int64N(33)-16, 16))
			}
			if !yield(d) {
				return
			}
		}
		left := maxRejected
		for at := range sign.Counterexamples(j.ctx, nonNegative(harm), j.box, []sign.Condition{{Expr: p, Relation: sign.Zero}}, j.start) {
			d := make([]sym.Expr, n)
			for k, i := range r.noisy {
				x := sym.Symbol(j.model.Factors[i].Name)
				d[k] = j.today(x.Substitute(at).Sub(x))
			}
			left--
			if !yield(d) || left == 0 {
				return
			}
		}
	}
}

// follows reports whether the process can follow a ray to the first zero of p on it, and harm is
// negative there. It returns a place just before that zero.
func (r *route) follows(onRay func(sym.Expr) sym.Expr, p, harm sym.Expr) (inside sym.Expr, ok bool) {
	j := r.judge
	p = onRay(p)
	isPositive := func(a, place sym.Expr) bool {
		s, _ := sign.Of(a.Substitute(sign.Point{along: place}))
		return s == sign.Positive
	}
	outside := sym.Int(2).PowInt(-farthest)
	for k := -farthest; isPositive(p, outside); k++ {
		if k == farthest {
			return inside, false
		}
		inside = outside
		outside = outside.Add(outside)
	}
	for range bisections {
		if middle := inside.Add(outside).Quo(sym.Int(2)); isPositive(p, middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	throughout := func(a, from, to sym.Expr) bool {
		return sign.Prove(j.ctx, sign.Condition{Expr: a, Relation: sign.Positive}, sign.Box{along: {Lo: sign.Closed(from), Hi: sign.Closed(to)}}, nil)
	}
	// The ray must cross the edge, and not only touch it.
	harm = onRay(harm).Neg()
	if !isPositive(harm, inside) || !throughout(harm, inside, outside) || !throughout(p.Diff(along).Neg(), inside, outside) || !throughout(p, sym.Expr{}, inside) {
		return inside, false
	}
	// Before the zero p is positive, so it may be divided out of the minors, which vanish with it.
	minors := pivots(Submatrix(j.model.Covariation, r.noisy, onRay))
	for _, a := range minors {
		for !a.IsZero() && a.Err() == nil {
			quotient := a.Quo(p)
			if degree, _ := leading(quotient, along); degree < 0 {
				break
			}
			a = quotient
		}
		if !throughout(a, sym.Expr{}, outside) {
			return inside, false
		}
	}
	return inside, len(minors) == len(r.noisy)
}
