package sde

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Timeline has, for each date, the pieces that lead up to it from the date before.
type Timeline [][]Piece

// Pieces returns all pieces, in order.
func (t Timeline) Pieces() []Piece { return slices.Concat(t...) }

// Vanishes reports whether a factor has a course that is zero on all pieces.
func (t Timeline) Vanishes(factor int) bool {
	return !slices.ContainsFunc(t.Pieces(), func(p Piece) bool {
		f, ok := p.Course(factor)
		return !ok || f.ReadsTime() || f.valueAt(0) != 0
	})
}

// Steady reports whether all courses are constant on each piece.
func (t Timeline) Steady() bool {
	return !slices.ContainsFunc(t.Pieces(), func(p Piece) bool { return !p.Steady() })
}

// Accuracy estimates the relative error with which float64 evaluates the courses that are not
// constant. It is 0 if there are none.
func (t Timeline) Accuracy() (worst float64) {
	for _, p := range t.Pieces() {
		for _, f := range p.Courses {
			size, err := 1e-250, 0.0
			for share := GoldenShare / 2; share < 1 && f.ReadsTime(); share += GoldenShare {
				value, rounding := f.withRounding(p.From + share*(p.To-p.From))
				size = max(size, math.Abs(value))
				err = max(err, rounding)
			}
			worst = max(worst, err/size)
		}
	}
	return worst
}

// A Piece is a period in which the functions of time are smooth, and change so moderately that
// a few samples show all that they do.
//
// At one end a function may be singular, as t^-0.4 and sqrt(t) are at 0. Such a piece is graded:
// it has a clock s, from 0 to 1, of which the distance to that end is a power. That power is so
// high that a function times dt/ds vanishes there like s³, so a method that steps evenly in s
// keeps its order. The clock of any other piece runs evenly.
type Piece struct {
	From, To float64
	// Courses are the functions of time, for the last factors of an unfolded model.
	Courses []Formula

	first   int     // the factor of the first course
	grading float64 // the power, or 0
	atEnd   bool    // whether it is To that is singular
}

// GoldenShare is a share of a period at which no season is likely to have a zero.
const GoldenShare = 0.382

// Steady reports whether all courses are constant.
func (p *Piece) Steady() bool { return !slices.ContainsFunc(p.Courses, Formula.ReadsTime) }

// Grading returns the greatest speed of the piece's clock over its mean speed.
func (p *Piece) Grading() float64 { return max(p.grading, 1) }

// Time returns the time at which the piece's clock shows s, and its derivative by s.
func (p *Piece) Time(s float64) (t, speed float64) {
	length := p.To - p.From
	switch {
	case p.grading == 0:
		return p.From + s*length, length
	case p.atEnd:
		power := math.Pow(max(1-s, 0), p.grading-1)
		return p.To - length*power*(1-s), length * p.grading * power
	}
	power := math.Pow(max(s, 0), p.grading-1)
	return p.From + length*power*s, length * p.grading * power
}

// Clock inverts [Piece.Time].
func (p *Piece) Clock(t float64) float64 {
	share := (t - p.From) / (p.To - p.From)
	switch {
	case p.grading == 0:
		return share
	case p.atEnd:
		return 1 - math.Pow(max(1-share, 0), 1/p.grading)
	}
	return math.Pow(max(share, 0), 1/p.grading)
}

// earliest is the least time at which a function is evaluated that is singular at 0.
const earliest = 1e-290

// inner returns the first and the last time at which the courses are sure to have values.
func (p *Piece) inner() (from, to float64) {
	switch {
	case p.grading == 0:
		return p.From, p.To
	case p.atEnd:
		return p.From, p.To * (1 - 8*ball.Unit)
	}
	return max(p.From*(1+8*ball.Unit), earliest), p.To
}

// Set puts the values of the courses at a time into a state.
func (p *Piece) Set(t float64, x []float64) {
	from, to := p.inner()
	t = min(max(t, from), to)
	for k, f := range p.Courses {
		x[p.first+k] = f.valueAt(t)
	}
}

// Course returns the function that a factor follows, if it has one.
func (p *Piece) Course(factor int) (f Formula, ok bool) {
	if k := factor - p.first; 0 <= k && k < len(p.Courses) {
		return p.Courses[k], true
	}
	return Formula{}, false
}

// subdivide halves the pieces until the courses are moderate on each, and grades those at
// whose ends they are singular.
func (t Timeline) subdivide(m *Model) error {
	d := &divider{model: m}
	for date, pieces := range t {
		start := len(d.pieces)
		for _, p := range pieces {
			if err := d.divideWhole(p); err != nil {
				return err
			}
		}
		t[date] = slices.Clip(d.pieces[start:])
	}
	return nil
}

