package maxent

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/moments"
	"github.com/polyjump/polyjump/internal/numeric/dd"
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

const (
	maxPanels = 160
	// converged bounds the mean square of the last step, which is about the
	// error left after it.
	converged = 1e-12
	// In one step g falls by at most maxFall. It may rise at once until the
	// node's influence is maxRise; beyond that the node takes the linearised mass.
	maxFall = 15
	maxRise = 1e-3
)

// Solve fits the density on [lower, upper] to the moments of s up to order n.
// It reports whether it converged, on a grid that resolves the result. Most
// problems take under ten steps; with retry, a hard one gets thousands more.
func (m *Fit) Solve(s *moments.Sequence, n int, lower, upper float64, retry bool) bool {
	m.Lower, m.Upper = lower, upper
	m.terms = slices.Grow(m.terms[:0], n+1)[:n+1]
	m.start(s)
	return m.iterate(s, converged, 60) || retry && s.Fits(n, lower, upper) && m.approach(s)
}

// approach solves a hard problem, whose density has narrow modes far out, along
// a path of easier ones: the target mixed with ever less of the uniform law.
func (m *Fit) approach(s *moments.Sequence) bool {
	n := len(m.terms) - 1
	var uniform [moments.Max + 1]dd.Float
	sum, power, weight := dd.Float{}, dd.Float{Hi: 1}, 0.0
	for k := range n + 1 {
		sum, power = sum.Scale(m.Lower).Add(power), power.Scale(m.Upper)
		uniform[k] = sum.Quo(dd.Float{Hi: float64(k + 1)})
		weight = max(weight, math.Abs(uniform[k].Hi))
	}
	m.lay(2 * n)
	for i := range m.g {
		m.g[i] = -math.Log(m.Upper - m.Lower)
	}
	weigh(m.f, m.w, m.g)
	mixed := *s
	for share := 0.5; share*weight > 1e-9; share *= 0.4 {
		for k := range n + 1 {
			mixed.M[k] = s.M[k].Add(uniform[k].Sub(s.M[k]).Scale(share))
		}
		if !m.iterate(&mixed, 1e-6, 40) && len(m.panels) > maxPanels {
			return false
		}
	}
	return m.iterate(s, converged, 200)
}

// iterate takes Newton steps until the miss is within the goal on a grid that
// is fine enough.
func (m *Fit) iterate(s *moments.Sequence, goal float64, steps int) bool {
	inspect := max(goal, 1e-3) // the grid is inspected when the miss is below this
	for step := 1; step <= steps && len(m.panels) <= maxPanels; step++ {
		top, ok := m.newton(s)
		if !ok {
			return false
		}
		miss := m.follow(top)
		if miss > inspect && step%40 != 0 {
			continue
		}
		inspect = goal
		if !m.refine(top, 10*goal) && miss <= goal {
			m.Entropy = 0
			for i, f := range m.f {
				m.Entropy -= f * m.g[i]
			}
			return true
		}
	}
	return false
}

// lay lays out a grid of at least so many panels.
func (m *Fit) lay(panels int) {
	m.panels = firstPanels(m.panels[:0], m.Lower, m.Upper, panels)
	m.resize()
	for i, p := range m.panels {
		p.nodes(m.y[i*order:], m.w[i*order:])
	}
}

// start makes the first guess, which is normal corrected for skewness near the
// mean, and falls off exponentially. With the proper tail the heavier one from
// the start, no false mode forms at the other end.
func (m *Fit) start(s *moments.Sequence) {
	n := len(m.terms) - 1
	m.lay(n/2 + 2)
	skew := 0.0
	if n > 2 {
		skew = min(max(s.M[3].Hi, -2), 2)
	}
	for i, y := range m.y {
		d := 1 + skew*y/3
		m.g[i] = -0.9 - 2*skew*y/(4+math.Abs(y)) - y*y/(d+math.Sqrt(d*d+y*y/200))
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
func (m *Fit) follow(top []float64) (miss float64) {
	n := len(top)
	g, f, w, ell, mass := m.g[:n], m.f[:n], m.w[:n], m.ell[:n], m.p[:n]
	if &mass[0] == &top[0] {
		mass = m.q[:n]
	}
	weigh(mass, w, ell)
	scale, drop := 1/m.terms[len(m.terms)-1].norm, math.Exp(-maxFall)
	for i, p := range top {
		leverage, d := 1+p*p*scale, ell[i]-g[i]
		top[i] = leverage
		switch {
		case d < -maxFall && g[i] > minLog:
			miss += f[i] * leverage
			g[i], f[i] = g[i]-maxFall, f[i]*drop
		case d < -1:
			miss += f[i] * leverage
			g[i], f[i] = max(ell[i], minLog), mass[i]
		case d < 0.1:
			miss += f[i] * leverage * d * d
			g[i], f[i] = ell[i], mass[i]
		case mass[i]*leverage < maxRise:
			miss += mass[i] * leverage
			g[i], f[i] = ell[i], mass[i]
		default:
			miss += 2 * maxRise
			f[i] = max(f[i]*(1+d), maxRise/leverage)
			g[i] = math.Log(f[i] / w[i])
		}
	}
	return miss
}

// refine halves the panels that do not resolve the density, and reports
// whether there were any.
func (m *Fit) refine(leverage []float64, tolerance float64) bool {
	count := len(m.panels)
	var unresolved [maxPanels]bool
	for j := range count {
		_, err := panelError(m.f[j*order:], leverage[j*order:])
		unresolved[j] = err > tolerance || hidesPeak(m.ell[j*order:], leverage[j*order:])
	}
	for j := range count {
		if !unresolved[j] {
			continue
		}
		// ℓ may rise steeply between the old nodes; the new ones start no higher.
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
