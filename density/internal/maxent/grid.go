package maxent

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// order is the number of Gauss-Legendre nodes in a panel.
const order = 16

// legendre holds the rule on [-1, 1], and the weights that give the two
// highest Legendre coefficients of a function from its weighted values.
var legendre = func() (l struct{ y, w, even, odd [order]float64 }) {
	quad.Legendre{}.FixedLocations(l.y[:], l.w[:], -1, 1)
	for i, y := range l.y {
		p, q := y, 1.0
		for k := 2.0; k < order; k++ {
			p, q = ((2*k-1)*y*p-(k-1)*q)/k, p
		}
		l.even[i], l.odd[i] = q*(2*order-3), p*(2*order-1)
	}
	return l
}()

// A panel is an interval of a composite rule.
type panel struct{ lo, hi float64 }

func (p panel) mid() float64 { return (p.lo + p.hi) / 2 }

// split cuts panel j at y, and appends the upper part.
func split(panels []panel, j int, y float64) []panel {
	upper := panel{y, panels[j].hi}
	panels[j].hi = y
	return append(panels, upper)
}

// firstPanels appends at least count panels that cover [lower, upper]. They
// widen away from the mean, but a far end gets a narrow one: the density may
// have a spike there that stands in for the tail beyond.
func firstPanels(panels []panel, lower, upper float64, count int) []panel {
	for _, end := range [...]float64{lower, upper} {
		from := 0.0
		cut := func(to float64) {
			to = math.Copysign(to, end)
			panels = append(panels, panel{min(from, to), max(from, to)})
			from = to
		}
		reach := math.Abs(end)
		for y := 2.75; y < 0.8*reach; y *= 2.2 {
			cut(y)
		}
		if reach > 6 {
			cut(0.96 * reach)
		}
		cut(reach)
	}
	for len(panels) < count {
		widest, most := 0, 0.0
		for j, p := range panels {
			if d := (p.hi - p.lo) / (4 + math.Abs(p.mid())); d > most {
				widest, most = j, d
			}
		}
		panels = split(panels, widest, panels[widest].mid())
	}
	return panels
}

// nodes fills y and w with the panel's rule.
func (p panel) nodes(y, w []float64) {
	mid, half := p.mid(), (p.hi-p.lo)/2
	y, w = y[:order], w[:order]
	for i := range order {
		y[i], w[i] = mid+half*legendre.y[i], half*legendre.w[i]
	}
}

// panelError returns the absolute sum of a panel's masses times values, and an
// estimate of the error of their sum. The rule is exact up to twice the degree
// that the values resolve, so the relative error is below the square of the
// highest Legendre coefficients' share.
func panelError(mass, values []float64) (size, err float64) {
	var even, odd float64
	mass, values = mass[:order], values[:order]
	for i := range order {
		v := mass[i] * values[i]
		size += math.Abs(v)
		even += v * legendre.even[i]
		odd += v * legendre.odd[i]
	}
	if size == 0 {
		return 0, 0
	}
	share := (math.Abs(even) + math.Abs(odd)) / size
	return size, size * min(1, 1e-3*share*share)
}

// hidesPeak reports whether a density may have a mode that matters between the
// nodes of a panel, judging by how steeply its logarithm falls from a summit.
func hidesPeak(ell, leverage []float64) bool {
	ell = ell[:order]
	for i, top := range ell {
		left, right := ell[max(i-1, 0)], ell[min(i+1, order-1)]
		if top < left || top < right {
			continue
		}
		if rise := (top - min(left, right)) / 3; rise > 3 && top+rise > -200 && top+rise+math.Log(leverage[i]) > -30 {
			return true
		}
	}
	return false
}
