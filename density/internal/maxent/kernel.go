package maxent

import "math"

// The loops over nodes. Lengths are multiples of the panel order.

// raiseGo overwrites q with the next orthogonal polynomial (y - a) p - b q, and
// returns the sums of f q², f y q² and f g q.
func raiseGo(q, p, y, f, g []float64, a, b float64) (norm, first, cross float64) {
	p, y, f, g = p[:len(q)], y[:len(q)], f[:len(q)], g[:len(q)]
	for i := range q {
		v := (y[i]-a)*p[i] - b*q[i]
		q[i] = v
		fv := f[i] * v
		norm += fv * v
		first += fv * v * y[i]
		cross += fv * g[i]
	}
	return norm, first, cross
}

// evaluateGo sets dst to the polynomial at y by Clenshaw's recurrence.
func evaluateGo(dst, y []float64, terms []term) {
	for i, y := range y[:len(dst)] {
		var u, v, b float64
		for k := len(terms) - 1; k >= 0; k-- {
			t := &terms[k]
			u, v, b = (y-t.a)*u+(t.c-b*v), u, t.b
		}
		dst[i] = u
	}
}

// Logarithms of densities are clamped to this range before they are raised.
const minLog, maxLog = -300, 300

// weighGo sets f to w exp(g).
func weighGo(f, w, g []float64) {
	for i := range f {
		f[i] = w[i] * math.Exp(min(max(g[i], minLog), maxLog))
	}
}
