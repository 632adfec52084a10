package riccati

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

// A Source gives the transforms of affine models. Its zero value is ready.
type Source struct {
	// The latest system, which serves all dates.
	model     *transform.Model
	variables [][]int
	system    *system
	err       error
}

const errUndecided = sde.Unsuited("the Riccati equations could not be solved")

// Law implements [transform.Source].
func (s *Source) Law(ctx context.Context, m *transform.Model, dates []float64, variables []transform.Variable) (transform.Law, error) {
	distinct := make([][]int, len(variables))
	for i, v := range variables {
		distinct[i] = v.Factors
	}
	slices.SortFunc(distinct, slices.Compare)
	distinct = slices.CompactFunc(distinct, slices.Equal)
	if m != s.model || !slices.EqualFunc(distinct, s.variables, slices.Equal) {
		s.model, s.variables = m, distinct
		s.system, s.err = newSystem(m, distinct)
	}
	if s.err != nil {
		return nil, s.err
	}
	return newLaw(ctx, s.system, dates, variables)
}

// A law solves a system backward from the last date. At each date the arguments that
// belong to it are added to ψ, and at the end the cumulant is φ + ψ·Y(0).
type law struct {
	*system
	dates    []float64
	periods  [][]period // by date
	pieces   int        // in all
	accuracy float64    // of the functions of time
	path     *sde.Path  // of the other factors without noise, if they matter
	inputs   [][]input  // by date
	flow     *flow      // or nil, if the system is scalar

	operands []complex128 // of a [compiled] channel, which share their memory with the next
	// The state, with bounds on its errors.
	psi     []complex128
	psiErrs []float64
	// The jumps' values, which are fixed between dates unless a jump moves.
	jumpValues []complex128
	jumpErrs   []float64
	// The integrals of the ψ since the last date, for a scalar system.
	integrals    []complex128
	integralErrs []float64
}

// A period is a piece of time, with the factors without noise at some time in it, if they matter.
type period struct {
	sde.Piece
	sample []float64
}

// An input says to which ψ an argument is added.
type input struct{ argument, index int }

func newLaw(ctx context.Context, s *system, dates []float64, variables []transform.Variable) (*law, error) {
	n := len(s.rows)
	operands := make([]complex128, n+len(s.jumps)+1)
	operands[n+len(s.jumps)] = 1
	l := &law{
		system: s, operands: operands,
		psi: operands[:n], psiErrs: make([]float64, n),
		jumpValues: operands[n:], jumpErrs: make([]float64, len(s.jumps)),
		integrals: make([]complex128, n), integralErrs: make([]float64, n),
	}
	for k, v := range variables {
		for len(l.inputs) <= v.Date {
			l.inputs = append(l.inputs, nil)
		}
		index := s.find(v.Factors)
		l.inputs[v.Date] = append(l.inputs[v.Date], input{k, index})
		if math.IsInf(dates[v.Date], 1) && (s.timed || !s.moves(index)) {
			return nil, sde.Unsuited("the Riccati equations have no stationary limit")
		}
	}
	l.dates = dates[:len(l.inputs)]
	if err := l.divideTime(ctx); err != nil {
		return nil, err
	}
	if !s.scalar {
		l.flow = newFlow(l)
	}
	return l, nil
}

// Traits implements [transform.Law].
func (l *law) Traits() transform.Traits {
	t := transform.Traits{Seconds: 1e-7, Decisive: true, How: "Riccati equations in closed form"}
	for p := range l.variables {
		if l.moves(p) {
			t.Seconds += 3e-7
		}
	}
	if l.flow != nil {
		t.Seconds = typicalSlopes * l.flow.slopeSeconds()
		t.How = "Riccati equations"
	}
	for _, j := range l.jumps {
		t.Seconds += 1e-7
		for _, z := range j.marks {
			if z.curves != nil {
				t.Seconds += 2e-4
				t.Decisive = t.Decisive && !math.IsInf(z.law.Quantile(1)-z.law.Quantile(0), 1)
			} else if mark.Logarithm(z.law) != nil {
				t.Seconds += lognormalSeconds
			}
		}
	}
	t.Seconds *= float64(l.pieces)
	if l.stationary() {
		t.Seconds *= 8
	}
	return t
}

