package eval

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// Raising the precision
//
// Ball arithmetic carries a midpoint and a radius through every operation, so a
// result tells how many of its bits are right (van der Hoeven, "Ball arithmetic",
// 2009; Johansson, "Arb: efficient arbitrary-precision midpoint-radius interval
// arithmetic", 2017). No analysis of the graph is then needed: evaluate, look at the
// radius, and evaluate again with more bits if it is too wide. That is Ziv's strategy
// ("Fast evaluation of elementary mathematical functions with correctly rounded last
// bit", 1991), for a whole graph.
//
// The bits that cancellation loses hardly depend on the precision. So if p bits gave
// a right ones and g are wanted, p + g - a will do, and the levels between are skipped.
// If none is right, the loss is unknown and the precision grows geometrically, which
// keeps the total cost within a small multiple of the last pass. The same holds for a
// sign that a division, a root or a check needs and a ball around zero does not give.
//
// The loop must end without success in three cases. The value may be zero, which no
// ball shows. The radius may come from a native, whose error more bits do not shrink.
// Or the next level may cost too much, or not fit in memory. Costs are counts of operations
// and not readings of a clock, so a result is the same on every machine that has the memory.
// The last ball is then returned as it is, wide but true, with undecided signs taken as zero.

// A runner runs a tape in one kind of number.
type runner interface {
	// run evaluates a slot. A positive limit bounds the multiply-adds of a flow.
	run(ctx context.Context, s slot, limit float64) *fault
	// settle evaluates a slot again, taking undecided signs as zero.
	settle(ctx context.Context, s slot) *fault
	forget(changed inputSet)
	has(s slot) bool

	// The rest concern a slot that has been evaluated.
	accuracy(s slot, floor float64) int
	sign(s slot) (sign int, known bool)
	approx(s slot, i int) (mid, rad float64)
	big(s slot, i int) (mid, rad *big.Float)
	work(s slot) float64
}

// notFinite is the accuracy of a ball that overflowed or left a domain.
const notFinite = math.MinInt32

// precision returns the bits of a level: float64, double-double,
// then 192, 256, 384, 512, 768 and so on.
func precision(level int) int {
	if level < 2 {
		return 53 << level
	}
	return (192 + 64*(level%2)) << (level/2 - 1)
}

// topLevel has 65536 bits.
const topLevel = 19

// secondsPerOp estimates the time of a multiply-add at a level, times the growth
// in the number of Taylor terms over float64. Only the order of magnitude matters.
func secondsPerOp(level int) float64 {
	switch level {
	case 0:
		return 1.5e-9
	case 1:
		return 1e-8
	}
	words := float64(precision(level)) / 64
	return (1e-7 + 2e-9*math.Pow(words, 1.7)) * math.Pow(words, 0.7)
}

// scalarOpWork weighs a function such as exp against a multiply-add.
const scalarOpWork = 20

func (p *Point) runner(level int) runner {
	for len(p.runners) <= level {
		p.runners = append(p.runners, nil)
	}
	if p.runners[level] == nil {
		switch level {
		case 0:
			p.runners[level] = &machine[ball.F64]{ar: ball.Float64{}, point: p}
		case 1:
			p.runners[level] = &machine[ball.DD]{ar: ball.DoubleDouble{}, point: p}
		default:
			p.runners[level] = &machine[ball.Big]{ar: ball.Precision(precision(level)), point: p}
		}
	}
	return p.runners[level]
}

// levelFor returns the lowest level from the given one up that has the bits.
func levelFor(bits, from int) int {
	for from < topLevel && precision(from) < bits {
		from++
	}
	return from
}

