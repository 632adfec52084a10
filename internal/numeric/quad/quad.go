package quad

import (
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An Integrand puts a function's values at the points x, which lie inside its piece,
// into values. If they are less accurate than a few roundings, it puts bounds on their
// errors into noise, which starts at zero. An error ends the integration.
type Integrand func(x, values, noise []float64) error

// Pointwise returns the integrand of a plain function.
func Pointwise(f func(float64) float64) Integrand {
	return func(x, values, _ []float64) error {
		for i := range x {
			values[i] = f(x[i])
		}
		return nil
	}
}

// A Piece is an integrand on an interval. One end may be infinite; the integrand
// should then change on a scale of about 1.
type Piece struct {
	Lo, Hi float64
	F      Integrand
	// Bound, if positive, is at least the integral of |F|. It stands in as the error
	// of a value of zero for as long as that is good enough.
	Bound float64
}

// A Goal says when to stop: at an error of Relative times the integral of the
// function's magnitude, at an error of Absolute, or after so many panels.
type Goal struct {
	Relative, Absolute float64
	Panels             int
	// Stop, if it is set and reports true, ends the halving early.
	Stop func() bool
}

// A Result is an integral.
type Result struct {
	Value, Error float64
	Magnitude    float64 // the integral of the function's magnitude
	// Converged says that the goal is met, or that the rest of the error is noise.
	Converged bool
}

// ErrNotFinite reports an integrand that is infinite or NaN at some point.
var ErrNotFinite = errors.New("the integrand is not finite")

// An Integrator holds storage for integrals, one at a time. Its zero value is ready.
type Integrator struct {
	panels                    []panel
	x, stretch, values, noise [Points]float64
}

// A panel is a part of a piece, in the mapped variable if the piece is infinite.
type panel struct {
	piece                           *Piece
	lo, hi                          float64
	value, magnitude, defect, noise float64
	state                           state
}

type state uint8

const (
	bounded     state = iota // not evaluated; the defect is the piece's bound
	open                     // halving may help
	noisy                    // the defect is no more than noise
	indivisible              // too narrow for float64 to halve
)

// Sum returns the sum of the integrals over the pieces.
func (q *Integrator) Sum(pieces []Piece, goal Goal) (Result, error) {
	q.panels = q.panels[:0]
	for i := range pieces {
		p := panel{piece: &pieces[i], lo: pieces[i].Lo, hi: pieces[i].Hi, defect: pieces[i].Bound}
		if math.IsInf(p.hi-p.lo, 0) {
			p.lo = 0
			p.hi = 1
		}
		if !(p.defect > 0 && ball.Finite(p.defect)) {
			if err := q.evaluate(&p); err != nil {
				return Result{}, err
			}
		}
		q.panels = append(q.panels, p)
	}
	for {
		r, worst := q.total(goal)
		var err error
		switch {
		case worst == nil:
			return r, nil
		case worst.state == bounded:
			err = q.evaluate(worst)
		case len(q.panels) >= goal.Panels || goal.Stop != nil && goal.Stop():
			return r, nil
		default:
			err = q.halve(worst)
		}
		if err != nil {
			return Result{}, err
		}
	}
}

// total adds up the panels, and returns the one to improve next, if that is of use.
func (q *Integrator) total(goal Goal) (r Result, worst *panel) {
	var defects [indivisible + 1]float64
	noise, carry := 0.0, 0.0
	for i := range q.panels {
		p := &q.panels[i]
		sum, lost := ball.TwoSum(r.Value, p.value)
		r.Value = sum
		carry += lost
		r.Magnitude += p.magnitude
		noise += p.noise
		defects[p.state] += p.defect
		if p.state <= open && (worst == nil || p.defect > worst.defect) {
			worst = p
		}
	}
	r.Value += carry
	noise += defects[noisy]
	reducible := defects[bounded] + defects[open]
	r.Error = noise + reducible + defects[indivisible]
	r.Converged = r.Error <= max(goal.Relative*r.Magnitude, goal.Absolute, 1.25*noise)
	if r.Converged || reducible <= (noise+defects[indivisible])/8 {
		return r, nil
	}
	return r, worst
}

func (q *Integrator) halve(p *panel) error {
	right := *p
	p.hi = p.lo + (p.hi-p.lo)/2
	right.lo = p.hi
	if err := q.evaluate(p); err != nil {
		return err
	}
	err := q.evaluate(&right)
	q.panels = append(q.panels, right)
	return err
}

// evaluate applies the rule to a panel.
func (q *Integrator) evaluate(p *panel) error {
	r := theRule()
	half := (p.hi - p.lo) / 2
	for i, s := range r.points {
		q.x[i] = p.lo + half*(1+s)
		q.stretch[i] = half
	}
	q.x[0] = max(q.x[0], math.Nextafter(p.lo, p.hi))
	q.x[Points-1] = min(q.x[Points-1], math.Nextafter(p.hi, p.lo))
	q.unmap(p.piece)
	clear(q.noise[:])
	if err := p.piece.F(q.x[:], q.values[:], q.noise[:]); err != nil {
		return err
	}

	*p = panel{piece: p.piece, lo: p.lo, hi: p.hi, state: open}
	variation := 0.0
	for i, w := range r.weights {
		q.values[i] *= q.stretch[i]
		p.value += w * q.values[i]
		p.magnitude += w * math.Abs(q.values[i])
		if w > 0 {
			p.noise += w * q.stretch[i] * q.noise[i]
		}
		if 1 < i && i <= nodes {
			variation += math.Abs(q.values[i] - q.values[i-1])
		}
	}
	p.defect = r.defect(&q.values)
	if !ball.Finite(p.defect + p.noise) {
		return ErrNotFinite
	}
	// The nodes are rounded too, by this share of the half width.
	resolution := ball.Unit * max(math.Abs(p.lo), math.Abs(p.hi)) / half
	p.noise += 8*ball.Unit*p.magnitude + resolution*variation
	switch {
	case !(resolution < 0x1p-12 && half > 0x1p-960):
		p.state = indivisible
	case p.defect <= 8*p.noise:
		p.state = noisy
	}
	return nil
}

// unmap takes the points from [0, 1) to a piece that is infinite.
func (q *Integrator) unmap(piece *Piece) {
	from, direction := piece.Lo, 1.0
	switch {
	case math.IsInf(piece.Lo, 0):
		from = piece.Hi
		direction = -1
	case !math.IsInf(piece.Hi, 0):
		return
	}
	for i, s := range q.x {
		q.x[i] = from + direction*s/(1-s)
		q.stretch[i] /= (1 - s) * (1 - s)
	}
}
