package transform

import (
	"context"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A Model is a jump-diffusion in the coordinates that suit a transform. Each price,
// a factor that only ever changes in proportion to itself, is replaced by its
// logarithm. A factor that occurs in no coefficient starts at 0, and mostly has no
// constant in its drift. It is read-only.
type Model struct {
	*sde.Model
	// Ratios[j][i] says that at the jump j the factor i moves by the logarithm of its
	// size, which is then positive and a function of one mark. Logarithms that are
	// linear in the marks are written out instead.
	Ratios [][]bool
	// Timeline has the values of the factors that stand for formulas of time, if any do; see
	// [sde.Model.Unfold]. The model then serves one list of dates only.
	Timeline sde.Timeline
}

// TimelineOf returns the timeline of the first few dates.
func (m *Model) TimelineOf(dates []float64) sde.Timeline {
	if m.Timeline != nil {
		return m.Timeline[:len(dates)]
	}
	_, timeline, _ := m.Unfold(dates) // only formulas make it fail
	return timeline
}

// Given reports whether the timeline has the values of a factor.
func (m *Model) Given(factor int) bool {
	if m.Timeline == nil {
		return false
	}
	_, given := m.Timeline[0][0].Course(factor)
	return given
}

// A Variable is a factor, or a product of two, at the date with an index.
type Variable struct {
	Date    int
	Factors []int // ascending
}

// A Source derives transforms from generators. It serves one goroutine at a time,
// and may keep work between calls.
type Source interface {
	// Law returns the joint law of some variables. It is quick. The dates are as in
	// [sde.Expectation], and the model keeps its pointer while its numbers stay the
	// same. If the source does not apply, the error is an [sde.Unsuited].
	Law(ctx context.Context, m *Model, dates []float64, variables []Variable) (Law, error)
}

// A Law is the joint law of a vector Y of variables, known by its transform.
type Law interface {
	// Cumulant returns a logarithm of E[exp(u·Y)], on any branch, and aims at the
	// given relative error in that mean. The result depends on the arguments alone.
	//
	// For a real u the error is [sde.ErrInfinite] if the mean is shown to be infinite,
	// and an [sde.Unsuited] if it cannot be had. That is how the strip is found: a
	// complex u is asked for only if its real part has a value.
	Cumulant(ctx context.Context, u []complex128, tolerance float64) (Cumulant, error)
	Traits() Traits
}

// A Cumulant is the logarithm of a mean, which lies within Error·|exp(Log)| of
// exp(Log). Where the mean is lost in noise, Error exceeds 1.
type Cumulant struct {
	Log   complex128
	Error float64
	// Effort is its cost as a multiple of [Traits.Seconds], or 0 if that is about 1.
	Effort float64
}

// Traits describe how a [Law] is computed.
type Traits struct {
	// Seconds is the typical cost of one cumulant, in the units of [sde.Goal].
	Seconds float64
	// Decisive says that a cumulant at a real argument shows the mean to be finite.
	Decisive bool
	// How names the method in a phrase, such as "Riccati equations in closed form".
	How string
}
