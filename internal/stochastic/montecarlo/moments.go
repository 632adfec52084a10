package montecarlo

import "math"

// moments are the power sums of a sample. Its mean should not be large against
// its spread, or else the spread should not matter.
type moments struct {
	n, s1, s2, s4 float64
}

func momentsOf(sample []float64) moments {
	m := moments{n: float64(len(sample))}
	for _, x := range sample {
		m.s1 += x
		m.s2 += x * x
		m.s4 += x * x * (x * x)
	}
	return m
}

func (m *moments) add(other moments) {
	m.n += other.n
	m.s1 += other.s1
	m.s2 += other.s2
	m.s4 += other.s4
}

func (m moments) mean() float64 { return m.s1 / m.n }

func (m moments) standardError() float64 {
	return math.Sqrt(max(0, m.s2-m.s1*m.mean()) / (m.n * (m.n - 1)))
}

// dominantSize returns the size of the values that make up the variance. If k values
// have the size a and the others are zero, it is a.
func (m moments) dominantSize() float64 {
	if m.s4 == 0 {
		return 0
	}
	return math.Sqrt(m.s4 / m.s2)
}

// effectiveCount returns how many values make up the variance: k, in that case.
func (m moments) effectiveCount() float64 {
	if m.s4 == 0 {
		return 0
	}
	return m.s2 * m.s2 / m.s4
}
