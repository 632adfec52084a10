package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A line is the integral over the variable of one level, at the current outer variables.
type line struct {
	quad.Integrator
	pieces []quad.Piece
	// peak is the largest integral of the magnitude on any line of the level so far. A
	// line far below it needs no digits of its own.
	peak float64
}

// maxPanels is the most that one line is cut into.
const maxPanels = 3000

// along integrates over the variables from a level inward. The outer densities come in
// as the logarithm of a weight, since the payoff may make up for their underflow.
func (in *integral) along(level int, logWeight float64) (quad.Result, error) {
	if err := in.ctx.Err(); err != nil {
		return quad.Result{}, err
	}
	if err := in.layOut(level, logWeight); err != nil {
		return quad.Result{}, err
	}
	l := &in.lines[level]
	share := math.Ldexp(1, -2*level-1) // of the error, the rest of which is left to outer levels
	goal := quad.Goal{Relative: share * in.target.Relative, Absolute: share * in.target.Absolute, Panels: maxPanels}
	if level > 0 {
		goal.Absolute = (goal.Absolute + goal.Relative*l.peak) / float64(int(1)<<(3*level))
	}
	goal.Absolute += underflow
	if in.spent > in.budget {
		goal.Panels = 0
	}
	r, err := l.Sum(l.pieces, goal)
	l.peak = max(l.peak, r.Magnitude)
	if level == 1 && len(in.laws) > 2 {
		progress.Report(in.ctx, "quadrature", min(1, in.spent/in.budget))
	}
	return r, err
}

// layOut cuts a line into its pieces.
func (in *integral) layOut(level int, logWeight float64) error {
	law, s, l := in.laws[level], in.searches[level], &in.lines[level]
	innermost := level == len(in.laws)-1
	tame := in.tame(level)
	if _, err := s.find(in.deciders[level], !law.normal() || !tame && len(in.laws) == 1); err != nil {
		return err
	}
	if innermost {
		in.spread()
	} else {
		in.addCorners(level)
	}
	for _, x := range law.Breaks {
		s.cuts = append(s.cuts, cut{x: x})
	}
	s.tidy()
	s.bridgeGaps()

	l.pieces = l.pieces[:0]
	for i := range len(s.cuts) + 1 {
		lo, hi := cut{x: law.Lower, singular: true}, cut{x: law.Upper, singular: true}
		if i > 0 {
			lo = s.cuts[i-1]
		}
		if i < len(s.cuts) {
			hi = s.cuts[i]
		}
		if tame && math.IsInf(hi.x-lo.x, 0) {
			continue
		}
		if innermost && !in.bounded && !in.defined(lo.x, hi.x) {
			return errNoValue
		}
		in.addPieces(level, logWeight, lo, hi)
	}
	return nil
}

// bridgeGaps adds cuts on the way to those far beyond the bulk, so that no piece has all
// its mass in a sliver at one end.
func (s *search) bridgeGaps() {
	const ratio = 1024
	bulk, n := s.law.bulk(), len(s.cuts)
	for x := ratio * bulk.Hi; math.IsInf(s.law.Upper, 0) && x < 2*s.cuts[n-1].x; x *= ratio {
		s.cuts = append(s.cuts, cut{x: x})
	}
	for x := ratio * bulk.Lo; math.IsInf(s.law.Lower, 0) && x > 2*s.cuts[0].x; x *= ratio {
		s.cuts = append(s.cuts, cut{x: x})
	}
	if len(s.cuts) > n {
		s.tidy()
	}
}

// addPieces adds the pieces between two neighbouring cuts.
func (in *integral) addPieces(level int, logWeight float64, lo, hi cut) {
	l := &in.lines[level]
	toward := func(c cut, from float64) {
		l.pieces = append(l.pieces, quad.Piece{Hi: math.Inf(1), F: in.approach(level, logWeight, c, from).integrand})
	}
	switch {
	case lo.singular && hi.singular:
		mid := lo.x + (hi.x-lo.x)/2
		if math.IsInf(mid, 0) || math.IsNaN(mid) {
			mid = 2 * min(max(0, lo.x), hi.x) // twice the finite end, which has the sign of the other
		}
		toward(lo, mid)
		toward(hi, mid)
	case lo.singular:
		toward(lo, hi.x)
	case hi.singular:
		toward(hi, lo.x)
	default:
		bound, known := in.bound(level, logWeight, lo.x, hi.x)
		if !known || bound > 0 {
			l.pieces = append(l.pieces, quad.Piece{Lo: lo.x, Hi: hi.x, F: in.plain(level, logWeight, lo, hi), Bound: bound})
		}
	}
}

