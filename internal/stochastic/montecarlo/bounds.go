package montecarlo

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Let R(k) be the reward at date k, and M any martingale from 0. Stopping at a time τ earns
// R(τ) - M(τ) on average, so for every policy
//
//	E[R(τ) - M(τ)]  ≤  the value of the right  ≤  E[the largest R(k) - M(k)].
//
// Both bounds are attained, with no variance, by the best policy and the martingale part of
// the true value; see Rogers, "Monte Carlo valuation of American options", Mathematical Finance
// 12 (2002), and Haugh and Kogan, "Pricing American options: a duality approach", Operations
// Research 52 (2004). Here the step of M is the fitted value on the path, less its mean over
// branches from the date before (branch.go). That is a martingale however wrong the fit and
// however few the branches, so both bounds hold, and they are near each other if the fit is
// good. No branch goes further than one date, and the work is linear in the dates.

// The columns of a sample of bounds. The first three are what the policy earns if it may use
// all dates, every second one, and every fourth. Which those are differs from path to path, and the
// given dates are always among them.
const (
	lowerBound = iota
	lowerByHalves
	lowerByQuarters
	upperBound
	paidReward // to the policy
	paidFirst  // 1 if the policy stops at the first date
	boundColumns
)

// bound sets the columns for a batch of new paths. It leaves out exercise today.
func (w *walker) bound(ctx context.Context, columns [][]float64, random stream, branches int) error {
	var martingale, means [lanes]float64
	var stopped [upperBound][lanes]bool
	before := vectors(len(w.scheme.model.Factors))
	for i, f := range w.scheme.model.Factors {
		fill(before[i], f.Initial)
	}
	fill(columns[upperBound], math.Inf(-1))
	err := w.follow(ctx, random, plain, func(date int) error {
		if err := w.expect(ctx, means[:], date, before, random.branch(-2-date), branches); err != nil {
			return err
		}
		rewards, values := w.value(date, w.trunk.state)
		for p, reward := range rewards {
			martingale[p] += values[p] - means[p]
			// The best policy takes no reward that is not positive.
			if reward > 0 {
				columns[upperBound][p] = max(columns[upperBound][p], reward-martingale[p])
			}
			if !exercises(reward, values[p]) {
				continue
			}
			if !stopped[lowerBound][p] {
				columns[paidReward][p] = reward
			}
			if date == 0 {
				columns[paidFirst][p] = 1
			}
			for c := range stopped {
				if !stopped[c][p] && (w.given[date] || (date+p)%(1<<c) == 0) {
					stopped[c][p] = true
					columns[c][p] = reward - martingale[p]
				}
			}
		}
		for i, x := range w.trunk.state {
			copy(before[i], x)
		}
		return nil
	})
	for p, m := range martingale {
		columns[upperBound][p] = max(columns[upperBound][p], -m)
		for c := range stopped {
			if !stopped[c][p] {
				columns[c][p] = -m
			}
		}
	}
	return err
}

// stepChange adds to dst the weighted change in what a batch of paths earns when their steps
// are halved, and returns their mean earnings.
//
// The fine earnings are the mean of a path and its mirror image, as in [evaluator.sample]. Each
// is compared with the coarse path where the policy stops that, and again where it stops itself. The
// first understates the change and the second overstates it, about equally, and neither has the
// noise of paths that stop at different dates. Without a policy, the earnings are the mean of the
// rewards at all dates.
func (w *walker) stepChange(ctx context.Context, dst []float64, random stream, hasPolicy bool) (size float64, err error) {
	modes, dates := [...]mode{paired, halved, mirrored}, len(w.dates)
	for len(w.earned) < len(modes) {
		w.earned = append(w.earned, vectors(dates))
	}
	var stops [len(modes)][lanes]int // the date after that of exercise, or 0
	for g, m := range modes {
		err := w.follow(ctx, random, m, func(date int) error {
			rewards, values := w.value(date, w.trunk.state)
			clamp(w.earned[g][date], rewards, 0, math.Inf(1))
			for p, v := range values {
				if stops[g][p] == 0 && exercises(rewards[p], v) {
					stops[g][p] = date + 1
				}
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
	}
	for g := 1; g < len(modes); g++ {
		add := func(p, date int, share float64) {
			coarse := w.earned[0][date][p]
			dst[p] += w.weight * share * (w.earned[g][date][p] - coarse)
			size += share * coarse / lanes
		}
		for p := range dst {
			for date := 0; !hasPolicy && date < dates; date++ {
				add(p, date, 0.5/float64(dates))
			}
			for _, stop := range [...]int{stops[0][p], stops[g][p]} {
				if hasPolicy && stop > 0 {
					add(p, stop-1, 0.25)
				}
			}
		}
	}
	return size, nil
}

const warnSparseDates = "the simulated dates of exercise are too far apart for this reward, so the error is a rough guess"

// hasSparseDates reports whether so much of a right's value is lost by waiting for the first date, or by
// skipping every second one, that its dates say little of the times between them.
func (r *right) hasSparseDates(columns [][]float64) bool {
	const kept = 0.85
	earned := mean(columns[lowerBound])
	return earned < kept*r.today || mean(columns[lowerByHalves]) < kept*earned
}

// An interval has the two bounds on the value of a right on each path.
type interval struct{ lower, upper []float64 }

// intervalOf returns the bounds of a right, given a sample of the columns.
//
// An American right is worth more than that with n dates. If the difference falls by the ratio ρ
// when the dates are doubled, it is 1/(ρ - 1) of the gain from n/2 dates to n. The ratio is 2 if
// exercise is at a smooth place of the reward, and √2 at a kink or a gap. It is judged from the
// gains of the policy. These overstate the true ones, as the policy is not the best for fewer dates.
// But they miss the time before the first date, which counts if today's state is within a step of
// the boundary. The margin is then up to twice as wide.
func (r *right) intervalOf(columns [][]float64, anytime bool) interval {
	const leastRatio = 1.33 // √2 is approached from below
	in := interval{columns[lowerBound], columns[upperBound]}
	if anytime {
		last, earlier := columns[lowerByHalves], columns[lowerByQuarters]
		floats.SubTo(earlier, last, earlier)
		floats.SubTo(last, in.lower, last)
		nearness := min(4*mean(columns[paidFirst]), 1)
		if r.today > 0 && r.today >= mean(in.lower) {
			nearness = 1
		}
		margin := 1.2 * (1 + nearness)
		switch ratio := mean(earlier) / mean(last); {
		case mean(earlier) > 4*max(0, mean(last)):
			// The best date can be next to an equally good one, with a peak between them.
			floats.AddScaled(in.upper, margin/4, earlier)
		case mean(last) > 0:
			floats.AddScaled(in.upper, margin/(min(max(ratio, leastRatio), 2)-1), last)
		}
	}
	if r.today > 0 && r.today >= mean(in.lower) {
		fill(in.lower, r.today)
	}
	if r.today > 0 && r.today >= mean(in.upper)+noiseOf(in.upper) {
		fill(in.upper, r.today)
	}
	return in
}

// noiseOf returns three standard errors of the mean of a sample, as a score interval.
func noiseOf(x []float64) float64 {
	z, _, size := standardise(x)
	m := momentsOf(z)
	return size * scoreInterval(m.standardError(), m.dominantSize()/m.n)
}
