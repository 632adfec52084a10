package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// A Law is a density that is smooth and positive between two ends, which may be infinite.
type Law struct {
	Lower, Upper float64
	// Centre and Width say roughly where the mass lies.
	Centre, Width float64
	// Breaks ascend inside the range, and cut it into parts on which the density is easy
	// to follow. Toward an infinite end the outermost has the sign of that end.
	Breaks []float64
	// LogDensity returns the logarithm of the density, and its rounding error.
	LogDensity func(x float64) (log, err float64)
	// Ends are the lower and the upper end.
	Ends [2]End
}

// An End describes a density in a variable t that grows toward an end of its range. That
// is |x| for an infinite end, and for a finite one the reciprocal of the distance.
type End struct {
	// LogWeight is like LogDensity for the density of log t.
	LogWeight func(logT float64) (log, err float64)
	// Tail is the order of that density, up to a constant factor.
	Tail growth.Order
}

// normalReach is where the standard normal density has left the range of float64.
const normalReach = 40

// Normal returns the standard normal law.
func Normal() *Law {
	logPeak := -math.Log(2*math.Pi) / 2
	logDensity := func(x float64) (log, err float64) {
		log = logPeak - x*x/2
		return log, -4 * ball.Unit * log
	}
	end := End{
		LogWeight: func(logT float64) (log, err float64) {
			log, err = logDensity(math.Exp(logT))
			return log + logT, err * (1 + logT)
		},
		Tail: growth.Order{Degree: 1, Rate: -0.5, Power: 2},
	}
	return &Law{
		Lower: math.Inf(-1), Upper: math.Inf(1), Width: 1,
		Breaks:     []float64{-normalReach, -12, -6, 0, 6, 12, normalReach},
		LogDensity: logDensity,
		Ends:       [2]End{end, end},
	}
}

// normal reports whether the law is that of [Normal].
func (l *Law) normal() bool { return l.Ends[0].Tail.Power == 2 && math.IsInf(l.Lower, 0) }

// central returns the range between the outermost breaks.
func (l *Law) central() growth.Range {
	return growth.Range{Lo: l.Breaks[0], Hi: l.Breaks[len(l.Breaks)-1]}
}

// inside returns the range without its ends.
func (l *Law) inside() growth.Range {
	r := growth.Range{Lo: l.Lower, Hi: l.Upper}
	if r.Lo == 0 {
		r.Lo = growth.Tiny
	}
	return r
}

// searched returns the range in which kinks and poles are looked for.
func (l *Law) searched() growth.Range {
	far := 0x1p50 * max(l.Width, math.Abs(l.Centre))
	r := l.inside()
	return growth.Range{Lo: max(math.Nextafter(r.Lo, r.Hi), -far), Hi: min(math.Nextafter(r.Hi, r.Lo), far)}
}

// oddShare is near one half, but avoids the round numbers at which payoffs have kinks.
const oddShare = 0.4871393

// typical returns a point well inside an interval, and as near the centre as may be.
func (l *Law) typical(lo, hi float64) float64 {
	margin := func(end float64) float64 {
		if math.IsInf(end, 0) {
			return 0
		}
		return oddShare * min(hi-lo, l.Width+1e-6*math.Abs(end))
	}
	return min(max(l.Centre+oddShare*l.Width, lo+margin(lo)), hi-margin(hi))
}

// split returns a point that halves an interval, or its orders of magnitude if they are many.
func (l *Law) split(lo, hi float64) float64 {
	centre := l.Centre + (0.5-oddShare)*l.Width
	switch {
	case lo < centre && centre < hi && hi-lo > 4*l.Width:
		return centre
	case lo >= centre && hi-centre > 64*(lo-centre+l.Width):
		return centre + math.Sqrt(hi-centre)*math.Sqrt(lo-centre+l.Width)
	case hi <= centre && centre-lo > 64*(centre-hi+l.Width):
		return centre - math.Sqrt(centre-lo)*math.Sqrt(centre-hi+l.Width)
	case lo > 0 && hi > 0x1p30*lo:
		return math.Sqrt(lo) * math.Sqrt(hi)
	}
	return lo + oddShare*(hi-lo)
}
