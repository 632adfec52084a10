package fourier

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/moments"
)

// A family has at most so many members, and one perturbed copy of the first.
const (
	maxMembers = 9
	maxTraces  = maxMembers + 1
)

// A Family is the Padé approximants next to the diagonal that match the
// highest orders of a sequence of moments, best first.
type Family struct {
	moments, perturbed moments.Sequence
	series             series
	// The cumulants are those of a normal law; of an infinitely divisible one;
	// of a sum of jumps with a few sizes; of a mixture of exponential jumps.
	normal, divisible, discrete, stieltjes bool
	// approximants[members] is the first member for the perturbed moments.
	members      int
	approximants [maxTraces]approximant
	rows         system

	// On the imaginary axis the members agree up to the frequency reach. If
	// the characteristic function rises again before that, as it does for a
	// lattice, then period is the frequency of its first peak.
	reach, period float64
	scan          []sample
}

// Set builds the family of the moments up to order n.
func (f *Family) Set(m *moments.Sequence, n int) {
	f.moments = *m
	f.moments.N = n
	f.normal = f.series.set(&f.moments)
	if f.normal {
		clear(f.series.c[1:])
	}
	f.members = 0
	add := func(l, m int) {
		if l >= 0 {
			f.series.pade(&f.approximants[f.members], l, m, &f.rows)
			f.members++
		}
	}
	for order := n; order >= 2 && order > n-2*maxMembers/3; order-- {
		m := (order - 1) / 2
		if order%2 == 0 {
			add(m, m)
			add(m-1, m+1)
		} else {
			add(m-1, m)
		}
	}
	f.perturbed = f.moments
	f.perturbed.Perturb()
	var s series
	s.set(&f.perturbed)
	s.pade(&f.approximants[f.members], (n-2)/2, (n-1)/2, &f.rows)
	f.classify()
	f.scanFrequencies()
}

// classify reads the cumulants from order 2 as moments. For an infinitely
// divisible law they are those of a positive measure (Kolmogorov): x² times the
// intensity of jumps of size x, with the variance of the diffusion at 0. If the
// jumps are a mixture of exponential ones, the coefficients of K(z)/z² are
// moments too: it is a Stieltjes function, singular only on the real axis.
func (f *Family) classify() {
	means := moments.Sequence{N: f.moments.N - 2}
	jumps := means
	for k := range means.N + 1 {
		inverse := inverseFactorials[k+2]
		means.M[k], means.Radius[k] = f.series.c[k], 2*f.series.radius[k]
		jumps.M[k], jumps.Radius[k] = means.M[k].Quo(inverse), means.Radius[k]/inverse.Hi
	}
	var r moments.Recurrence
	r.Set(&means)
	f.stieltjes = !r.Negative
	jumps.N = min(jumps.N, 10)
	r.Set(&jumps)
	f.divisible = !r.Negative
	f.discrete = false
	if !f.normal && r.Points > 0 && r.Leftover < 1e-4*(r.A[0]*r.A[0]+r.B[r.Points-1]*float64(min(r.Points-1, 1))) {
		rule := r.Gauss()
		sizes := rule.Y[:rule.N]
		f.discrete = !slices.ContainsFunc(sizes, func(x float64) bool { return math.Abs(x) < 1e-3*(sizes[rule.N-1]-sizes[0]) })
	}
}

// Discrete reports whether the cumulants are those of a sum of jumps with a few sizes.
func (f *Family) Discrete() bool { return f.discrete }

// consensus returns the median of the first three values, and whether most of
// them agree with it to a few per cent, and to within limit.
func consensus(values []float64, limit float64) (median float64, agreed bool) {
	median = values[0]
	if len(values) >= 3 {
		a, b, c := values[0], values[1], values[2]
		if (b-a)*(c-b) >= 0 {
			median = b
		} else if (c-a)*(b-c) >= 0 {
			median = c
		}
	}
	agreeing := 0
	for _, v := range values {
		if math.Abs(v-median) <= min(0.05*math.Abs(median), limit) {
			agreeing++
		}
	}
	return median, 2*agreeing > len(values)
}

// compared is the number of members that a consensus compares.
func (f *Family) compared() int { return min(f.members-1, 5) | 1 }

