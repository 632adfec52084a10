//go:build !amd64 || purego

package maxent

func raise(q, p, y, f, g []float64, a, b float64) (norm, first, cross float64) {
	return raiseGo(q, p, y, f, g, a, b)
}

func evaluate(dst, y []float64, terms []term) { evaluateGo(dst, y, terms) }

func weigh(f, w, g []float64) { weighGo(f, w, g) }
