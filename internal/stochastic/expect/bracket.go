package expect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A bracket finds a quantile between two thresholds. A threshold becomes an end only if
// its probability differs from the level by more than its error, so the quantile lies
// between the ends whenever those errors hold. Nothing else is assumed of the law.
//
// The next threshold comes from the secant through the last two, on the scale of normal
// quantiles, where most laws are nearly straight. If that has not halved the distance
// from the level, as at an atom, the bracket is bisected instead. When a probability
// cannot be told from the level, thresholds move out on either side until theirs can. On
// a stretch without mass that takes them to its ends.
//
// Far from the quantile a rough probability decides as well as a precise one, which spares
// a slow method most of its work.
type bracket struct {
	*law
	at                dag.Point
	extent            extent
	tail              tail
	level, levelError float64

	lower, upper bound
	first        dag.Estimate // the first probability that had digits, whose method serves the rest
	finest       float64      // the least error that is worth asking for
	last, before sample       // the latest that had digits
	miss         float64      // the least distance from the level so far
	strides      int          // how often the search has moved toward an infinite end or toward 0
	triedLeast   bool
}

// A bound is an end of a bracket, with any doubt about the probability that made it one.
type bound struct {
	x       float64
	warning string
}

// A sample is a threshold with the normal quantile of its probability.
type sample struct {
	x, score float64
	ok       bool
}

// maxProbes bounds the rounds of a search. An atom takes about 40.
const maxProbes = 200

func (b *bracket) run(ctx context.Context) (dag.Estimate, error) {
	if b.level < 1e-290 {
		return dag.Estimate{}, errors.New("the probability of this quantile is too near 0 or 1 for float64")
	}
	b.lower.x, b.upper.x = b.extent.Lo, b.extent.Hi
	b.miss = math.Inf(1)
	b.finest = b.tolerance * b.level
	x := b.inside(b.extent.centre + b.score(b.level)*b.extent.spread)
	for range maxProbes {
		if b.upper.x-b.lower.x <= b.resolution(x) {
			return b.result(shortest(b.lower.x-b.tieSlack(), b.upper.x+b.tieSlack())), nil
		}
		miss := b.miss
		side, p, err := b.decide(ctx, x)
		if err != nil {
			return p, err
		}
		next, width := b.secant(p.Error + b.levelError)
		width = max(width, b.resolution(x)/2)
		if side == 0 && !(math.Abs(next-x) <= width && b.lower.x <= next && next <= b.upper.x) {
			next = x
		}
		if math.Abs(next-x) <= width && (side == 0 || p.Error <= 2*b.finest) {
			closed, err := b.enclose(ctx, next, width, 1.5*p.Error)
			if closed || err != nil {
				return b.result(next), err
			}
		}
		if b.last.x != x || !b.progresses(miss) {
			b.tryLeastValue(ctx)
			next = math.NaN()
		}
		x = b.inside(next)
	}
	return dag.Estimate{}, errors.New("the search for this quantile does not settle")
}

// decide probes x roughly, and then precisely if that does not tell its side.
func (b *bracket) decide(ctx context.Context, x float64) (side float64, p dag.Estimate, err error) {
	side, p, err = b.probe(ctx, x, min(b.miss, b.level)/32)
	if err == nil && side == 0 && p.Error > 2*b.finest {
		side, p, err = b.probe(ctx, x, 0)
	}
	outer := [...]float64{lowerTail: b.lower.x, upperTail: b.upper.x}[b.tail]
	if err == nil && side == 0 && p.Error >= b.level && math.IsInf(outer, 0) {
		err = fmt.Errorf("this quantile lies too far in the tail: its probability is %.3g, and %s has an error of %.2g", b.level, p.Method, p.Error)
	}
	return side, p, err
}

// progresses reports whether the last sample has halved the distance from the level, which
// was miss, or that of the scores.
func (b *bracket) progresses(miss float64) bool {
	goal := b.score(b.level)
	return b.miss <= miss/2 || math.Abs(b.last.score-goal) <= math.Abs(b.before.score-goal)/2
}

