package sde

import "math"

// A Target is the error that one term of a sum should reach: a share of the mean of its
// payoff's magnitude, or an absolute one, whichever is larger.
type Target struct{ Relative, Absolute float64 }

// leastScale lets a value that has underflowed, or is zero, count as accurate.
const leastScale = 1e-270

// SumEach is [Solver.Sum] for a method that can reach rounding errors cheaply, and so
// need not make the errors of the terms cancel. It values each term by itself, and once
// more if the sum turns out to be small against them. A result's Scale must be the mean
// of the payoff's magnitude.
func SumEach(terms []Weighted, goal Goal, value func(term int, target Target) (Result, error)) (Result, error) {
	weights := 0.0
	for _, t := range terms {
		weights += math.Abs(t.Weight)
	}
	cancelled := 1.0 // the share of the terms that is expected to be left in the sum
	if len(terms) > 1 {
		cancelled = smallValue
	}
	add := func(target Target) (Result, error) {
		sum := Result{Finite: true, Scale: leastScale}
		for i, t := range terms {
			r, err := value(i, target)
			if err != nil {
				return Result{}, err
			}
			sum.Value += t.Weight * r.Value
			sum.Error += math.Abs(t.Weight) * r.Error
			sum.Scale += math.Abs(t.Weight) * r.Scale * cancelled
			sum.Finite = sum.Finite && r.Finite
			if r.Warning != "" {
				sum.Warning = r.Warning
			}
			sum.How = r.How
		}
		return sum, nil
	}

	first := Target{Relative: cancelled * goal.Tolerance / 2, Absolute: goal.Absolute / weights / 2}
	sum, err := add(first)
	if err != nil || goal.MetBy(sum) || sum.Error > 2*goal.Tolerance*sum.Scale {
		return sum, err // in the last case even the first target was out of reach
	}
	again, err := add(Target{Absolute: goal.Allowed(sum) / weights / 4})
	if err == nil && again.Error > sum.Error {
		return sum, nil
	}
	return again, err
}
