package ballode

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/ballmat"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// An UndefinedError says that a function could not be shown to be analytic near a point, nor
// to have an integral if that is an end. Where it merely overflows, more precision helps.
type UndefinedError struct {
	Func Func
	At   float64
}

func (e *UndefinedError) Error() string {
	return fmt.Sprintf("function %d is not analytic near %.6g", e.Func, e.At)
}

// ErrTooCostly refuses an equation that needs more work than its limit.
var ErrTooCostly = errors.New("the equation needs too many steps")

// An Equation is y' = A(s) y, where the terms of A's pattern are functions of a program.
type Equation[T any] struct {
	Program *Program[T]
	Pattern *sparse.Pattern
	Terms   []Func
	// Limit bounds the multiply-adds.
	Limit float64
}

// A solver is the state of one solution.
type solver[T any] struct {
	Equation[T]
	ar      ball.Arith[T]
	stepper *ballmat.Stepper[T]
	// typical is a size of each term in the middle of the interval, but at most 1. Where a
	// term is far smaller, it need not have all its digits.
	typical []ball.Mag
	series  [][]T
	work    float64 // besides the stepper's
}

// Solve replaces y(0) by y(1), which may be wide or not finite. It returns the multiply-adds
// that it did.
func (e Equation[T]) Solve(ctx context.Context, y []T) (work float64, err error) {
	ar := e.Program.ar
	s := &solver[T]{Equation: e, ar: ar, stepper: ballmat.NewStepper(ar, e.Pattern), series: make([][]T, len(e.Terms))}
	finite, err := s.solve(ctx, y)
	if !finite {
		for i := range y {
			y[i] = undefined(ar)
		}
	}
	return s.work + s.stepper.Work, err
}

func (s *solver[T]) solve(ctx context.Context, y []T) (finite bool, err error) {
	var plain [2]*chart[T]
	var halves [2][]*chart[T]
	for end := range halves {
		plain[end] = plainChart(s.Program, s.Terms, end)
		halves[end] = plain[end].spans()
	}
	rate := s.sample(halves)
	for end, spans := range halves {
		halves[end], err = s.prepare(plain[end], spans)
		if err != nil {
			return false, err
		}
	}
	// A series has at least as many coefficients as its rate.
	if rate*float64(len(s.Pattern.Col)+leastRowWork*len(y)) > s.Limit {
		return false, ErrTooCostly
	}
	charts := slices.Concat(halves[0], halves[1])
	first, last := charts[0], charts[len(charts)-1]
	if first.logarithmic && !s.stepper.Widen(first.sliver, y) {
		return false, nil
	}
	for _, c := range charts {
		if finite, err := s.march(ctx, c, y); !finite {
			return false, err
		}
	}
	return !last.logarithmic || s.stepper.Widen(last.sliver, y), nil
}

// leastRowWork is the least work on a row for each unit of the rate.
const leastRowWork = 32

// sample sets the typical sizes, and returns a typical rate. It looks at two points, at which
// no function is likely to be special.
func (s *solver[T]) sample(halves [2][]*chart[T]) (rate float64) {
	s.typical = make([]ball.Mag, len(s.Terms))
	rate = math.Inf(1)
	const place = 1 / math.E
	for _, spans := range halves {
		c := spans[slices.IndexFunc(spans, func(c *chart[T]) bool { return c.far > place })]
		c.point.restart(s.ar.Float(place, 0), s.ar.Int(1))
		c.point.extend(0)
		for t, f := range c.terms {
			s.series[t] = c.point.coefs[f][:1:1]
			if size := s.stepper.Upper(c.point.at(f, 0)); s.typical[t].Less(size) {
				s.typical[t] = size
			}
		}
		rate = min(rate, s.stepper.Load(s.series))
	}
	for t, size := range s.typical {
		s.series[t] = nil
		if one := ball.NewMag(1, 0); one.Less(size) {
			s.typical[t] = one
		}
	}
	return rate
}

// prepare returns the charts for a half in the order in which the solution crosses them, once
// its functions are shown to be analytic. They are the spans, unless the end is singular.
func (s *solver[T]) prepare(plain *chart[T], spans []*chart[T]) ([]*chart[T], error) {
	atEnd := spans[0].point
	atEnd.restart(s.ar.Int(0), s.ar.Int(1))
	atEnd.extend(0)
	if atEnd.undefined() >= 0 {
		spans = []*chart[T]{s.singularChart(plain)}
	}
	if plain.end == 1 {
		slices.Reverse(spans)
	}
	for _, c := range spans {
		from, to := c.ends()
		if err := c.survey(from, to, new(int)); err != nil {
			return nil, err
		}
	}
	return spans, nil
}

// ends returns the coordinates at which the solution enters and leaves a chart.
func (c *chart[T]) ends() (from, to float64) {
	if c.end == 0 {
		return c.near, c.far
	}
	return c.far, c.near
}

// The sliver starts at one coordinate, and must have finite integrals by another.
const firstSliver, lastTry = -2.0, -150.0

