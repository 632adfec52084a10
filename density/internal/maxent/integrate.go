package maxent

import (
	"math"

	"github.com/polyjump/polyjump/density/internal/moments"
)

// An Integrand is a function that is smooth between kinks. It sets dst to its
// values at the points y, which all lie in the piece after so many kinks.
type Integrand interface {
	Values(dst, y []float64, piece int)
}

// An Integral is the expectation of a function F under a fitted density.
type Integral struct {
	Value float64
	// Noise bounds, to first order, the effect of the moments' radii.
	Noise float64
	// Residual is the root mean square of F less its best polynomial of the
	// fit's degree. The moments fix the polynomial's expectation, so only this
	// part feels the difference between the fit and the true law.
	Residual float64
}

// Integrate returns the expectation of f, and false if its integral does not
// converge. The kinks must be in order.
func (m *Fit) Integrate(s *moments.Sequence, kinks []float64, f Integrand) (Integral, bool) {
	for _, k := range kinks {
		for j, p := range m.panels {
			if p.lo < k && k < p.hi {
				m.panels = split(m.panels, j, k)
			}
		}
	}
	m.resize()
	values := func(j int) []float64 { return m.ell[j*order:][:order] }
	fill := func(j int) {
		mass := m.f[j*order:][:order]
		weigh(mass, m.w[j*order:], m.place(j))
		piece := 0
		for piece < len(kinks) && kinks[piece] <= m.panels[j].lo {
			piece++
		}
		f.Values(values(j), m.y[j*order:][:order], piece)
		for i, g := range m.g[j*order:][:order] {
			if g <= minLog {
				values(j)[i] = 0
			}
		}
	}
	var total float64
	for j := range m.panels {
		fill(j)
		size, _ := panelError(m.f[j*order:], values(j))
		total += size
	}
	for j := 0; j < len(m.panels); {
		size, err := panelError(m.f[j*order:], values(j))
		total = max(total, size)
		switch p := m.panels[j]; {
		case !(total <= math.MaxFloat64) || len(m.panels) > 4*maxPanels+2*len(kinks):
			return Integral{}, false
		case err <= 1e-13*total:
			j++
		case p.hi-p.lo < 1e-11*(1+math.Abs(p.lo)):
			if size > 1e-8*total {
				return Integral{}, false
			}
			j++
		default:
			for _, j := range m.halve(j) {
				fill(j)
			}
		}
	}
	return m.project(s)
}

// project sums the values in m.ell and projects them on the polynomials. The
// projection's coefficient of y^k is the derivative of the sum in moment k.
// It reports whether the density still has unit mass on the new grid.
func (m *Fit) project(s *moments.Sequence) (Integral, bool) {
	var result Integral
	var storage [moments.Max + 1]term
	var monic, previous, slope [moments.Max + 2]float64
	projection := storage[:len(m.terms)]
	monic[0] = 1
	p, q, t := m.first()
	for k := range m.terms {
		norm, _, cross := raise(q, p, m.y, m.f, m.ell, t.a, t.b)
		p, q = q, p
		t = m.terms[k]
		if k == 0 {
			if !(math.Abs(norm-1) < 1e-8) {
				return result, false
			}
			result.Value = cross / norm
			for i := range m.ell {
				m.ell[i] -= result.Value
			}
			cross = 0
		}
		projection[k] = term{a: t.a, b: t.b, c: cross / norm}
		for i := k + 1; i >= 0; i-- {
			slope[i] += projection[k].c * monic[i]
			next := -t.a*monic[i] - t.b*previous[i]
			if i > 0 {
				next += monic[i-1]
			}
			monic[i], previous[i] = next, monic[i]
		}
	}
	for k := range m.terms {
		result.Noise += math.Abs(slope[k]) * s.Radius[k]
	}
	evaluate(m.g, m.y, projection)
	for i, v := range m.ell {
		result.Residual += m.f[i] * (v - m.g[i]) * (v - m.g[i])
	}
	result.Residual = math.Sqrt(result.Residual)
	return result, true
}
