package montecarlo

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/parallel"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// NewQuasiSolver returns the solver that averages over scrambled Sobol points, with as
// many points and steps as the goal needs. The seed names the scramblings.
func NewQuasiSolver(seed uint64) sde.Solver { return quasiSolver{stream(seed)} }

type quasiSolver struct{ seed stream }

// Features implements [sde.Solver].
func (quasiSolver) Features() sde.Features { return features }

func (quasiSolver) Cost(_ context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	if !finite(lastOf(e.Dates)) {
		return 0, errStationary
	}
	if e.Exercise != nil {
		return exerciseSeconds(e, goal.Tolerance), nil
	}
	seconds, power := quasiEffort(e)
	return 0.005 + seconds*math.Pow(1e-4/goal.Tolerance, power), nil
}

// Sum takes a simulation that fails for a method that is unsuited, so that another may try.
func (q quasiSolver) Sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	r, err := q.sum(ctx, terms, goal)
	if err != nil {
		return r, cmp.Or(ctx.Err(), error(sde.Unsuited(err.Error())))
	}
	return r, nil
}

func (q quasiSolver) sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	if terms[0].Exercise != nil {
		return exerciseToGoal(ctx, terms, goal, q.seed)
	}
	f, err := newIntegrand(ctx, terms)
	if err != nil {
		return sde.Result{}, err
	}
	s := newSurvey(f)
	designs, err := s.designs(ctx)
	if err != nil {
		return sde.Result{}, err
	}
	r := &quasiRun{goal: goal, evaluators: make([]*evaluator, runtime.GOMAXPROCS(0)), spent: 1e-9 * lanes * s.work}
	ladders := make([]*ladder, len(designs))
	for k, d := range designs {
		ladders[k] = &ladder{integrand: f, design: d, scrambling: q.seed.branch(k)}
	}
	l, err := r.race(ctx, ladders)
	if err == nil {
		err = r.refine(ctx, l)
	}
	if err != nil {
		return sde.Result{}, err
	}
	progress.Report(ctx, task, 1)
	return l.result(l.verdict()), nil
}

// A quasiRun spends the budget of one sum.
type quasiRun struct {
	goal       sde.Goal
	spent      float64      // seconds
	evaluators []*evaluator // by goroutine, made on first use
}

const (
	// leastBatches are taken on a level if they are cheap, and mostBatches at most.
	leastBatches, mostBatches = 8, 1 << 22
	// raceShare of the budget may go on comparing designs.
	raceShare = 0.15
	// overdraft is how far the budget is stretched, as points come in powers of two.
	overdraft = 1.15
)

