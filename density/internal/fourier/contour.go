package fourier

import "math"

// A Term is Coef v^Power exp(Rate v).
type Term struct {
	Coef, Rate float64
	Power      int
}

// A Kink is the function that is zero below At, and above it the sum of its
// terms in v = y - At.
type Kink struct {
	At    float64
	Terms []Term
}

// transform returns the Laplace transform of the terms,
// D(z) = Σ Coef Power!/(z - Rate)^(Power+1). The expectation of the kink is the
// integral of exp(K(z) - At z) D(z)/2πi upward past the right of every pole.
func (k *Kink) transform(z complex128) complex128 {
	var sum complex128
	for _, t := range k.Terms {
		r := inverse(z - complex(t.Rate, 0))
		v := complex(t.Coef*real(r), t.Coef*imag(r))
		for j := 1; j <= t.Power; j++ {
			v *= complex(float64(j)*real(r), float64(j)*imag(r))
		}
		sum += v
	}
	return sum
}

// A contour is the hyperbola z(t) = cross + width (i sinh t + bend (cosh t - 1)),
// with the step of a trapezoidal rule in t. The sinh lets a few dozen nodes
// reach far into a slowly decaying transform; the bend turns the oscillation
// that an atom or an edge of the law causes into decay.
type contour struct {
	cross, width, bend, step float64
	level                    float64 // K(cross) - At cross
	// ends[i] is the number of nodes that count for trace i, once it is known.
	ends [maxTraces]int
}

// maxBend keeps the contour well inside the sector where exp(z²/2) decays.
const maxBend = 0.45

// crossing returns the upright contour on one side of the origin at which the
// integrand is least, and the logarithm of its size there. That is the saddle
// point if K can be trusted so far; it keeps the relative error small in the
// tails.
func (f *Family) crossing(k *Kink, side float64) (best contour, least float64) {
	least = math.Inf(1)
	var before contour // the last point tried, which counts if the next is sound
	beforeLog, slope, rises := math.Inf(1), 0.0, 0
	for x := 0.02; x < 45 && rises < 2; x += min(max(0.45*x, min(x, 0.2)), 2) {
		c := side * x
		value, ok := f.real(c)
		if !ok || value/x <= slope {
			best.width = min(best.width, 0.7*(x-side*best.cross))
			break
		}
		slope = value / x
		if beforeLog < least {
			best, least = before, beforeLog
			rises = 0
		}
		before, beforeLog = contour{cross: c, width: 2, level: value - c*k.At}, math.Inf(1)
		ahead := false
		for _, t := range k.Terms {
			before.width = min(before.width, math.Abs(c-t.Rate))
			ahead = ahead || side*t.Rate > x
		}
		if before.width > 0.2*min(x, 2) {
			beforeLog = before.level + math.Log(size(k.transform(complex(c, 0.2*c)))+1e-300)
		}
		if beforeLog > least && !ahead {
			rises++
		}
	}
	return best, least
}

// A trace holds, for each approximant of a family, the terms of the
// trapezoidal rule along the upper half of a contour. Their imaginary parts sum
// to the integral.
type trace struct {
	count int
	terms [maxTraces][]complex128
}

// maxParameter ends a contour about a million widths from the axis.
const maxParameter = 14.5

