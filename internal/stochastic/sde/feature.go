package sde

// Features are the parts of an expectation that not every [Solver] knows of.
type Features uint8

// The features.
const (
	// TimeFormulas are formulas of the time alone, with the breaks between their pieces.
	TimeFormulas Features = 1 << iota
	// StateFormulas read the factors, and may read the time too.
	StateFormulas
	// LevyJumps have a [mark.Measure] in the place of the law of a mark.
	LevyJumps
	// Extremes are those of the path, which a payoff may read.
	Extremes
	// EarlyExercise is an [Exercise] in the place of a payoff.
	EarlyExercise
)

// Refuses returns an [Unsuited] if an expectation has a feature that is not among these.
func (known Features) Refuses(e *Expectation) error {
	if known&EarlyExercise == 0 && e.Exercise != nil {
		return Unsuited("the date of exercise is a choice")
	}
	if known&Extremes == 0 && e.Extremes != nil {
		return Unsuited("the payoff reads the extremes of a path")
	}
	m := e.Model
	if known&LevyJumps == 0 && m.HasLevy() {
		return Unsuited("a Lévy measure rules out the laws that are known exactly")
	}
	for _, f := range m.Formulas {
		switch {
		case f.ReadsFactors() && known&StateFormulas == 0:
			return Unsuited("a coefficient holds " + f.Text + ", which is not a polynomial")
		case !f.ReadsFactors() && known&TimeFormulas == 0:
			return Unsuited("a coefficient changes with the time, as " + f.Text)
		}
	}
	return nil
}
