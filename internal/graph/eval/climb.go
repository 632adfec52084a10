package eval

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A tier runs a tape in one kind of number.
type tier interface {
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

// precision returns the bits of a rung of the ladder: float64, double-double,
// then 192, 256, 384, 512, 768 and so on.
func precision(rung int) int {
	if rung < 2 {
		return 53 << rung
	}
	return (192 + 64*(rung%2)) << (rung/2 - 1)
}

// topRung has 65536 bits.
const topRung = 19

// secondsPerOp estimates the time of a multiply-add on a rung, times the growth
// in the number of Taylor terms over float64. Only the order of magnitude matters.
func secondsPerOp(rung int) float64 {
	switch rung {
	case 0:
		return 1.5e-9
	case 1:
		return 1e-8
	}
	words := float64(precision(rung)) / 64
	return (1e-7 + 2e-9*math.Pow(words, 1.7)) * math.Pow(words, 0.7)
}

// scalarOpWork weighs a function such as exp against a multiply-add.
const scalarOpWork = 20

func (p *Point) tier(rung int) tier {
	for len(p.tiers) <= rung {
		p.tiers = append(p.tiers, nil)
	}
	if p.tiers[rung] == nil {
		switch rung {
		case 0:
			p.tiers[rung] = &machine[ball.F64]{ar: ball.Float64{}, point: p}
		case 1:
			p.tiers[rung] = &machine[ball.DD]{ar: ball.DoubleDouble{}, point: p}
		default:
			p.tiers[rung] = &machine[ball.Big]{ar: ball.Precision(precision(rung)), point: p}
		}
	}
	return p.tiers[rung]
}

// rungFor returns the lowest rung from the given one up that has the bits.
func rungFor(bits, from int) int {
	for from < topRung && precision(from) < bits {
		from++
	}
	return from
}

// climb evaluates a slot at rising precision until the goal is met, more
// precision stops helping, or the next rung would take too long.
func (p *Point) climb(ctx context.Context, s slot, goal dag.Goal) (enclosure, *fault) {
	rung, before := 0, notFinite
	if goal.Seconds == 0 && p.tape.code[s].natives == nil {
		rung = rungFor(goal.Bits+6, 0)
	}
	for {
		t := p.tier(rung)
		f := t.run(ctx, s, goal.Seconds/secondsPerOp(0))
		if f != nil && !f.undecided {
			return enclosure{}, f
		}
		accuracy := notFinite
		if f == nil {
			accuracy = t.accuracy(s, goal.Floor)
		}
		if accuracy >= goal.Bits {
			return enclosure{t, s}, nil
		}
		next := rung + 1
		if accuracy > 0 {
			next = rungFor(precision(rung)+goal.Bits-accuracy, next)
		} else if rung > 2 {
			next++
		}
		if next > topRung || p.limitedByNatives(s, rung, accuracy, before) {
			return p.settle(ctx, t, s, f)
		}
		work, patience := p.work(t, s)/termGrowth(rung), patience(goal, next, accuracy, f != nil)
		for next > rung && work*secondsPerOp(next) > patience {
			next--
		}
		if next == rung {
			return p.settle(ctx, t, s, f)
		}
		rung, before = next, accuracy
	}
}

// termGrowth is how many more multiply-adds a rung needs than float64.
func termGrowth(rung int) float64 { return math.Pow(float64(precision(rung))/53, 0.7) }

// patience returns the seconds that the next rung may take. A ball that still
// holds zero after hundreds of bits is most likely zero, which no precision shows.
func patience(goal dag.Goal, next, accuracy int, undecided bool) float64 {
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
func (p *Point) limitedByNatives(s slot, rung, accuracy, before int) bool {
	natives := p.tape.code[s].natives
	if natives == nil {
		return false
	}
	if rung > 0 {
		return accuracy <= before+1 && (accuracy != notFinite || rung > 1)
	}
	for _, native := range natives {
		if accuracy >= p.tiers[0].accuracy(native, 0)-3 && accuracy != notFinite {
			return true
		}
	}
	return false
}

// work returns the multiply-adds behind a slot, whether or not they were
// cached, so that decisions do not depend on what was evaluated earlier.
func (p *Point) work(t tier, root slot) (sum float64) {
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

// settle makes the best of the last rung.
func (p *Point) settle(ctx context.Context, t tier, s slot, f *fault) (enclosure, *fault) {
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
	tier tier
	slot slot
}

func (e enclosure) Approx(i int) (mid, rad float64) { return e.tier.approx(e.slot, i) }
func (e enclosure) Big(i int) (mid, rad *big.Float) { return e.tier.big(e.slot, i) }