// bound returns a bound on the integral of the magnitude between two neighbouring cuts,
// where the density is so low that it may spare the rule.
func (in *integral) bound(level int, logWeight, lo, hi float64) (bound float64, known bool) {
	law := in.laws[level]
	atLo, _ := law.LogDensity(lo)
	atHi, _ := law.LogDensity(hi)
	logMass := max(atLo, atHi) + math.Log(hi-lo) + logWeight
	if !law.normal() || logMass > -12 {
		return 0, false
	}
	size := growth.Ranges(func(s sde.Step) growth.Range {
		switch {
		case s.K < level:
			return growth.Point(in.x[s.K])
		case s.K == level:
			return growth.Range{Lo: lo, Hi: hi}
		case in.tame(s.K):
			return in.laws[s.K].bulk()
		}
		return in.laws[s.K].inside()
	}).Of(in.Function).Size()
	if math.IsInf(size, 0) {
		return 0, false
	}
	return weigh(size, logMass), true
}

// plain returns the integrand between two cuts that are not singular.
func (in *integral) plain(level int, logWeight float64, lo, hi cut) quad.Integrand {
	law := in.laws[level]
	return func(x, values, noise []float64) error {
		last := len(x) - 1
		length := x[last] - x[0]
		var logs [quad.Points]float64
		for i := range x {
			x[i] = min(max(x[i], lo.x+2*lo.slack), hi.x-2*hi.slack)
			logs[i], noise[i] = law.LogDensity(x[i])
			logs[i] += logWeight
		}
		if level == len(in.laws)-1 {
			in.innermost(x, logs[:], values, noise)
		} else {
			for i := range x {
				// The inner lines are weighed as if they were as thick as the law is wide there.
				thickness := max(law.Width, math.Abs(x[i]-law.Centre))
				r, err := in.inner(level, x[i], logs[i]+math.Log(thickness))
				if err != nil {
					return err
				}
				values[i] = r.Value / thickness
				noise[i] = noise[i]*math.Abs(values[i]) + r.Error/thickness
			}
		}
		// A cut may be off by its slack, which moves that much of the integrand.
		moved := 0.0
		if x[0]-lo.x <= length/64+2*lo.slack {
			moved += lo.slack * math.Abs(values[0])
		}
		if hi.x-x[last] <= length/64+2*hi.slack {
			moved += hi.slack * math.Abs(values[last])
		}
		for i := range noise {
			noise[i] += moved / (length + growth.Tiny)
		}
		return nil
	}
}

// inner moves an outer variable, and integrates over those within.
func (in *integral) inner(level int, x, logWeight float64) (quad.Result, error) {
	in.move(level, x, in.Last())
	in.measure(level, ball.Unit*math.Abs(x), in.Last())
	return in.along(level+1, logWeight)
}

// innermost sets values to the payoff at x times exp(logs). It is given the errors of the
// logs in noise, and leaves those of the values there.
func (in *integral) innermost(x, logs, values, noise []float64) {
	in.spent++
	payoff := in.moveAll(x)
	largest := len(x) / 2
	for i, v := range payoff {
		var err float64
		if ball.Finite(v) {
			values[i] = weigh(v, logs[i])
		} else {
			values[i], err = in.weighted(x[i], logarithmOf(x[i]), logs[i])
			in.spent += 0.25
		}
		noise[i] = (noise[i]+ball.Unit*math.Abs(logs[i]))*math.Abs(values[i]) + err
	}
	for i := 1; i < len(x)-1; i++ {
		if math.Abs(values[i]) > math.Abs(values[largest]) {
			largest = i
		}
	}
	// The rounding of the program is measured where it matters most.
	if _, err := in.weighted(x[largest], logarithmOf(x[largest]), logs[largest]); ball.Finite(err) {
		for i := range noise {
			noise[i] += err
		}
	}
}