// Cumulant implements [transform.Law].
func (l *law) Cumulant(ctx context.Context, u []complex128, tolerance float64) (transform.Cumulant, error) {
	c, err := l.solve(ctx, u, tolerance)
	if !l.stationary() || !isReal(u) || err != nil && !errors.Is(err, sde.ErrInfinite) {
		return c, err
	}
	// The strip of a stationary law ends where ψ starts at an unstable equilibrium, and
	// there rounding decides its fate. So a verdict must hold a little further too.
	const margin = 1e-7
	stretch := 1 + margin
	if err != nil {
		stretch = 1 - margin
	}
	beside := make([]complex128, len(u))
	for i := range u {
		beside[i] = cplx.Scale(stretch, u[i])
	}
	other, otherErr := l.solve(ctx, beside, tolerance)
	if !errors.Is(otherErr, err) {
		return transform.Cumulant{}, errUndecided
	}
	c.Error += cplx.Norm(other.Log-c.Log) * 8 * ball.Unit / margin
	return c, err
}

func (l *law) stationary() bool { return len(l.dates) > 0 && math.IsInf(l.dates[len(l.dates)-1], 1) }

// solve returns a cumulant.
func (l *law) solve(ctx context.Context, u []complex128, tolerance float64) (transform.Cumulant, error) {
	clear(l.psi)
	clear(l.psiErrs)
	if l.flow != nil {
		if err := ctx.Err(); err != nil {
			return transform.Cumulant{}, err
		}
		l.flow.reset(tolerance)
	}
	for d := len(l.dates) - 1; d >= 0; d-- {
		for _, in := range l.inputs[d] {
			l.psi[in.index] += u[in.argument]
		}
		if err := l.retreat(d, tolerance); err != nil {
			if !isReal(u) || l.mayLieIdle() {
				err = errUndecided
			}
			return transform.Cumulant{}, err
		}
	}
	var c transform.Cumulant
	var size float64
	for p, x := range l.initial {
		c.Log += cplx.Scale(x, l.psi[p])
		size += math.Abs(x) * cplx.Norm(l.psi[p])
		c.Error += math.Abs(x) * l.psiErrs[p]
	}
	c.Error += 2*ball.Unit*size + l.accuracy*(1+size)
	if l.flow != nil {
		c.Error += l.flow.relativeError() * (1 + size)
		c.Effort = float64(l.flow.slopes) / (typicalSlopes * float64(l.pieces))
	}
	if !isFinite(c.Log) || math.IsNaN(c.Error) {
		return transform.Cumulant{}, errUndecided
	}
	if c.Error > 1e-3 {
		// Past 1 the phase is lost, and the modulus is taken to have the same error.
		c.Error = math.Expm1(min(c.Error, 700))
	}
	return c, nil
}

// retreat moves the state from a date back to the one before.
func (l *law) retreat(date int, tolerance float64) error {
	end := l.dates[date]
	for k, j := range l.jumps {
		if j.moves {
			continue
		}
		var err error
		l.jumpValues[k], l.jumpErrs[k], err = j.value(l.psi, nil)
		if err != nil && l.timed && !l.canJump(k, date) {
			return errUndecided // the intensity may be zero all the while
		}
		if err != nil {
			return err
		}
	}
	if !math.IsInf(end, 1) {
		for k := range slices.Backward(l.periods[date]) {
			if err := l.advance(&l.periods[date][k]); err != nil {
				return err
			}
		}
		return nil
	}

	// The stationary law forgets its start, so ψ must die away and φ settle.
	n := len(l.variables)
	sizes := l.sizes(end, nil)
	for span := 1.0; span < 1e15; span *= 4 {
		before := l.psi[n]
		if err := l.advance(&period{Piece: sde.Piece{From: -span}}); err != nil {
			if errors.Is(err, sde.ErrInfinite) && len(l.rows[n]) == 0 {
				return errUndecided // the limit is a point, whatever the tails on the way
			}
			return err
		}
		rest := cplx.Norm(l.psi[n] - before)
		for p, size := range sizes[:n] {
			rest += size * cplx.Norm(l.psi[p])
		}
		if rest <= tolerance/64 {
			l.psiErrs[n] += rest
			clear(l.psi[:n])
			clear(l.psiErrs[:n])
			return nil
		}
	}
	return errUndecided
}

// advance moves the state back over a period.
func (l *law) advance(p *period) error {
	if l.flow == nil {
		return l.advanceScalar(p.To-p.From, p.sample)
	}
	return l.flow.advance(p)
}
