// Package maxent fits densities of maximum entropy to moments.
//
// Among the densities on an interval with given moments up to order n, the one
// of maximum entropy is exp(ℓ) for a polynomial ℓ of degree n. Newton's method
// finds ℓ. Two things set this version apart from the textbook one.
//
// First, each step is written in the polynomials p[k] that are orthogonal for
// the current density, so that the Hessian is diagonal. Stieltjes' recurrence
// builds them in one pass over the nodes for each degree, and stays accurate
// at orders where a fixed basis has lost every digit.
//
// Second, there is no line search. Far in the tails the density has no say in
// a step, so a full step often lifts ℓ there by hundreds, and a common step
// length would have to be tiny. Instead every node keeps a working log density
// g of its own, about which exp is linearised. The step solves
//
//	∫ exp(g) (1 + ℓ - g) p[k] = E[p[k]],  k = 0, ..., n,
//
// and g then follows ℓ only as far as is safe at that node. When g = ℓ wherever
// either matters, the moments are matched.
package maxent

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/dd"
	"github.com/polyjump/polyjump/density/internal/moments"
)

// A term is the coefficient c of an orthogonal polynomial p[k], with its
// squared norm and the recurrence p[k+1] = (y - a) p[k] - b p[k-1].
type term struct{ a, b, c, norm float64 }

// A Fit is a density of maximum entropy for a standardised variable. Its zero
// value is ready for Solve, which reuses its storage.
type Fit struct {
	Lower, Upper float64
	Entropy      float64

	terms  []term // of ℓ
	panels []panel
	// At each node: its place y and weight w, the working log density g and
	// mass f = w exp(g), the value of ℓ, and two scratch values.
	y, w, g, f, ell, p, q []float64
}

// A pace says how far the working density may move in one step.
type pace struct {
	// tails is the weight of the exponential tails of the first guess.
	tails float64
	// fall limits a step down in g.
	fall float64
	// A node may rise at once until its influence is leap. Beyond that it
	// takes the linearised mass.
	leap  float64
	steps int
}

// The first pace solves most problems in under ten steps. It can cycle where
// the density has several far modes, which the second then finds.
var paces = [...]pace{{0.02, 15, 1e-3, 100}, {0.3, 3, 1e-9, 1500}}

const (
	maxPanels = 160
	// converged bounds the mean square of the last step, which is about the
	// error left after it.
	converged = 1e-12
)

// Solve fits the density on [lower, upper] to the moments of s up to order n.
// It reports whether it converged, on a grid that resolves the result.
func (m *Fit) Solve(s *moments.Sequence, n int, lower, upper float64) bool {
	m.Lower, m.Upper = lower, upper
	m.terms = slices.Grow(m.terms[:0], n+1)[:n+1]
	if m.iterate(s, paces[0]) {
		return true
	}
	return s.Fits(n, lower, upper) && m.iterate(s, paces[1])
}

func (m *Fit) iterate(s *moments.Sequence, pace pace) bool {
	m.start(s, pace.tails)
	inspect := 1e-3 // the grid is inspected when the miss falls below this
	for step := 1; step <= pace.steps && len(m.panels) <= maxPanels; step++ {
		top, ok := m.newton(s)
		if !ok {
			return false
		}
		miss := m.follow(top, pace)
		if miss > inspect && step%40 != 0 {
			continue
		}
		if inspect = converged; !m.refine(top) && miss <= converged {
			m.Entropy = 0
			for i, f := range m.f {
				m.Entropy -= f * m.g[i]
			}
			return true
		}
	}
	return false
}

// start lays out the grid and makes the first guess, which is normal corrected
// for skewness in the bulk, and falls off exponentially. With the right tail
// the heavier one from the start, no false mode forms at the other end.
func (m *Fit) start(s *moments.Sequence, tails float64) {
	n := len(m.terms) - 1
	m.panels = firstPanels(m.panels[:0], m.Lower, m.Upper, n/2+2)
	m.resize()
	for i, p := range m.panels {
		p.nodes(m.y[i*order:], m.w[i*order:])
	}
	skew := 0.0
	if n > 2 {
		skew = min(max(s.M[3].Hi, -2), 2)
	}
	for i, y := range m.y {
		d := 1 + skew*y/3
		m.g[i] = -0.9 - 2*skew*y/(4+math.Abs(y)) - y*y/(d+math.Sqrt(d*d+tails*y*y/4))
	}
	weigh(m.f, m.w, m.g)
}

// resize gives each panel its nodes, and keeps the values of the old ones.
func (m *Fit) resize() {
	n := order * len(m.panels)
	for _, v := range [...]*[]float64{&m.y, &m.w, &m.g, &m.f, &m.ell, &m.p, &m.q} {
		*v = slices.Grow(*v, max(0, n-len(*v)))[:n]
	}
}

