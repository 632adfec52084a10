package inversion

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A contour is the integrand f(u) = (M(c+iu) - atom)/Π (c + iu - pole) on u ≥ 0, in
// panels. It grows by spans, each some times as far out as the one before, as far as
// any kink has needed it. It is scaled so that f(0) is about 1.
type contour struct {
	*line
	poles []float64
	level Level
	atom  estimate // a mass at 0 that is taken out
	scale float64  // the logarithm of what f has been divided by

	spans       []span
	abs         float64 // the integral of |f| so far
	slope       float64 // of the phase of f, at the end so far
	amplitude   float64 // likewise a bound on |f|
	evaluations float64
	done        bool
	exhausted   bool // it is done only because more would cost too much
}

// A span is a stretch of a contour, at whose end the integral may stop. There are three
// ways to judge what then is missing.
type span struct {
	panels []panel
	// rest bounds the integral beyond the span, whatever the kink.
	rest float64
	// If the last panel is smooth, f has one frequency there and is taken to keep it. For
	// a kink far from that frequency, integration by parts out to infinity gives the
	// same terms as for the panel, without those of its far end.
	smooth bool
	// If f has several frequencies, the law has singular points apart, and the span takes
	// many panels. Then windowed has them times a window that falls smoothly from 1 to 0. To
	// stop with those is to blur the payoff, which changes nothing unless the kink is
	// within about 1/u of such a point. The change from one span to the next tells, and
	// for an atom at the kink itself, its imaginary part does. An unsmoothed law has these for
	// its short spans too, but only to be compared with.
	windowed []panel

	seconds float64 // that it took
	charged int     // the latest payoff to which they have been charged
}

const (
	maxSpans     = 130
	byParts      = 80 // the least θ at which a smooth panel ends the integral
	manyPanels   = 12
	panelSeconds = 1e-7
)

// contour returns the contour on a line for the first few poles of its kernel.
func (l *Law) contour(r *line, poles []float64, level Level, atom estimate) *contour {
	for _, c := range r.contours {
		if len(c.poles) == len(poles) && c.level == level && c.atom == atom {
			return c
		}
	}
	c := &contour{line: r, poles: poles, level: level, atom: atom, scale: r.log, amplitude: 1}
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
	best := estimate{err: math.Inf(1)}
	offer := func(t *tally, sum complex128, rest float64) {
		err := t.err + rest + t.abs*(slack*(math.Abs(c.c)+l.step)+2*ball.Unit*(math.Abs(c.scale)+math.Abs(c.c*k)))
		if k != 0 {
			err += slack * t.moment
		}
		if err < best.err {
			best = estimate{real(sum), err}
		}
	}
	var t tally
	blurred, change := cmplx.Inf(), math.Inf(1)
	for i := 0; i < len(c.spans) || l.addSpan(c); i++ {
		s := &c.spans[i]
		l.spent += panelSeconds * float64(len(s.panels)+len(s.windowed))
		if s.charged != l.payoffs {
			s.charged = l.payoffs
			l.spent += s.seconds
		}
		if s.windowed != nil {
			windowed := t
			windowed.add(s.windowed, k)
			sum := windowed.total(k)
			rest := 8*cplx.Norm(sum-blurred) + change/64
			if len(s.panels) >= manyPanels {
				offer(&windowed, sum, rest)
				if rest <= windowed.err+c.level.Tolerance()*windowed.abs {
					break
				}
			}
			blurred, change = sum, cplx.Norm(sum-blurred)
		}
		t.add(s.panels, k)
		if last := &s.panels[len(s.panels)-1]; s.smooth && math.Abs(last.frequency(k)) >= byParts {
			offer(&t, t.sum, 4*last.err)
			break
		}
		if i+1 == len(c.spans) && !l.addSpan(c) {
			offer(&t, t.total(k), s.rest)
			l.exhausted = l.exhausted || c.exhausted && best.err > 100*c.level.Tolerance()*t.abs
		}
	}
	size := math.Exp(c.scale-c.c*k) / math.Pi
	out := estimate{size * best.value, size * best.err}
	if c.atom.value != 0 {
		out.add(math.Copysign(0.5, c.c-c.poles[0]), c.atom)
	}
	return out
}