// extend takes a level, which may be the next new one, to a number of batches.
func (r *quasiRun) extend(ctx context.Context, l *ladder, level, batches int) error {
	if level == len(l.levels) {
		if err := l.integrand.reach(ctx, level); err != nil {
			return err
		}
		l.design.reach(l.layout, level)
		l.levels = append(l.levels, newTally(l.columns))
	}
	t := l.levels[level]
	count := batches - t.batches
	tasks := make([]*tally, min(max(count, 0), 128))
	// The draws of a batch can take much memory.
	workers := min(len(r.evaluators), len(tasks), max(1, 1<<18/(1+l.slot(l.draws, level))))
	err := parallel.Each(workers, len(tasks), func(worker, k int) error {
		if r.evaluators[worker] == nil {
			r.evaluators[worker] = newEvaluator(l.integrand)
		}
		tasks[k] = newTally(l.columns)
		for b := t.batches + k; b < batches; b += len(tasks) {
			if err := r.evaluators[worker].sample(ctx, l.design, level, newPoints(l.scrambling.branch(level), b), tasks[k]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, part := range tasks {
		t.add(part)
		r.spent += part.seconds
	}
	t.batches += max(count, 0)
	progress.Report(ctx, task, min(0.99, r.spent/(overdraft*r.goal.Seconds)))
	return nil
}

// race tries the ladders on their first levels, with more and more points, and returns
// the one that has the least error for its work.
func (r *quasiRun) race(ctx context.Context, ladders []*ladder) (*ladder, error) {
	for batches := 1; ; batches *= 4 {
		start := r.spent
		scores := map[*ladder]float64{}
		for k, l := range ladders {
			if batches == 1 && k > 0 && r.spent > r.goal.Seconds/2 {
				ladders = ladders[:k] // even one batch of each is too much
				break
			}
			for level := range min(2, l.leastLevels()) {
				if err := r.extend(ctx, l, level, batches); err != nil {
					return nil, err
				}
			}
			scores[l] = l.score()
		}
		best := slices.MinFunc(ladders, func(a, b *ladder) int { return cmp.Compare(scores[a], scores[b]) })
		// With few points, the scores say little of what many will do.
		behind := 2.0
		if batches < 16 {
			behind = 5
		}
		ladders = slices.DeleteFunc(ladders, func(l *ladder) bool { return scores[l] > behind*scores[best] })
		result := best.result(best.verdict())
		near := batches >= leastBatches && result.Error < 4*r.goal.Allowed(result)
		if len(ladders) == 1 || near || r.spent+4*(r.spent-start) > raceShare*r.goal.Seconds || batches > mostBatches/4 {
			return best, nil
		}
	}
}

// score returns the error times the root of the work, if that is shared well among the
// levels. It is infinite if the error rests on few points.
func (l *ladder) score() (score float64) {
	if l.levels[0].single.effectiveCount() < fewPaths/4 {
		return math.Inf(1)
	}
	v := l.verdict()
	for level, t := range l.levels {
		score += (v.noises[level] + v.unseens[level]) * math.Sqrt(t.seconds)
	}
	if l.cuts != nil && l.draws <= 64 {
		score /= 1.5 // in few dimensions, cuts gain as the points grow
	}
	return score
}

// refine adds points and levels, always where they do most for their work, until the
// goal is met or the budget is spent.
func (r *quasiRun) refine(ctx context.Context, l *ladder) error {
	if err := r.extend(ctx, l, l.leastLevels()-1, 1); err != nil {
		return err
	}
	for {
		level, batches := r.next(l)
		if level < 0 {
			return ctx.Err()
		}
		if err := r.extend(ctx, l, level, batches); err != nil {
			return err
		}
	}
}

// next returns the level to extend and its new number of batches, or -1 to stop.
func (r *quasiRun) next(l *ladder) (level, batches int) {
	left := overdraft*r.goal.Seconds - r.spent
	for level, t := range l.levels {
		if t.batches < leastBatches && t.seconds < left/16 && !l.isDeterministic() {
			return level, 2 * t.batches
		}
	}
	v := l.verdict()
	result := l.result(v)
	if r.goal.MetBy(result) && result.Warning == "" || l.isBlank() && l.levels[0].batches >= 1024 {
		return -1, 0
	}
	if top := l.levels[len(l.levels)-1]; !l.exact && l.hasRoom(l.parts[0].plans[0].grid, len(l.levels)) && 2*top.seconds < left {
		if v.clearBias > (v.noise+v.unseen)/3+v.rounding || v.diverges || l.isUnresolved() && 2*top.seconds < left/8 {
			return len(l.levels), max(1, top.batches/4)
		}
	}
	// Doubling the points takes off half of a level's unseen, and more of its variance.
	level = -1
	best := 0.0
	noise, unseen := floats.Norm(v.noises, 2), v.unseen
	for k, t := range l.levels {
		gain := 0.3*v.noises[k]*ratioOf(v.noises[k], noise) + 0.4*v.unseens[k]*ratioOf(v.unseens[k], unseen)
		if k == 0 && l.restsOnFew() {
			gain = math.Inf(1)
		}
		worthwhile := gain > v.error()/50 || gain > 0 && t.seconds < r.spent/50
		if t.seconds < left && t.batches < mostBatches && worthwhile && gain/t.seconds > best {
			level = k
			best = gain / t.seconds
		}
	}
	if level < 0 {
		return -1, 0
	}
	return level, 2 * l.levels[level].batches
}

// ratioOf returns part/whole, and 0 if both are.
func ratioOf(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}