// tryLeastValue probes the lower end of the range once, if the bracket still reaches it.
// An atom there may be the quantile, which bisection would only approach.
func (b *bracket) tryLeastValue(ctx context.Context) {
	if b.triedLeast || b.lower.x != b.extent.Lo || math.IsInf(b.lower.x, 0) {
		return
	}
	b.triedLeast = true
	_, _, _ = b.probe(ctx, b.lower.x, b.level/32) // if that fails, the bracket stays as it is
}

// score returns the normal quantile that has a probability in the tail.
func (b *bracket) score(p float64) float64 { return b.tail.sign() * mathext.NormalQuantile(p) }

// resolution returns the width below which a bracket near x is not worth narrowing.
func (b *bracket) resolution(x float64) float64 {
	return max(max(b.tolerance/1024, 64*ball.Unit)*math.Abs(x), b.tieSlack(), 1e-290)
}

// tieSlack covers what [Operator.shiftTies] adds to a threshold.
func (b *bracket) tieSlack() float64 {
	if !b.onLattice {
		return 0
	}
	return 0x1p-34 * (math.Abs(b.extent.centre) + b.extent.spread)
}

// probe finds the probability at x to about an error, and narrows the bracket if it can.
// The side is that of the quantile on which x lies, or 0 if that cannot be told.
func (b *bracket) probe(ctx context.Context, x, allowed float64) (side float64, p dag.Estimate, err error) {
	var want request
	if b.last.ok {
		want = within(b.first, max(allowed, b.finest))
	}
	p, err = b.law.at(ctx, b.at, b.tail, x, want)
	if err != nil && want.auxiliary && ctx.Err() == nil {
		p, err = b.law.at(ctx, b.at, b.tail, x, request{})
	}
	if err != nil {
		return 0, p, err
	}
	if !b.last.ok {
		b.first = p
	}
	if 2*p.Error < p.Value && p.Value+2*p.Error < 1 {
		if fellShort := !want.auxiliary || p.Error > want.absolute; fellShort && p.Value < 4*b.level {
			b.finest = max(b.finest, p.Error*min(1, b.level/p.Value))
		}
		if b.last.x != x {
			b.before = b.last
		}
		b.last = sample{x, b.score(p.Value), true}
	}
	excess, slack := b.tail.sign()*(p.Value-b.level), p.Error+b.levelError
	b.miss = min(b.miss, math.Abs(excess))
	switch {
	case excess >= slack:
		b.upper = bound{x, p.Warning}
		return 1, p, nil
	case excess < -slack:
		b.lower = bound{x, p.Warning}
		return -1, p, nil
	}
	return 0, p, nil
}

// enclose moves out from x on either side until the ends of the bracket are found. It
// reports false if the quantile turns out to lie elsewhere.
func (b *bracket) enclose(ctx context.Context, x, width, allowed float64) (bool, error) {
	for _, outward := range []float64{-1, 1} {
		for distance := width; b.lower.x < x+outward*distance && x+outward*distance < b.upper.x; distance *= 4 {
			side, _, err := b.probe(ctx, x+outward*distance, allowed)
			if side == -outward || err != nil {
				return false, err
			}
		}
	}
	return b.lower.x <= x && x <= b.upper.x && ball.Finite(b.upper.x-b.lower.x), nil
}

// result returns x as the quantile.
func (b *bracket) result(x float64) dag.Estimate {
	e := b.first
	e.Value = x
	e.Error = max(x-b.lower.x, b.upper.x-x) + 4*ball.Unit*math.Abs(x) + b.tieSlack()
	e.Warning = cmp.Or(b.lower.warning, b.upper.warning)
	if e.Error > 0.1*max(math.Abs(x), b.extent.spread) {
		e.Warning = fmt.Sprintf("the error is wide: from about %.3g to %.3g the probability cannot be told from that of the quantile", b.lower.x, b.upper.x)
	}
	return e
}