type divider struct {
	model  *Model
	pieces []Piece
	terms  []series
}

const (
	gradedShare = 1. / 32 // of the time between two breaks
	// steepest is the lowest power of the time that may be integrated from 0.
	steepest = -0.951
)

// divideWhole adds the time between two breaks or dates.
func (d *divider) divideWhole(p Piece) error {
	if p.Steady() {
		d.pieces = append(d.pieces, p)
		return nil
	}
	head, tail := p, p
	head.To = p.From + gradedShare*(p.To-p.From)
	tail.From = p.To - gradedShare*(p.To-p.From)
	tail.atEnd = true
	if err := d.grade(&head); err != nil {
		return err
	}
	if err := d.grade(&tail); err != nil {
		return err
	}
	if head.grading > 0 {
		d.pieces = append(d.pieces, head)
		p.From = head.To
	}
	if tail.grading > 0 {
		p.To = tail.From
	}
	if err := d.halve(p); err != nil {
		return err
	}
	if tail.grading > 0 {
		d.pieces = append(d.pieces, tail)
	}
	return nil
}

// halve adds a piece, or its parts.
func (d *divider) halve(p Piece) error {
	middle := (p.From + p.To) / 2
	k := slices.IndexFunc(p.Courses, func(f Formula) bool { return !d.isModerate(f, middle, p.To-middle) })
	switch {
	case len(d.pieces) >= limit.TimePieces:
		return errPieces
	case k < 0:
		d.pieces = append(d.pieces, p)
		return nil
	case p.To-p.From < sameTime*p.To || p.To < 1e-30:
		return errNoValue(d.model.Factors[p.first+k].Name)
	}
	early, late := p, p
	early.To = middle
	late.From = middle
	if err := d.halve(early); err != nil {
		return err
	}
	return d.halve(late)
}

func (d *divider) isModerate(f Formula, t, radius float64) bool {
	d.terms = f.expand(d.terms, t, radius)
	return f.isModerate(d.terms)
}

// grade sets the grading of a piece if something is singular at its outer end. Only at 0 can
// float64 come so near to a pole that its integral is complete.
func (d *divider) grade(p *Piece) error {
	end := p.From
	if p.atEnd {
		end = p.To
	}
	for k, f := range p.Courses {
		if d.isModerate(f, end, max(64*sameTime*end, 1e-25)) {
			continue
		}
		p.grading = 4
		inward := (p.From+p.To)/2 - end
		near, nearer := f.valueAt(end+math.Copysign(1e-9*end, inward)), f.valueAt(end+math.Copysign(1e-14*end, inward))
		if end > 0 && !(math.Abs(nearer) <= 2*math.Abs(near)+1) {
			return errNoValue(d.model.Factors[p.first+k].Name)
		}
	}
	if end > 0 {
		return nil
	}
	power, whole := d.powerAtZero(p)
	if !(power >= steepest) {
		return Unsuited("a coefficient is too singular at the time 0, or has no value there")
	}
	if !whole || p.grading > 0 {
		p.grading = 4 / (1 + power)
	}
	return nil
}

// powerAtZero returns the power of the time that the most singular term of the model behaves
// like at its start, or 0 if none is singular, and whether all powers are whole and not negative.
func (d *divider) powerAtZero(p *Piece) (least float64, whole bool) {
	m := d.model
	times := [2]float64{1e-100, 1e-50}
	var states [2][]float64
	for k, t := range times {
		states[k] = make([]float64, m.Variables())
		for i, f := range m.Factors {
			states[k][i] = f.Initial + 1e-3*math.Abs(f.Initial) + 1e-9 // so that no term vanishes by chance
		}
		p.Set(t, states[k])
		m.Complete(t, states[k])
	}
	whole = true
	m.eachTerm(func(t Term) {
		early, late := math.Abs(t.At(states[0])), math.Abs(t.At(states[1]))
		if early == 0 || late == 0 {
			return
		}
		power := math.Log(late/early) / math.Log(times[1]/times[0])
		least = min(least, power)
		whole = whole && power > -1e-6 && math.Abs(power-math.Round(power)) < 1e-6
	})
	return least, whole
}

// eachTerm calls do with each term of each coefficient.
func (m *Model) eachTerm(do func(Term)) {
	for i, f := range m.Factors {
		for _, t := range slices.Concat(f.Drift, slices.Concat(m.Covariation[i][:i+1]...)) {
			do(t)
		}
	}
	for _, j := range m.Jumps {
		for _, t := range j.Intensity {
			do(t)
		}
		for _, t := range slices.Concat(j.Sizes...) {
			do(t.Term)
		}
	}
}
