package expect

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Where a value depends on the whole path, the default tolerance is out of reach. The aim is then
// what a grid reaches in about a second, by the number of random factors, or what a simulation does.
var gridAims = [...]float64{1e-5, 1e-5, 1e-4, 1e-3}

const (
	simulatedExtreme  = 5e-4
	simulatedExercise = 1e-2
)

// The relative errors above which such values are of little use.
const (
	wideExtreme  = 1e-2
	wideExercise = 2e-2
)

// followsPath reports whether a term has early exercise or extremes.
func (t term) followsPath() bool {
	return t.Expectation != nil && (t.Exercise != nil || t.Extremes != nil)
}

// aim returns the tolerance for some terms, unless the user has set one.
func (c *choice) aim(ctx context.Context, terms []term) float64 {
	t := terms[0]
	if !t.followsPath() {
		return defaultTolerance
	}
	simulated := simulatedExtreme
	if t.Exercise != nil {
		simulated = simulatedExercise
	}
	random := 0
	for _, isRandom := range t.Model.Random() {
		if isRandom {
			random++
		}
	}
	if t.Exercise != nil && random > 2 {
		return simulated // a grid that did better would take many seconds
	}
	goal := sde.Goal{Tolerance: gridAims[min(random, len(gridAims)-1)], Seconds: usualSeconds}
	onGrid := slices.ContainsFunc(c.candidates, func(s candidate) bool {
		if s.name() != Grid.String() {
			return false
		}
		_, err := s.cost(ctx, terms[:1], goal)
		return err == nil
	})
	if onGrid {
		return goal.Tolerance
	}
	return simulated
}

// wide returns the relative error above which a term's value is of little use.
func (t term) wide() float64 {
	switch {
	case !t.followsPath():
		return wideError
	case t.Exercise != nil:
		return wideExercise
	}
	return wideExtreme
}
