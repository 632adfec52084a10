package montecarlo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The value of waiting is fitted by a spline in the first variable of [variablesOf], whose
// coefficients vary with a few others, the strong ones. The rest enter linearly. Variables are
// standardised and knots are quantiles, so nothing depends on units. Far from the sample, all
// functions grow no faster than the first variable times another.

// A shape holds all that a sample decides about a basis. It serves nearby models too.
type shape struct {
	variables int     // how many there were to choose from
	scales    []scale // the first, the strong ones, and the rest
	strong    int
	knots     []float64 // of the fine spline
}

// A scale standardises a variable.
type scale struct {
	variable     int
	centre, size float64
	knots        []float64 // of a coarse spline
}

const (
	mostStrong = 4
	mostLinear = 40
	// redundant is the share of its spread below which a variable adds nothing to others.
	redundant = 3e-3
	// farOut is where standardised variables are cut off in products.
	farOut = 4
)

// The knots of the splines, as normal scores.
var (
	fineScores   = []float64{-2.6, -1.9, -1.3, -0.8, -0.4, 0, 0.4, 0.8, 1.3, 1.9, 2.6}
	coarseScores = []float64{-2.4, -0.9, 0, 0.9, 2.4}
)

// newShape returns the shape for a sample of the variables, which it overwrites, and of what
// is to be fitted. The time that is left is given as a multiple of that which has passed.
func newShape(sample [][]float64, target []float64, left float64) shape {
	s := shape{variables: len(sample)}
	var open []scale
	for k, x := range sample {
		z, centre, size := standardise(x)
		size /= math.Sqrt(float64(len(x)))
		if finite(size) && size > 1e-12*math.Abs(centre) {
			sample[k] = z
			open = append(open, scale{variable: k, centre: centre, size: size})
		}
	}
	if open == nil {
		return s
	}
	root := math.Sqrt(float64(len(target)))
	first := make([]float64, len(target))
	floats.ScaleTo(first, root, sample[open[0].variable])
	open[0].knots = knotsAt(first, coarseScores)
	s.knots = knotsAt(first, fineScores)
	// Shortly before the end, the value still bends sharply where the reward has its kink.
	if width, kink := math.Sqrt(left), -open[0].centre/open[0].size; width < 0.6 && math.Abs(kink) < farOut {
		s.knots = crowd(s.knots, kink, width, 2)
		open[0].knots = crowd(open[0].knots, kink, 1.7*width, 1)
	}
	s.scales = open[:1:1]
	open = open[1:]

	// Each other variable is judged by what it adds to the spline and to those chosen before it.
	target, _, _ = standardise(target)
	rests := [][]float64{target}
	for _, c := range open {
		rests = append(rests, slices.Clone(sample[c.variable]))
	}
	terms := splineOf(State(0), s.knots)
	spline := columnsOf(compile(terms), len(first), func(_ variable, batch int) []float64 { return first[batch*lanes:][:lanes] })
	for k := range spline {
		spline[k], _, _ = standardise(spline[k])
	}
	for k, column := range spline {
		takeOut(column, slices.Concat(spline[k+1:], rests))
	}
	rests = rests[1:]
	for len(s.scales) < mostLinear {
		best, most := -1, -1.0
		for k, rest := range rests {
			size := floats.Norm(rest, 2)
			// The earlier variable wins a near tie.
			if gain := math.Abs(floats.Dot(rest, target)) / size; size > redundant && gain > 1.5*most {
				best = k
				most = gain
			}
		}
		if best < 0 {
			break
		}
		chosen, rest := open[best], rests[best]
		open = slices.Delete(open, best, best+1)
		rests = slices.Delete(rests, best, best+1)
		takeOut(rest, slices.Concat(rests, [][]float64{target}))
		if s.strong < mostStrong {
			s.strong++
			floats.Scale(root, sample[chosen.variable])
			chosen.knots = knotsAt(sample[chosen.variable], coarseScores)
		}
		s.scales = append(s.scales, chosen)
	}
	return s
}

// takeOut makes some vectors orthogonal to x, unless that is only rounding.
func takeOut(x []float64, others [][]float64) {
	square := floats.Dot(x, x)
	for k := 0; square > 1e-16 && k < len(others); k++ {
		blend(others[k], others[k], x, 1, -floats.Dot(others[k], x)/square, 0)
	}
}