// singularChart returns the logarithmic chart of a half, or else the plain one. It narrows the
// sliver until that is negligible, or until the terms near it have lost their digits.
func (s *solver[T]) singularChart(plain *chart[T]) *chart[T] {
	c := logarithmicChart(s.Program, s.Terms, plain.end)
	narrowing := newSliver(plain, s.Program.Vanishes)
	for u := firstSliver; (u > lastTry || c.sliver != nil) && u > -s.Limit; u += u/8 - 1 {
		integrals := narrowing.integrals(u)
		c.point.restart(s.ar.Float(u, 0), s.ar.Int(1))
		c.point.extend(0)
		noisy := integrals == nil || c.point.undefined() >= 0
		negligible := !noisy
		for t := 0; t < len(integrals) && !noisy; t++ {
			size := s.stepper.Upper(integrals[t])
			if s.typical[t].Shift(-int(s.ar.Prec())).Less(size) {
				negligible = false
				_, noise := s.ar.Big(c.point.at(c.terms[t], 0))
				noisy = noise.Cmp(size.Shift(-6).Big()) > 0
			}
		}
		if noisy && c.sliver != nil {
			break
		}
		if !noisy {
			c.near = u
			c.sliver = integrals
		}
		if negligible {
			break
		}
	}
	if c.sliver == nil {
		return plain
	}
	return c
}

// march takes the solution across a chart. It reports whether it stays finite.
func (s *solver[T]) march(ctx context.Context, c *chart[T], y []T) (bool, error) {
	// Long steps are cheaper by the unit, but more of them fail.
	mostRate := 16 + float64(s.ar.Prec())/4
	from, end := c.ends()
	for length := math.Abs(end - from); from != end; {
		to := end
		if length < math.Abs(end-from) {
			to = from + math.Copysign(length, end-from)
		}
		switch {
		case to == from:
			return false, nil
		case s.work+s.stepper.Work > s.Limit:
			return false, ErrTooCostly
		}
		length = math.Abs(to - from)
		stretch := s.expand(c, from, to)
		if stretch >= 1 {
			stretch = min(stretch, mostRate/s.stepper.Load(s.series))
		}
		if !(stretch >= 1) {
			length *= max(0.8*min(stretch, 1), 1.0/64)
			continue
		}
		if finite, err := s.stepper.Advance(ctx, y); !finite {
			return false, err
		}
		from = to
		length *= min(max(0.9*stretch, 1), 4)
		progress.Report(ctx, "moments", c.place(from))
	}
	return true, nil
}

// expand sets the series of the terms on a step, if their remainders are small enough. It
// returns the factor by which the step could be longer, which is below 1 if they are not.
func (s *solver[T]) expand(c *chart[T], from, to float64) (stretch float64) {
	ar := s.ar
	step := ar.Sub(ar.Float(to, 0), ar.Float(from, 0))
	c.point.restart(ar.Float(from, 0), step)
	c.cover(from, to, step)
	defer func() {
		s.work += c.point.work + c.over.work + float64(c.over.Len())
		c.point.work = 0
		c.over.work = 0
	}()
	c.over.extend(0)
	if c.over.undefined() >= 0 {
		return 0.5
	}
	stretch = math.Inf(1)
	for t, f := range c.terms {
		order, room := s.order(c, f, s.typical[t])
		stretch = min(stretch, room)
		if room < 1 {
			return stretch
		}
		series := append(s.series[t][:0], c.point.coefs[f][:min(order, len(c.point.coefs[f]))]...)
		if order <= c.over.code[f].degree {
			series = append(series, c.over.at(f, order))
		}
		for k := range series {
			series[k] = ar.Mul(series[k], ar.Abs(step))
		}
		s.series[t] = series
	}
	return stretch
}

// order returns the first order at which the remainder of a function is negligible, and the
// factor by which the step could be longer if the highest order were used.
func (s *solver[T]) order(c *chart[T], f Func, typical ball.Mag) (order int, stretch float64) {
	prec := int(s.ar.Prec())
	highest := 4 + 2*prec/5
	size := typical.Shift(-10)
	for order = 1; ; order++ {
		c.point.extend(order - 1)
		if order > c.point.code[f].degree {
			return order, math.Inf(1)
		}
		c.over.extend(order)
		size = size.Add(s.stepper.Upper(c.point.at(f, order-1)))
		remainder := s.stepper.Upper(c.over.at(f, order))
		if remainder.IsInf() || size.IsInf() {
			return order, 0.5
		}
		excess := log2(remainder) - log2(size) // about order*log2(step/radius)
		switch {
		case remainder.IsZero() || prec <= 106 && log2(remainder) < -960:
			return order, math.Inf(1)
		case order == highest:
			return order, math.Exp2((-float64(prec) - excess) / float64(order))
		case excess <= -float64(prec):
			return order, math.Exp2(-excess/float64(order) - float64(prec)/float64(highest))
		}
	}
}

func log2(a ball.Mag) float64 {
	frac, exp := a.Frexp()
	return math.Log2(frac) + float64(exp)
}
