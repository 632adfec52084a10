package inversion

import (
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// A Result is the mean of a payoff, which lies within Error of Value.
type Result struct {
	Value, Error float64
	// Scale is roughly how much the payoff varies over the bulk of the law.
	Scale float64
	// Finite says that the payoff grows no faster than an exponential inside the strip.
	Finite bool
	// Exhausted says that the error is due to a bound on the work. A coarser level gets
	// further with the same work, and may do better.
	Exhausted bool
	// Seconds is the time that the mean would have taken with nothing kept.
	Seconds float64
}

var (
	errNoValue = errors.New("the transform has no value where the payoff needs one")
	errEndless = errors.New("the payoff bends where a sine or a cosine crosses a level")
	errPoint   = errors.New("the payoff has a value of its own at a single point")
)

// Mean returns E[w f(Y)]. It gives up on pieces without a closed form after some seconds.
// If the error is neither [ErrGrowth] nor [ErrPole], it says in a clause why inversion
// cannot give the mean.
func (l *Law) Mean(ctx context.Context, f Payoff, level Level, seconds float64) (Result, error) {
	l.payoffs++
	l.spent = 0
	l.budget = seconds
	l.exhausted = false
	err := l.analyse(f)
	if l.support.Spacing > 0 && (err != nil || len(l.pieces) > 1 || !closed(l.pieces[0]) || f.compares) {
		return l.latticeMean(f, err == nil, level)
	}
	if err != nil {
		return Result{}, err
	}
	finite, err := l.growth(level)
	if err != nil {
		return Result{}, err
	}
	sum, scale, err := l.closedPieces(f, level)
	if err != nil {
		return Result{}, err
	}
	for _, p := range l.pieces {
		if !closed(p) {
			part, variation, err := l.generalPiece(ctx, f, p, level)
			if err != nil {
				return Result{}, err
			}
			sum.add(1, part)
			scale += variation
			finite = false
		}
	}
	if f.compares || !finite {
		steps, err := l.addAtoms(&sum, f)
		if err != nil {
			return Result{}, err
		}
		scale = max(scale, steps)
	}
	sum.err += l.floor
	if !ball.Finite(sum.value) || !ball.Finite(sum.err) {
		return Result{}, errNoValue
	}
	return Result{Value: sum.value, Error: sum.err, Scale: scale, Finite: finite, Exhausted: l.exhausted, Seconds: l.spent}, nil
}

// analyse finds the pieces of a payoff. Kinks that cannot be told from 0 are put there.
func (l *Law) analyse(f Payoff) error {
	l.pieces = l.pieces[:0]
	if f.endless {
		return errEndless
	}
	if err := l.shape.Analyse(f.node, l.support.Lower, l.support.Upper, l.origin, l.sd); err != nil {
		return err
	}
	slack := l.slack(f, 0)
	for _, p := range l.shape.Pieces {
		if math.Abs(p.Lo) <= slack {
			p.Lo = 0
		}
		if math.Abs(p.Hi) <= slack {
			p.Hi = 0
		}
		if p.Lo < p.Hi {
			l.pieces = append(l.pieces, p)
		}
	}
	if len(l.pieces) == 0 {
		return errPoint
	}
	return nil
}

// slack returns how far rounding may have moved a kink at k.
func (l *Law) slack(f Payoff, k float64) float64 {
	return 4 * ball.Unit * (f.shift + f.blur + math.Abs(k) + math.Abs(l.origin))
}

// closed reports whether a piece has a transform in closed form.
func closed(p shape.Piece) bool {
	for _, t := range p.Terms {
		if t.Power > maxPower {
			return false
		}
	}
	return !p.General
}

// growth reports whether the outer pieces are shown to be integrable, and returns
// ErrGrowth if one is shown not to be.
func (l *Law) growth(level Level) (finite bool, err error) {
	finite = true
	for i, p := range [...]*shape.Piece{&l.pieces[0], &l.pieces[len(l.pieces)-1]} {
		side := float64(2*i - 1)
		finite = finite && closed(*p)
		for _, t := range p.Terms {
			if side*t.Rate <= 0 {
				continue
			}
			m := l.moment(t.Rate, 0, level).value
			if math.IsInf(m, 1) && l.factor == 0 {
				return false, ErrGrowth
			}
			finite = finite && ball.Finite(m)
		}
	}
	return finite, nil
}

// limit returns the value that the pieces have given to an atom at y, which is an end
// of p. The quadrature of a general piece leaves out its ends.
func (l *Law) limit(p shape.Piece, y float64) (value, size float64) {
	if !closed(p) {
		return 0, 0
	}
	return valueAt(p.Terms, y-l.origin)
}

// addAtoms gives the atoms at the ends of pieces the payoff's own values there. It returns
// by how much those differ from what the pieces have given them.
func (l *Law) addAtoms(sum *estimate, f Payoff) (steps float64, err error) {
	correct := func(side int, y, counted, size float64) error {
		own, _ := f.node.Near(y, l.slack(f, y))
		if math.Abs(own-counted) <= 64*ball.Unit*size {
			return nil
		}
		mass := l.atom(side)
		switch {
		case ball.Finite(own):
			sum.add(own-counted, mass)
			steps += math.Abs(own - counted)
		case math.IsInf(own, 0) && mass.value != 0:
			return ErrPole
		case mass.value != 0 || !ball.Finite(mass.err):
			return errPoint
		}
		return nil
	}
	first, last := l.pieces[0], l.pieces[len(l.pieces)-1]
	if ball.Finite(first.Lo) {
		value, size := l.limit(first, first.Lo)
		err = correct(-1, first.Lo, value, size)
	}
	if ball.Finite(last.Hi) && err == nil {
		value, size := l.limit(last, last.Hi)
		err = correct(1, last.Hi, value, size)
	}
	for i := 1; i < len(l.pieces) && err == nil; i++ {
		k := l.pieces[i].Lo
		left, leftSize := l.limit(l.pieces[i-1], k)
		right, rightSize := l.limit(l.pieces[i], k)
		size := leftSize + rightSize
		if k == 0 {
			err = correct(0, 0, (left+right)/2, size)
		} else if f.compares && closed(l.pieces[i-1]) && closed(l.pieces[i]) && math.Abs(left-right) <= 64*ball.Unit*size {
			// No contour would notice an atom here.
			if own, _ := f.node.Near(k, l.slack(f, k)); !(math.Abs(own-left) <= 1e-12*size) {
				err = errPoint
			}
		}
	}
	return steps, err
}