// first sets up the recurrence so that its first step gives p[0] = 1 in q.
func (m *Fit) first() (p, q []float64, before term) {
	clear(m.p)
	for i := range m.q {
		m.q[i] = 1
	}
	return m.p, m.q, term{b: -1, norm: 1}
}

// newton finds the next ℓ, and returns the values of the highest polynomial.
func (m *Fit) newton(s *moments.Sequence) (top []float64, ok bool) {
	n := len(m.terms) - 1
	var mixed, previous [moments.Max + 1]dd.Float // E[p[k] y^l] and E[p[k-1] y^l]
	copy(mixed[:], s.M[:n+1])
	p, q, t := m.first()
	for k := range m.terms {
		norm, first, cross := raise(q, p, m.y, m.f, m.g, t.a, t.b)
		p, q = q, p
		if k == 0 {
			cross -= norm
		}
		t = term{a: first / norm, b: norm / t.norm, c: (mixed[0].Hi + cross) / norm, norm: norm}
		m.terms[k] = t
		for l := range n - k {
			mixed[l], previous[l] = mixed[l+1].Sub(mixed[l].Scale(t.a)).Sub(previous[l].Scale(t.b)), mixed[l]
		}
	}
	evaluate(m.ell, m.y, m.terms)
	return p, math.Abs(t.c+t.a) <= math.MaxFloat64
}

// follow moves g toward ℓ and returns the mean square of the distance between
// them. It overwrites top with each node's leverage: the influence on a step
// of a unit of mass there.
func (m *Fit) follow(top []float64, pace pace) (miss float64) {
	n := len(top)
	g, f, w, ell, mass := m.g[:n], m.f[:n], m.w[:n], m.ell[:n], m.p[:n]
	if &mass[0] == &top[0] {
		mass = m.q[:n]
	}
	weigh(mass, w, ell)
	scale, drop := 1/m.terms[len(m.terms)-1].norm, math.Exp(-pace.fall)
	for i, p := range top {
		leverage, d := 1+p*p*scale, ell[i]-g[i]
		top[i] = leverage
		switch {
		case d < -pace.fall && g[i] > minLog:
			miss += f[i] * leverage
			g[i], f[i] = g[i]-pace.fall, f[i]*drop
		case d < -1:
			miss += f[i] * leverage
			g[i], f[i] = max(ell[i], minLog), mass[i]
		case d < 0.1:
			miss += f[i] * leverage * d * d
			g[i], f[i] = ell[i], mass[i]
		case mass[i]*leverage < pace.leap:
			miss += mass[i] * leverage
			g[i], f[i] = ell[i], mass[i]
		default:
			miss += pace.leap + 1e-3
			f[i] = max(f[i]*(1+d), pace.leap/leverage)
			g[i] = math.Log(f[i] / w[i])
		}
	}
	return miss
}

// refine halves the panels that do not resolve the density, and reports
// whether there were any.
func (m *Fit) refine(leverage []float64) bool {
	count := len(m.panels)
	var rough [maxPanels]bool
	for j := range count {
		_, err := roughness(m.f[j*order:], leverage[j*order:])
		rough[j] = err > 1e-11
	}
	for j := range count {
		if !rough[j] {
			continue
		}
		// ℓ may soar between the old nodes; the new ones start no higher.
		ceiling := slices.Max(m.g[j*order:][:order]) + 1
		for _, j := range m.halve(j) {
			g := m.place(j)
			for i := range g {
				g[i] = min(max(g[i], minLog), ceiling)
			}
			weigh(m.f[j*order:][:order], m.w[j*order:], g)
		}
	}
	return len(m.panels) > count
}

// halve splits panel j in the middle and returns the indices of the halves.
func (m *Fit) halve(j int) [2]int {
	m.panels = split(m.panels, j, m.panels[j].mid())
	m.resize()
	return [2]int{j, len(m.panels) - 1}
}

// place sets the nodes of panel j, and g = ℓ at them. It returns that part of g.
func (m *Fit) place(j int) []float64 {
	g := m.g[j*order:][:order]
	m.panels[j].nodes(m.y[j*order:], m.w[j*order:])
	evaluate(g, m.y[j*order:], m.terms)
	return g
}

// Density returns the fitted density at y.
func (m *Fit) Density(y float64) float64 {
	if y < m.Lower || y > m.Upper {
		return 0
	}
	var ell [1]float64
	evaluateGo(ell[:], []float64{y}, m.terms)
	return math.Exp(ell[0])
}