// refine evaluates a slot at rising precision until the goal is met, more
// precision stops helping, or the next level would take too long.
func (p *Point) refine(ctx context.Context, s slot, goal dag.Goal) (enclosure, *fault) {
	level, before, radiusBefore := 0, notFinite, 0.0
	var last runner // that has given a ball with some right bits
	if goal.Seconds == 0 && p.tape.code[s].natives == nil {
		level = levelFor(goal.Bits+6, 0)
	}
	for {
		t := p.runner(level)
		f := t.run(ctx, s, goal.Seconds/secondsPerOp(0))
		if f != nil && !f.undecided {
			if _, full := errors.AsType[*limit.MemoryError](f.err); full && last != nil {
				return enclosure{last, s}, nil
			}
			return enclosure{}, f
		}
		accuracy := notFinite
		if f == nil {
			accuracy = t.accuracy(s, goal.Floor)
		}
		if accuracy >= goal.Bits {
			return enclosure{t, s}, nil
		}
		next := level + 1
		if accuracy > 0 {
			last = t
			next = levelFor(precision(level)+goal.Bits-accuracy, next)
		} else if level > 2 {
			next++
		}
		// A ball around zero has no more right bits for being narrower.
		radius := 0.0
		if f == nil && accuracy < 2 && !p.tape.code[s].IsVector() {
			_, radius = t.approx(s, 0)
		}
		narrowing := 0 < radius && radius < radiusBefore/256
		if next > topLevel || !narrowing && p.limitedByNatives(s, level, accuracy, before) {
			return p.settle(ctx, t, s, f)
		}
		work := p.work(t, s) / termGrowth(level)
		allowed := allowedSeconds(goal, next, accuracy, f != nil)
		for next > level && work*secondsPerOp(next) > allowed {
			next--
		}
		if next == level {
			return p.settle(ctx, t, s, f)
		}
		level, before, radiusBefore = next, accuracy, radius
	}
}

// termGrowth is how many more multiply-adds a level needs than float64.
func termGrowth(level int) float64 { return math.Pow(float64(precision(level))/53, 0.7) }

// allowedSeconds returns the seconds that the next level may take. A ball that still
// holds zero after hundreds of bits is most likely zero, which no precision shows.
func allowedSeconds(goal dag.Goal, next, accuracy int, undecided bool) float64 {
	switch {
	case goal.Seconds > 0:
		return goal.Seconds
	case accuracy > 0:
		return 3600
	case precision(next) <= 256:
		return 60
	case accuracy == notFinite && !undecided:
		return 10
	}
	return 0.25
}

// limitedByNatives reports whether a result's radius comes from the estimates
// in it, so that rounding less would not help.
func (p *Point) limitedByNatives(s slot, level, accuracy, before int) bool {
	natives := p.tape.code[s].natives
	if natives == nil {
		return false
	}
	if level > 0 {
		return accuracy <= before+1 && (accuracy != notFinite || level > 1)
	}
	for _, native := range natives {
		if accuracy >= p.runners[0].accuracy(native, 0)-3 && accuracy != notFinite {
			return true
		}
	}
	return false
}

// work returns the multiply-adds behind a slot, whether or not they were
// cached, so that decisions do not depend on what was evaluated earlier.
func (p *Point) work(t runner, root slot) (sum float64) {
	needed := make([]bool, root+1)
	needed[root] = true
	for s := root; s >= 0; s-- {
		if needed[s] {
			sum += t.work(s)
			for _, a := range p.tape.code[s].args {
				needed[a] = true
			}
		}
	}
	return sum
}

// settle makes the best of the last level.
func (p *Point) settle(ctx context.Context, t runner, s slot, f *fault) (enclosure, *fault) {
	if f != nil {
		f = t.settle(ctx, s)
	}
	if f == nil && t.accuracy(s, 0) == notFinite {
		f = &fault{at: s, err: errors.New("the result is over the limit of the numbers that can be represented")}
	}
	return enclosure{t, s}, f
}

// An enclosure is the value of a slot. It implements [dag.Enclosure].
type enclosure struct {
	runner runner
	slot   slot
}

func (e enclosure) Approx(i int) (mid, rad float64) { return e.runner.approx(e.slot, i) }
func (e enclosure) Big(i int) (mid, rad *big.Float) { return e.runner.big(e.slot, i) }