// real returns the members' K(x), and whether x seems to lie where K is finite.
// A spurious pole belongs to one member; a true one, however faint, to most.
func (f *Family) real(x float64) (k float64, ok bool) {
	var values [maxMembers]float64
	n, past := f.compared(), 0
	for i := range n {
		var q float64
		values[i], q = f.approximants[i].real(x)
		if q <= 0 {
			past++
		}
	}
	k, ok = consensus(values[:n], 0.5)
	return k, ok && 2*past < n && k > 0
}

// Finite reports whether E[exp(rate y)] seems to be finite.
func (f *Family) Finite(rate float64) bool {
	const steps = 256
	n, poles := f.compared(), 0
	for i := range n {
		for j := 1.0; j <= steps; j++ {
			if k, q := f.approximants[i].real(rate * j / steps); q <= 0 || k < 0 {
				poles++
				break
			}
		}
	}
	return 2*poles < n && !f.diverges(rate)
}

// diverges reports whether the tail on the given side looks heavier than any
// exponential. If K is finite up to R, its Taylor coefficients go like
// n^-α R^-n, where α is 0 at a pole, 1 at a logarithm and 3/2 at a square root.
// For lognormal and power tails the apparent α starts near 5/2 and keeps rising.
func (f *Family) diverges(side float64) bool {
	last := f.series.n - 2
	if last < 4 {
		return false
	}
	later := math.Inf(1)
	for k := last - 1; k >= max(last-4, 2); k-- {
		before, at, after := f.series.c[k-1].Hi, f.series.c[k].Hi, f.series.c[k+1].Hi
		n := float64(k + 2)
		alpha := -math.Log(after/at*before/at) / math.Log1p(-1/(n*n))
		if !(side*after/at > 0 && alpha > 2.1 && alpha < later+0.01) {
			return false
		}
		later = alpha
	}
	return true
}

// tailDominated reports whether the moments may come almost wholly from a tail
// that has no transform, so that the approximants agree and yet miss the centre
// of the law.
func (f *Family) tailDominated() bool {
	return f.moments.N >= 4 && f.moments.M[4].Hi > 1e3 && (f.moments.N < 6 || f.diverges(f.series.c[1].Hi))
}

// A sample is log |φ(u)|, the real part of K(iu).
type sample struct{ u, log float64 }

func (f *Family) scanFrequencies() {
	f.scan = f.scan[:0]
	f.reach = 0.5
	f.period = 0
	if f.normal {
		f.reach = math.Inf(1)
		return
	}
	var values [maxMembers]float64
	n, lowest := f.compared(), sample{}
	for u := 1.0; u < 1e4; u *= 1.25 {
		for i := range n {
			values[i] = real(f.approximants[i].at(complex(0, u)))
		}
		log, agreed := consensus(values[:n], math.Inf(1))
		if !agreed {
			return
		}
		f.scan = append(f.scan, sample{u, log})
		f.reach = u
		if log < lowest.log && f.period == 0 {
			lowest = sample{u, log}
		} else if log > 0.9*lowest.log && f.period == 0 {
			f.period = 1.8 * lowest.u
		}
	}
}

// hidden describes the peaks of |φ| that an integral up to the given frequency
// may have missed: their greatest height, and the frequency where they start.
func (f *Family) hidden(frequency float64) (height, from float64) {
	if f.period == 0 {
		return 0, 0
	}
	// The highest value in the last period seen, or later than the integral.
	from = min(frequency, f.reach)
	log := math.Inf(-1)
	for _, s := range f.scan {
		if s.u > min(from, f.reach-f.period) {
			log = max(log, s.log)
		}
	}
	// The scan is too coarse to hit the top of a peak, which may be narrow.
	if f.reach < f.period || log > 0.5*f.firstMinimum() {
		log = 0
	}
	return math.Exp(log), max(from, f.period)
}

// firstMinimum returns the least log |φ| before the first peak.
func (f *Family) firstMinimum() float64 {
	lowest := 0.0
	for _, s := range f.scan {
		if s.u < f.period {
			lowest = min(lowest, s.log)
		}
	}
	return lowest
}
