package inversion

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A contour is the integrand f(u) = (M(c+iu) - atom)/Π (c + iu - pole) on u ≥ 0, in
// panels. It grows by spans, each some times as far out as the one before, as far as
// any kink has needed it. It is scaled so that f(0) is about 1.
type contour struct {
	*rung
	poles []float64
	level Level
	atom  estimate // a mass at 0 that is taken out
	scale float64  // the logarithm of what f has been divided by

	panels      []panel
	abs         float64 // the integral of |f| so far
	slope       float64 // of the phase of f, at the end so far
	amplitude   float64 // likewise a bound on |f|
	spans       int
	evaluations float64
	done        bool
}

const (
	maxSpans = 130
	// From the frequency θ on, the integral beyond a smooth panel is taken by parts.
	byParts = 80
)

// contour returns the contour on a rung for the first few poles of its kernel.
func (l *Law) contour(r *rung, poles []float64, level Level, atom estimate) *contour {
	for _, c := range r.contours {
		if len(c.poles) == len(poles) && c.level == level && c.atom == atom {
			return c
		}
	}
	c := &contour{rung: r, poles: poles, level: level, atom: atom, scale: r.log, amplitude: 1}
	for _, pole := range poles {
		c.scale -= math.Log(math.Abs(r.c - pole))
	}
	// The phase starts to turn as fast as log M rises, which a short step up shows.
	v := l.transform.At(complex(r.c, 1e-6*r.width), level.Tolerance())
	c.slope = math.Remainder(imag(v.Log), 2*math.Pi) / (1e-6 * r.width)
	r.contours = append(r.contours, c)
	return c
}

// integrate returns the integral of M(z) exp(-zk)/Π (z - pole) along a contour, over
// 2πi. The kink k is known to within slack.
func (l *Law) integrate(c *contour, k, slack float64) estimate {
	var sum, err, abs, moment float64
	var pending complex128 // the multiple of exp(-i·u·k) at the end u of the last panel
	flush := func(u float64) {
		if pending != 0 {
			sin, cos := math.Sincos(u * k)
			sum += cos*real(pending) + sin*imag(pending)
			pending = 0
		}
	}
	for i := 0; ; i++ {
		if i == len(c.panels) && !c.done {
			l.addSpan(c)
		}
		if i == len(c.panels) {
			flush(c.panels[i-1].to)
			err += c.panels[i-1].rest
			break
		}
		p := &c.panels[i]
		err += p.err
		abs += p.abs
		moment += p.to * p.abs
		theta := (k - p.slope) * (p.to - p.from) / 2
		if math.Abs(theta) <= seriesLimit {
			flush(p.from)
			sum += p.near(k, theta)
		} else {
			left, right := p.far(theta)
			pending += left
			flush(p.from)
			if p.smooth && math.Abs(theta) >= byParts {
				err += 4 * p.err
				break
			}
			pending = -right
		}
	}
	err += abs * (slack*(math.Abs(c.c)+l.step) + 2*epsilon*(math.Abs(c.scale)+math.Abs(c.c*k)))
	if k != 0 {
		err += slack * moment
	}
	size := math.Exp(c.scale-c.c*k) / math.Pi
	out := estimate{size * sum, size * err}
	if c.atom.value != 0 {
		out.add(math.Copysign(0.5, c.c-c.poles[0]), c.atom)
	}
	return out
}

// addSpan extends a contour, and decides whether that was the last span.
func (l *Law) addSpan(c *contour) {
	from, to := 0.0, 2*c.width
	if len(c.panels) > 0 {
		from = c.panels[len(c.panels)-1].to
		to = 4 * from
		if c.level > Fine {
			to = 2.5 * from
		}
	}
	first, before := len(c.panels), c.amplitude
	s := l.addPanels(c, from, to)
	c.spans++
	if first > 0 && !ball.Finite(c.abs) {
		// The transform has failed, so the span before is the last.
		c.panels = c.panels[:first]
		c.done = true
		return
	}
	last := &c.panels[len(c.panels)-1]
	last.smooth = s.resolved

	// Jumps of a fixed size bring f back, so its level is known only over a whole period.
	settled := true
	if grain := l.support.Grain; grain > 0 {
		settled = (to-from)*grain >= 2*math.Pi
		last.smooth = s.resolved && (last.to-last.from)*grain >= 2*math.Pi
		for _, p := range c.panels[first:] {
			c.amplitude = max(c.amplitude, 3*(p.abs+p.err)/(p.to-p.from))
		}
	}

	// If |f| goes on falling like u^-power, the rest is at most |f|·u/(power - 1). Should
	// it stop falling, what remains is due to atoms, and is at most a few times |f|·u.
	power := 0.0
	if from > 0 {
		power = math.Log(before/c.amplitude) / math.Log(to/from)
	}
	last.rest = 10 * c.amplitude * to
	if power >= 2 {
		last.rest /= 5
	}
	negligible := last.rest <= c.level.Tolerance()*c.abs || s.drowned
	exhausted := c.spans == maxSpans || c.evaluations >= l.evaluations && (!s.resolved || c.evaluations >= 2*l.evaluations)
	c.done = negligible && settled || exhausted || !ball.Finite(c.abs)
	if !settled {
		last.rest = max(last.rest, c.abs)
	}
}

