package montecarlo

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Near an edge where its variance vanishes, the distance y of a factor from the edge is
// a square-root process, dy = b dt + √(s·y) dW. Its density there is like y^(δ-1), with
// the shape δ = 2b/s. Feller's condition is δ ≥ 1, and for a small δ most of the law
// is at distances far below the b·h/2 by which a step's last half of drift leaves the
// edge. Moments do not mind, but the law does.
//
// So the last few steps before a date are redone on the paths near an edge. The new
// distance has the exact law of a square-root process, at the quantile that the step's
// own normal variates name, so it is close to the old one. The other factors follow the
// change as they would follow noise. After a few such steps the law near the edge has
// forgotten the approximate ones.

// An edge is a value of a factor at which its variance vanishes.
type edge struct {
	factor int
	at     float64
	inward float64 // 1 if the factor stays above it, and -1 if below
	shape  float64 // with the other factors at their initial values
}

// Beyond mostShape, too little of the law is near an edge to matter.
const mostShape = 3

// edgesOf returns the edges from which the drift pushes a factor only weakly, at any of
// some held values.
func edgesOf(m *sde.Model, samples [][]float64) (edges []edge) {
	for i, f := range m.Factors {
		if !m.Covariation[i][i].Has(i) || inFormula(m, m.Covariation[i][i], i) || inFormula(m, f.Drift, i) {
			continue
		}
		for _, at := range slices.Compact([]float64{f.Lower.At, min(max(0, f.Lower.At), f.Upper.At), f.Upper.At}) {
			weakest := edge{shape: mostShape}
			for _, held := range samples {
				if e, ok := edgeAt(m, i, at, held); ok && e.shape < weakest.shape {
					weakest = e
				}
			}
			if weakest.shape < mostShape {
				edges = append(edges, weakest)
			}
		}
	}
	return edges
}

// edgeAt returns the edge at a value of factor i, if its variance vanishes there and its
// drift pushes it back.
func edgeAt(m *sde.Model, i int, at float64, held []float64) (edge, bool) {
	today, elsewhere := initialOf(m), make([]*Expr, len(m.Factors))
	for j, f := range m.Factors {
		elsewhere[j] = Const(0.7*f.Initial + 0.01/float64(j+3))
	}
	e := edge{factor: i, at: at, inward: 1}
	coef := func(p sde.Poly, x []*Expr, k int) float64 { return hold(held)(e.expand(m, p, x)[k]).value }
	variance, drift := m.Covariation[i][i], m.Factors[i].Drift
	push, slope := coef(drift, today, 0), coef(variance, today, 1)
	vanishes := max(math.Abs(coef(variance, today, 0)), math.Abs(coef(variance, elsewhere, 0))) <= 1e-9*math.Abs(slope*at)
	e.shape = 2 * push / slope
	pushed := e.shape > 0 || e.shape == 0 && coef(drift, elsewhere, 0) != 0
	e.inward = math.Copysign(1, slope)
	return e, finite(at) && vanishes && pushed
}

// expand returns the first coefficients of a polynomial in powers of the distance from
// the edge, with the other factors as in x.
func (e edge) expand(m *sde.Model, p sde.Poly, x []*Expr) (coefs [3]*Expr) {
	inward := unit(len(x), e.factor)
	inward[e.factor] = Const(e.inward)
	there := slices.Clone(x)
	there[e.factor] = Const(e.at)
	f := polyAt(p, variablesAt(m, stateOf(m)))
	for k := range coefs {
		coefs[k] = substitute(there)(f)
		f = Scale(1/float64(k+1), along(inward)(f))
	}
	return coefs
}

// A draw is a normal variate of a step, with the column that it drives for some time.
type draw struct {
	column
	duration float64
}

// compileEdges returns the program that redoes a step of the length h near the edges.
func (s *scheme) compileEdges(h float64, st *step) (*program, error) {
	start := stateOf(s.model)
	before, middle := make([]*Expr, len(start)), make([]*Expr, len(start))
	for i := range start {
		before[i] = &Expr{op: opBefore, index: i}
		middle[i] = Scale(0.5, Add(before[i], start[i]))
	}
	// What scales the noise must not depend on it.
	foreseen, err := s.drift.flow(before, h/2, st.held)
	if err != nil {
		return nil, err
	}
	x, there := start, substitute(foreseen)
	for _, e := range s.edges {
		i := e.factor
		var noises, variances []*Expr
		for k, d := range st.draws {
			load := Mul(there(d.direction[i]), Sqrt(Scale(d.duration, Max(there(d.variance), Const(0)))))
			noises = append(noises, Mul(load, &Expr{op: opNormal, index: k}))
			variances = append(variances, Mul(load, load))
		}
		z := Scale(e.inward, ratio(Add(noises...), Sqrt(Add(variances...))))
		drift, variance := e.expand(s.model, s.model.Factors[i].Drift, middle), e.expand(s.model, s.model.Covariation[i][i], foreseen)
		redone := confine(s.model.Factors[i], &Expr{op: opEdge, weights: []float64{e.at, e.inward, h}, args: []*Expr{
			x[i], before[i], {op: opJumped, index: i}, z,
			Scale(e.inward, drift[0]), Scale(e.inward, drift[1]), variance[1], variance[2],
		}})
		next, variables := slices.Clone(x), variablesAt(s.model, x)
		for j, f := range s.model.Factors {
			if covariation := s.model.Covariation[i][j]; len(covariation) > 0 {
				follows := ratio(polyAt(covariation, variables), polyAt(s.model.Covariation[i][i], variables))
				next[j] = confine(f, Add(x[j], Mul(follows, Sub(redone, x[i]))))
			}
		}
		next[i] = redone
		x = next
	}
	return compileUpdate(start, x), nil
}

// redoEdge evaluates opEdge. A path on which the factor has jumped is left as it is.
func redoEdge(dst []float64, args [][]float64, at, inward, h float64) {
	for p := range dst {
		dst[p] = args[0][p]
		y, jumped, z := inward*(args[1][p]-at), args[2][p], args[3][p]
		r := squareRoot{push: args[4][p], growth: args[5][p], slope: args[6][p], curvature: args[7][p]}
		// From further away, the edge is reached once in e^10 times, or the other edge matters.
		if jumped == 0 && r.push > 0 && y < 5*r.slope*h && -4*r.curvature*y < r.slope {
			dst[p] = at + inward*r.step(max(y, 0), h, z)
		}
	}
}

// mostEdgeDates is the number of dates up to which all get the law near an edge.
const mostEdgeDates = 8

// edgeDates returns the dates at which a payoff needs the law near an edge: those at
// which it reads a factor that has one. If they are many, the payoff mostly averages
// over them, and they count only where a function is taken of that one value.
func (s *scheme) edgeDates(payoff *Expr) []float64 {
	var read, alone []float64
	several := &Expr{}
	// The result is the one variable in an expression, or nil, or several.
	fold(func(e *Expr, args []*Expr) (only *Expr) {
		if e.op == opDated {
			if !slices.ContainsFunc(s.edges, func(edge edge) bool { return edge.factor == e.index }) {
				return nil
			}
			read = append(read, e.value)
			return e
		}
		for _, a := range args {
			if a != nil && a != several && !slices.Contains([]op{opSum, opMul}, e.op) {
				alone = append(alone, a.value)
			}
			if only == nil {
				only = a
			} else if a != nil && a != only {
				only = several
			}
		}
		return only
	})(payoff)
	slices.Sort(read)
	read = slices.Compact(read)
	if len(read) <= mostEdgeDates {
		return read
	}
	return alone
}