// knotsAt returns the distinct quantiles of a standardised sample at some normal scores.
func knotsAt(x, scores []float64) (knots []float64) {
	x = slices.Clone(x[:min(len(x), 4*lanes)])
	slices.Sort(x)
	for _, score := range scores {
		knot := x[int(survival(-score)*float64(len(x)))]
		if knots == nil || knot > lastOf(knots)+1e-3 {
			knots = append(knots, knot)
		}
	}
	return knots
}

// crowd returns some knots with those near a point replaced by evenly spaced ones, so many
// on each side of it.
func crowd(knots []float64, point, spacing float64, count int) []float64 {
	knots = slices.DeleteFunc(knots, func(knot float64) bool { return math.Abs(knot-point) < (float64(count)+0.4)*spacing })
	for k := -count; k <= count; k++ {
		knots = append(knots, point+float64(k)*spacing)
	}
	slices.Sort(knots)
	return knots
}

// splineOf returns the functions that span, with a constant, the quadratic splines in x that
// are straight beyond the knots.
func splineOf(x *Expr, knots []float64) []*Expr {
	terms := []*Expr{x}
	for k, to := range knots[1:] {
		// The slope of this term rises from 0 to 1 between two knots.
		from := knots[k]
		beyond := Sub(x, Const(from))
		within := ramp(beyond, 0, to-from)
		terms = append(terms, Mul(Const(1/(to-from)), within, Add(beyond, Scale(-0.5, within))))
	}
	return terms
}

// A group is some functions of a basis, each of which is a common factor times a term.
type group struct {
	factor *Expr
	terms  []*Expr
}

// A basis is a set of functions of the state.
type basis []group

// basis returns the functions of some variables, and of the reward.
func (s shape) basis(variables []*Expr, reward *Expr) basis {
	one := Const(1)
	if s.scales == nil {
		return basis{{one, []*Expr{one}}}
	}
	x := make([]*Expr, len(s.scales))
	for k, c := range s.scales {
		x[k] = Add(Scale(1/c.size, variables[c.variable]), Const(-c.centre/c.size))
	}
	b := basis{{one, slices.Concat([]*Expr{one}, splineOf(x[0], s.knots), x[1:], []*Expr{reward})}}
	coarse := splineOf(x[0], s.scales[0].knots)
	level := ramp(x[0], -1.5, 1.5)
	bend := Mul(level, level)
	var earlier []*Expr
	for k := 1; k <= s.strong; k++ {
		u, own := ramp(x[k], -farOut, farOut), splineOf(x[k], s.scales[k].knots)[1:]
		b = append(b, group{u, coarse}, group{one, own}, group{level, own})
		if k == 1 {
			b = append(b, group{bend, own})
		}
		for _, v := range earlier {
			b = append(b, group{Mul(u, v), []*Expr{one, level}})
		}
		if k == 2 {
			b = append(b, group{Mul(u, earlier[0]), []*Expr{u, earlier[0], bend}})
		}
		earlier = append(earlier, u)
	}
	return b
}

// functions lists the functions of a basis.
func (b basis) functions() (all []*Expr) {
	for _, g := range b {
		for _, t := range g.terms {
			all = append(all, Mul(g.factor, t))
		}
	}
	return all
}

// sum returns the sum of the functions times their coefficients.
func (b basis) sum(coefs []float64) *Expr {
	var sums []*Expr
	for _, g := range b {
		terms := make([]*Expr, len(g.terms))
		for k, t := range g.terms {
			terms[k] = Scale(coefs[k], t)
		}
		coefs = coefs[len(terms):]
		sums = append(sums, Mul(g.factor, Add(terms...)))
	}
	return Add(sums...)
}

// columnsOf returns the results of a program on n paths, which fill whole batches.
func columnsOf(p *program, n int, read func(v variable, batch int) []float64) [][]float64 {
	columns, parts := make([][]float64, len(p.outputs)), make([][]float64, len(p.outputs))
	for k := range columns {
		columns[k] = make([]float64, n)
	}
	var m machine
	for batch := range n / lanes {
		for k, column := range columns {
			parts[k] = column[batch*lanes:][:lanes]
		}
		m.run(p, lanes, func(v variable) []float64 { return read(v, batch) }, parts)
	}
	return columns
}