// A sample is the integrand on the nodes of a panel.
type sample struct {
	values     [nodes]complex128 // with the phase's slope taken out
	logs       [nodes]float64    // of their sizes
	slope      float64
	endSlope   float64
	abs, noise float64 // the integrals of |f| and of its error
	resolved   bool
	drowned    bool // the values at the end are no larger than their errors
}

// addPanels covers an interval with panels, halving them until each is resolved, and
// returns the sample of the last.
func (l *Law) addPanels(c *contour, from, to float64) *sample {
	half := (to - from) / 2
	s := l.sample(c, from, to)
	coefs := gauss().expand(&s.values)
	err := half * remainder(&coefs)
	if math.IsNaN(s.abs) {
		err = s.abs
	}
	if l.support.Grain > 0 {
		err = max(err, 2*half*c.hiddenPeak(s, from))
	}
	allowed := c.level.Tolerance() * (c.abs + s.abs)
	s.resolved = err <= max(allowed, 16*s.noise)
	if !s.resolved && ball.Finite(err) && c.evaluations < l.evaluations && half > 1e-9*max(from, c.width) {
		l.addPanels(c, from, from+half)
		return l.addPanels(c, from+half, to)
	}
	p := panel{from: from, to: to, slope: s.slope, err: err + 2*s.noise, abs: s.abs}
	p.settle(coefs[:], allowed/8)
	c.panels = append(c.panels, p)
	c.abs += s.abs
	c.slope = s.endSlope
	c.amplitude = 0
	for _, v := range s.values[nodes-4:] {
		c.amplitude = max(c.amplitude, norm(v))
	}
	if s.drowned {
		c.amplitude *= 2
	}
	return s
}

// sample evaluates the integrand on an interval.
func (l *Law) sample(c *contour, from, to float64) *sample {
	r, s := gauss(), new(sample)
	mid, half := (from+to)/2, (to-from)/2
	// Where the integrand has become small, it needs fewer digits.
	tolerance := c.level.Tolerance()
	if from > 0 && c.amplitude > 0 && l.support.Grain == 0 && c.atom.value == 0 {
		tolerance = min(max(tolerance, tolerance*c.abs/(8*c.amplitude*half)), 1e-4)
	}

	// The phase is followed from node to node, each time on the branch that is nearest
	// to a straight continuation.
	var values [nodes]Value
	var phases [nodes]float64
	s.endSlope = c.slope
	for j, x := range r.x {
		values[j] = l.transform.At(complex(c.c, mid+half*x), tolerance)
		c.evaluations += max(values[j].Effort, 1)
		if math.IsNaN(values[j].Error) {
			s.abs = math.NaN()
			return s
		}
		if j > 0 {
			gap := half * (x - r.x[j-1])
			turn := imag(values[j].Log) - imag(values[j-1].Log)
			turn -= 2 * math.Pi * math.RoundToEven((turn-s.endSlope*gap)/(2*math.Pi))
			phases[j] = phases[j-1] + turn
			s.endSlope = turn / gap
		}
	}
	s.slope = (phases[nodes-5] - phases[4]) / (half * (r.x[nodes-5] - r.x[4]))
	if !ball.Finite(s.slope) || c.atom.value != 0 {
		s.slope, s.endSlope = 0, 0
	}

	s.drowned = true
	for j, x := range r.x {
		value, noise := values[j].over(complex(c.log, s.slope*half*x))
		if c.atom.value != 0 {
			value -= complex(c.atom.value*math.Exp(-c.log), 0)
			noise += c.atom.err * math.Exp(-c.log)
		}
		factor := c.kernelAt(mid + half*x)
		s.values[j] = value * factor
		s.logs[j] = real(values[j].Log) - c.log
		s.abs += half * r.w[j] * norm(s.values[j])
		s.noise += half * r.w[j] * noise * norm(factor)
		if j >= nodes-4 && norm(value) > 2*noise {
			s.drowned = false
		}
	}
	return s
}

// kernelAt returns Π |c - pole|/(c + iu - pole).
func (c *contour) kernelAt(u float64) complex128 {
	product := complex(1, 0)
	for _, pole := range c.poles {
		distance := c.c - pole
		t := u / distance
		product *= scaled(math.Copysign(1/(1+t*t), distance), complex(1, -t))
	}
	return product
}

// hiddenPeak bounds |f| if a peak may hide between the nodes of a sample, and is
// otherwise 0. However narrow a peak is, the logarithm curves toward it from afar.
func (c *contour) hiddenPeak(s *sample, from float64) float64 {
	x := &gauss().x
	seen, ceiling := max(s.logs[0], s.logs[nodes-1]), math.Inf(-1)
	for j := 1; j < nodes-1; j++ {
		left, right := x[j]-x[j-1], x[j+1]-x[j]
		bend := (s.logs[j]-s.logs[j-1])/left - (s.logs[j+1]-s.logs[j])/right
		seen = max(seen, s.logs[j])
		ceiling = max(ceiling, max(s.logs[j-1], s.logs[j], s.logs[j+1])+math.Abs(bend)*max(left, right)/2)
	}
	if ceiling < seen+1 {
		return 0
	}
	return math.Exp(min(ceiling, 0)) * cmplx.Abs(c.kernelAt(from))
}
