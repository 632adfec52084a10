package montecarlo

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// integrateLine sets s.line to an unbiased estimate of the mean of each column along the
// line through each point. The payoff is taken less its middle value. It returns the
// sum over the lines of what the errors of the roots may hide.
func (s *evaluator) integrateLine(ctx context.Context, d *design, k, level int) (doubt float64, err error) {
	s.counts.adopt(k, s.arrivals, s.jumpWeights)
	for i, c := range d.cuts {
		// A kink leaves a trace of the square of the error of its root.
		tolerance := 1e-3
		if c.gap || len(s.parts) > 1 {
			tolerance = 1e-8
		}
		if err := s.roots[i].find(ctx, s.tracer, c, k, level, d.centre, tolerance); err != nil {
			return 0, err
		}
	}
	ends := s.sortEnds(len(d.cuts))
	for _, column := range s.line {
		clear(column)
	}
	for _, shift := range slices.Compact([]float64{0, d.centre}) {
		for piece := range len(ends) - 1 {
			s.samplePiece(d, shift, ends[piece], ends[piece+1])
			if err := s.addSample(ctx, d, k, level); err != nil {
				return 0, err
			}
			doubt += s.doubtOf(d, s.results[0])
		}
	}
	floats.AddConst(-1, s.line[len(s.results)])
	return doubt, nil
}

// addSample adds the weighted columns at the points s.at to s.line.
func (s *evaluator) addSample(ctx context.Context, d *design, k, level int) error {
	if err := s.trace(ctx, k, level, s.at); err != nil {
		return err
	}
	s.evaluate(k, s.parts[k].payoff, s.results)
	y := s.results[0]
	if p := slices.IndexFunc(y, func(y float64) bool { return !finite(y) }); p >= 0 {
		return fmt.Errorf("the payoff is %g on a simulated path", y[p])
	}
	floats.AddConst(-d.middle, y)
	for j, result := range s.results {
		multiply(s.spare, result, s.weights)
		floats.Add(s.line[j], s.spare)
	}
	floats.Add(s.line[len(s.results)], s.weights)
	return nil
}

// doubtOf returns the sum over the lines of a payoff times the chance to fall between
// a cut and the true root of its gap.
func (s *evaluator) doubtOf(d *design, y []float64) (doubt float64) {
	for i, c := range d.cuts {
		if !c.gap {
			continue
		}
		r := &s.roots[i]
		multiply(s.spare, r.at[:], r.at[:])
		affine(s.spare, s.spare, -0.5, 0)
		exponentiate(s.spare, s.spare)
		for p, density := range s.spare {
			doubt += density * r.doubt[p] * math.Abs(y[p]) * s.jumpWeights[p]
		}
	}
	return doubt
}

// sortEnds returns the ends of the pieces of each line, from -∞ to ∞.
func (s *evaluator) sortEnds(cuts int) [][]float64 {
	ends := s.ends[:cuts+2]
	fill(ends[0], math.Inf(-1))
	fill(ends[cuts+1], math.Inf(1))
	for i := range cuts {
		copy(ends[i+1], s.roots[i].at[:])
		for j := i; j > 0; j-- {
			for p, x := range ends[j] {
				ends[j][p] = min(x, ends[j+1][p])
				ends[j+1][p] = max(x, ends[j+1][p])
			}
		}
	}
	return ends
}

// samplePiece sets s.at to a point between the ends on each line, and s.weights to its
// weight. The first coordinate u is its quantile on the piece, under the normal law
// around the shift. If the design is tapered, the quantile is 3u² - 2u³, whose
// derivative vanishes at both ends.
//
// A design with a centre c samples each piece twice, around 0 and around c. A point t
// then counts with φ(t)/(φ(t) + φ(t - c)), which is at most 1, so the far tail is seen
// at little harm to the rest; see Veach and Guibas, "Optimally combining sampling
// techniques for Monte Carlo rendering" (1995).
func (s *evaluator) samplePiece(d *design, shift float64, from, to []float64) {
	copy(s.weights, s.jumpWeights)
	if s.draws == 0 {
		return
	}
	for p, u := range s.first {
		left, right := u, 1-u // the shares of the piece on either side of the point
		if d.tapered {
			s.weights[p] *= 6 * left * right
			left, right = left*left*(3-2*left), right*right*(3-2*right)
		}
		// Each tail is worked with on its own side, where it has all its digits.
		belowFrom, aboveFrom := tails(from[p] - shift)
		belowTo, aboveTo := tails(to[p] - shift)
		mass := belowTo - belowFrom
		if aboveFrom < belowTo {
			mass = aboveFrom - aboveTo
		}
		below, above := belowFrom+left*mass, aboveTo+right*mass
		s.at[p] = min(below, above)
		s.spare[p] = math.Copysign(1, above-below)
		s.weights[p] *= mass
	}
	normalQuantiles(s.at)
	multiply(s.at, s.at, s.spare)
	floats.AddConst(shift, s.at)
	if d.centre != 0 {
		affine(s.spare, s.at, d.centre, -d.centre*d.centre/2)
		exponentiate(s.spare, s.spare)
		floats.AddConst(1, s.spare)
		floats.Div(s.weights, s.spare)
	}
	s.work += callWork*float64(1+2*min(len(d.cuts), 1)) + 2*vectorWork*float64(len(s.line))
}