// addSpan extends a contour, unless it is done or the transform fails.
func (l *Law) addSpan(c *contour) bool {
	if c.done {
		return false
	}
	from, to := 0.0, 2*c.width
	if n := len(c.spans); n > 0 {
		panels := c.spans[n-1].panels
		from = panels[len(panels)-1].to
		to = 4 * from
		if c.level > Fine || len(panels) >= manyPanels {
			to = 2.5 * from
		}
	}
	var s span
	before, spent := c.amplitude, c.evaluations
	samples := l.cover(c, &s, from, to, nil)
	if !ball.Finite(c.abs) {
		c.done = true
		return false
	}
	last := samples[len(samples)-1]
	s.smooth = last.resolved
	settled, noisy := true, last.noisy
	if grain := l.support.Grain; grain > 0 {
		// Jumps of a fixed size bring f back, so its level is known only over a whole period.
		settled = (to-from)*grain >= 2*math.Pi
		s.smooth = last.resolved && (last.to-last.from)*grain >= 2*math.Pi
		for i, p := range s.panels {
			c.amplitude = max(c.amplitude, 3*(p.abs+p.err)/(p.to-p.from))
			noisy = noisy && samples[i].noisy
		}
	}
	if settled && (len(samples) >= manyPanels || l.support.Unsmoothed) {
		s.windowed = applyWindow(samples, s.panels)
	}

	// If |f| goes on falling like 1/u² or faster, the rest is at most |f|·u. Should it fall
	// more slowly, what remains is due to atoms, and is at most a few times that.
	s.rest = 10 * c.amplitude * to
	if from > 0 && c.amplitude*to*to <= before*from*from {
		s.rest /= 5
	}
	negligible := s.rest <= c.level.Tolerance()*c.abs || noisy
	if !settled {
		s.rest = max(s.rest, 10*c.abs)
	}
	s.seconds = (c.evaluations - spent) * l.seconds
	c.spans = append(c.spans, s)
	next := (c.evaluations - spent) * min(float64(len(samples)), 2.5) // what another would cost
	c.done = negligible && settled || len(c.spans) == maxSpans
	c.exhausted = !c.done && c.evaluations+next > l.evaluations
	c.done = c.done || c.exhausted
	return true
}

// cover adds panels for an interval to a span, halving them until each is resolved. It
// appends their samples to a list.
func (l *Law) cover(c *contour, into *span, from, to float64, samples []*sample) []*sample {
	half := (to - from) / 2
	s := l.sample(c, from, to)
	coefs := gauss().expand(&s.values)
	err := half * remainder(&coefs)
	if l.support.Grain > 0 {
		err = max(err, 2*half*c.hiddenPeak(s))
	}
	allowed := c.level.Tolerance() * (c.abs + s.abs)
	s.resolved = err <= max(allowed, 16*s.noise+128*ball.Unit*s.abs)
	if !s.resolved && ball.Finite(allowed) && c.evaluations < 1.5*l.evaluations && half > 1e-9*max(from, c.width) {
		samples = l.cover(c, into, from, from+half, samples)
		if !ball.Finite(c.abs) {
			return samples
		}
		return l.cover(c, into, from+half, to, samples)
	}
	p := panel{from: from, to: to, slope: s.slope, err: err + 2*s.noise, abs: s.abs}
	p.settle(coefs[:], allowed/8)
	into.panels = append(into.panels, p)
	c.abs += s.abs
	c.slope = s.endSlope
	c.amplitude = 0
	for _, v := range s.values[nodes-4:] {
		c.amplitude = max(c.amplitude, cplx.Norm(v))
	}
	if s.noisy {
		c.amplitude *= 2
	}
	return append(samples, s)
}

// applyWindow returns the panels of a span times a window, which is 1 at its start and 0 at its
// end to within rounding.
func applyWindow(samples []*sample, panels []panel) []panel {
	from, to := panels[0].from, panels[len(panels)-1].to
	windowed := slices.Clone(panels)
	for i, s := range samples {
		half := (s.to - s.from) / 2
		for j, x := range &gauss().x {
			share := (s.from + half*(1+x) - from) / (to - from)
			s.values[j] = cplx.Scale(math.Erfc(11.6*(share-0.5))/2, s.values[j])
		}
		coefs := gauss().expand(&s.values)
		windowed[i].err += half * remainder(&coefs)
		windowed[i].settle(coefs[:], 0)
	}
	return windowed
}