// follow fills the trace. An approximant holds only so far, and then may swell
// beyond what any law allows; as with an asymptotic series, its sum is cut at
// the smallest term, and the cut is recorded in c. A rise on which the first
// approximants agree is real, so the cut comes after it.
func (t *trace) follow(c *contour, f *Family, k *Kink, precision float64) {
	t.count = f.members + 1
	planned := c.ends[0] > 0
	var smallest [maxTraces]float64
	var done [maxTraces]bool
	for i := range t.count {
		t.terms[i], smallest[i] = t.terms[i][:0], math.Inf(1)
	}
	growth, e, peak := math.Exp(c.step), 1.0, 0.0
	for j, active := 0, t.count; active > 0; j, e = j+1, e*growth {
		sinh, cosh := (e-1/e)/2, (e+1/e)/2
		z := complex(c.cross+c.width*c.bend*(cosh-1), c.width*sinh)
		w := c.width * c.step / math.Pi
		if j == 0 {
			w /= 2
		}
		factor := k.transform(z) * complex(w*c.bend*sinh, w*cosh)
		shift, scale := complex(k.At*real(z), k.At*imag(z)), size(factor)
		var exponents [maxTraces]complex128
		for i := range t.count {
			if !done[i] {
				exponents[i] = f.approximants[i].at(z) - shift
			}
		}
		agree := func(a, b int) bool {
			return b < f.members && !done[a] && !done[b] && size(exponents[a]-exponents[b]) < 0.5
		}
		trusted := j == 0 || agree(0, 2) || agree(1, 2) || agree(0, 3)
		for i, exponent := range exponents[:t.count] {
			if done[i] {
				continue
			}
			var term complex128
			var modulus float64
			sound := real(exponent) < c.level+2 && math.Abs(imag(exponent)) < 1e15
			if sound {
				modulus = math.Exp(real(exponent))
				sin, cos := math.Sincos(imag(exponent))
				term, modulus = factor*complex(modulus*cos, modulus*sin), modulus*scale
			} else if j == 0 {
				term = factor * complex(math.Exp(c.level+2), 0) // far from the sound ones
			}
			t.terms[i] = append(t.terms[i], term)
			if planned {
				done[i] = j+1 == c.ends[i]
			} else {
				peak = max(peak, modulus)
				if j == 0 || sound && (trusted || modulus < smallest[i]) {
					c.ends[i], smallest[i] = j+1, 2*modulus
				}
				done[i] = !sound || modulus <= precision*peak || float64(j)*c.step > maxParameter
			}
			if done[i] {
				active--
			}
		}
	}
	for i := range t.count {
		t.terms[i] = t.terms[i][:c.ends[i]]
	}
}

// sum returns the integral for approximant i, the sum of the terms' sizes, the
// change from a rule with twice the step, and an allowance for the cut.
func (t *trace) sum(i int, step float64) (value, total, change, cut float64) {
	sign := 1.0
	for _, v := range t.terms[i] {
		value += imag(v)
		total += size(v)
		change += sign * imag(v)
		sign = -sign
	}
	return value, total, math.Abs(change) + t.aliased(i, step), 1.5 * size(t.terms[i][len(t.terms[i])-1]) / step
}

// aliased returns the likely error from nodes far out, between which the
// integrand turns too fast for the rule; their terms add up like random ones.
func (t *trace) aliased(i int, step float64) (norm float64) {
	terms := t.terms[i]
	for j := int(4 / step); j < len(terms); j++ {
		if a, b := terms[j-1], terms[j]; real(a)*real(b)+imag(a)*imag(b) < 0 {
			norm = math.Hypot(norm, size(b))
		}
	}
	return 2 * norm
}

// distance returns about the integral of the modulus of the difference between
// two approximants' integrands.
func (t *trace) distance(i, j int) float64 {
	a, b := t.terms[i], t.terms[j]
	if len(a) < len(b) {
		a, b = b, a
	}
	var sum float64
	for n, v := range b {
		sum += size(a[n] - v)
	}
	for _, v := range a[len(b):] {
		sum += size(v)
	}
	return 0.8 * sum
}

// add adds weight times u, which followed the same contour. The perturbed trace
// departs from the first by the weight's modulus, since errors in the moments
// of different problems need not cancel.
func (t *trace) add(weight float64, u *trace) {
	perturbed := u.count - 1
	for i := range u.count {
		for n, v := range u.terms[i] {
			if i == perturbed && weight < 0 && n < len(u.terms[0]) {
				v = 2*u.terms[0][n] - v
			}
			if n == len(t.terms[i]) {
				t.terms[i] = append(t.terms[i], 0)
			}
			t.terms[i][n] += complex(weight*real(v), weight*imag(v))
		}
	}
}
