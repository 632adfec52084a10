package transform

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// lineForms describe the function
//
//	M(z) = E[Π weight · Π (1 - exp(complement)) · exp(exponent + z·direction)].
type lineForms struct {
	exponent, direction form
	weight              []variable
	complements         []form
}

// A line is the function of some [lineForms], for a model and dates. It is an [inversion.Transform].
type line struct {
	solver  *Solver
	law     Law // or nil, if there are no variables
	traits  Traits
	support inversion.Support

	// The forms, as coefficients of the law's variables.
	exponent, direction []float64
	powers              []weightPower
	complements         [][]float64
	u                   []complex128

	radiiAt  float64 // the real part for which the powers have their radii, or NaN
	inverse  *inversion.Law
	unsuited error // why there is no inverse
}

// A lineKey identifies a line.
type lineKey struct {
	model *coordinates
	forms string
}

func appendDates(key []byte, dates []float64) []byte {
	for _, date := range dates {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(date))
	}
	return key
}

// line returns the line of some forms, which all payoffs share.
func (s *Solver) line(ctx context.Context, c *coordinates, dates []float64, k lineForms) (*line, error) {
	if len(k.weight) > limit.WeightDegree {
		return nil, sde.Unsuited(fmt.Sprintf("the payoff has a polynomial factor of a degree over the limit of %d", limit.WeightDegree))
	}
	weight := make(form, len(k.weight))
	for i, v := range k.weight {
		weight[i] = entry{v, 1}
	}
	text := appendDates(nil, dates)
	var variables []variable
	for _, f := range append([]form{k.exponent, k.direction, weight}, k.complements...) {
		text = binary.AppendVarint(text, int64(len(f)))
		for _, e := range f {
			if !ball.Finite(e.coef) {
				return nil, sde.Unsuited("the payoff has a power whose base is not positive, or an exponent that overflows")
			}
			for _, n := range [...]int{e.date, e.first, e.second} {
				text = binary.AppendVarint(text, int64(n))
			}
			text = binary.LittleEndian.AppendUint64(text, math.Float64bits(e.coef))
			variables = append(variables, e.variable)
		}
	}
	key := lineKey{c, string(binary.AppendVarint(text, int64(len(dates))))}
	if l := s.lines[key]; l != nil {
		return l, nil
	}

	slices.SortFunc(variables, variable.compare)
	variables = slices.Compact(variables)
	dense := func(f form) []float64 {
		coefs := make([]float64, len(variables))
		for _, e := range f {
			coefs[slices.Index(variables, e.variable)] += e.coef
		}
		return coefs
	}
	l := &line{solver: s, exponent: dense(k.exponent), direction: dense(k.direction), u: make([]complex128, len(variables)), radiiAt: math.NaN()}
	for i, power := range dense(weight) {
		if power > 0 {
			l.powers = append(l.powers, weightPower{index: i, power: int(power)})
		}
	}
	for _, f := range k.complements {
		l.complements = append(l.complements, dense(f))
	}
	if k.direction != nil {
		l.support = c.support(k.direction)
	}
	l.traits.Decisive = true
	if len(variables) > 0 {
		exported := make([]Variable, len(variables))
		for i, v := range variables {
			exported[i] = v.exported()
			if math.IsInf(dates[v.date], 1) && v.first < len(c.charts) && c.charts[v.first].drift != 0 {
				return nil, sde.Unsuited("a factor with a constant drift has no stationary law")
			}
		}
		var err error
		l.law, err = s.source.Law(ctx, &c.Model, dates, exported)
		if err != nil {
			return nil, err
		}
		l.traits = l.law.Traits()
	}
	s.lines[key] = l
	return l, nil
}

// seconds returns the cost of one value.
func (l *line) seconds(tolerance float64) float64 {
	seconds := l.traits.Seconds * float64(int(1)<<len(l.complements))
	for _, p := range l.powers {
		seconds *= float64(p.points(tolerance))
	}
	return seconds + 1e-7
}

// inverted returns the law whose transform the line is.
func (l *line) inverted() (*inversion.Law, error) {
	if l.inverse == nil && l.unsuited == nil {
		l.inverse, l.unsuited = inversion.NewLaw(l, l.support, l.seconds(1e-9))
	}
	return l.inverse, l.unsuited
}

// aim sets the line's argument.
func (l *line) aim(z complex128) {
	for i, b := range l.direction {
		l.u[i] = complex(l.exponent[i]+b*real(z), b*imag(z))
	}
}

// cumulant returns the cumulant at the line's argument.
func (l *line) cumulant(tolerance float64) (Cumulant, error) {
	if l.law == nil {
		return Cumulant{}, nil
	}
	if err := l.solver.charge(l.traits.Seconds); err != nil {
		return Cumulant{}, err
	}
	return l.law.Cumulant(l.solver.ctx, l.u, tolerance)
}

// realCumulant is like cumulant, but gives +Inf and NaN in place of errors.
func (l *line) realCumulant() float64 {
	// A rough value will do, but near the end of the strip even that takes care.
	for _, tolerance := range [...]float64{1e-5, 1e-11} {
		c, err := l.cumulant(tolerance)
		if errors.Is(err, sde.ErrInfinite) {
			return math.Inf(1)
		}
		if err == nil && (c.Error < 0.5 || math.Abs(real(c.Log)) > 1e4) {
			return real(c.Log)
		}
	}
	return math.NaN()
}

// Log implements [inversion.Transform].
func (l *line) Log(c float64) float64 {
	l.aim(complex(c, 0))
	return l.realCumulant()
}

var failed = inversion.Value{Error: math.NaN()}

// At implements [inversion.Transform].
func (l *line) At(z complex128, tolerance float64) inversion.Value {
	if len(l.powers) > 0 && !l.findRadii(real(z)) {
		return failed
	}
	l.aim(z)
	c, err := l.cumulant(tolerance)
	if err != nil {
		return failed
	}
	v := inversion.Value{Log: c.Log, Factor: 1, Error: c.Error, Effort: c.Effort}
	if len(l.powers)+len(l.complements) > 0 {
		v.Factor, v.Error = l.weighted(c.Log, l.powers, tolerance)
	}
	return v
}

// complemented returns the mean, at the line's argument and with some complements, over
// exp(log).
func (l *line) complemented(log complex128, complements [][]float64, tolerance float64) (complex128, float64) {
	if len(complements) == 0 {
		c, err := l.cumulant(tolerance)
		if err != nil {
			return 0, math.NaN()
		}
		ratio := cmplx.Exp(c.Log - log)
		return ratio, cmplx.Abs(ratio) * (c.Error + 2*ball.Unit*(1+cmplx.Abs(log)))
	}
	whole, wholeErr := l.complemented(log, complements[1:], tolerance/1000)
	saved := slices.Clone(l.u)
	for i, coef := range complements[0] {
		l.u[i] += complex(coef, 0)
	}
	part, partErr := l.complemented(log, complements[1:], tolerance/1000)
	copy(l.u, saved)
	return whole - part, wholeErr + partErr
}
