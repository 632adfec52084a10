package gaussian

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A form is an affine function of the noises. It is read-only.
type form struct {
	mean float64
	load []float64 // on each noise; missing entries are zero
	// The mean and the standard deviation as they would be if nothing had cancelled.
	// Their errors are in proportion.
	grossMean, grossSD float64
}

func constantForm(c float64) form { return form{mean: c, grossMean: math.Abs(c)} }

// plus returns f + c g.
func (f form) plus(c float64, g form) form {
	load := make([]float64, max(len(f.load), len(g.load)))
	copy(load, f.load)
	floats.AddScaled(load[:len(g.load)], c, g.load)
	return form{f.mean + c*g.mean, load, f.grossMean + math.Abs(c)*g.grossMean, f.grossSD + math.Abs(c)*g.grossSD}
}

func (f form) sd() float64 { return floats.Norm(f.load, 2) }

// A law is the joint law of the factors at some dates.
type law struct {
	*system
	source   *sde.Model // before it was unfolded
	dates    []float64
	forms    [][]form // by date and factor: the factor, or its entry of Y if that is a logarithm
	noises   int
	accuracy float64 // relative
}

func newLaw(ctx context.Context, source *sde.Model, dates []float64) (*law, error) {
	m, timeline, err := source.Unfold(dates)
	if err != nil {
		return nil, err
	}
	s, err := newSystem(m, len(source.Factors))
	if err != nil {
		return nil, err
	}
	if s.n*len(dates) > limit.GaussianNoises {
		return nil, sde.Unsuited(fmt.Sprintf("the Gaussian factors times the dates exceed the limit of %d", limit.GaussianNoises))
	}
	l := &law{system: s, source: source, dates: dates, accuracy: 2*ball.Unit + timeline.Accuracy()}
	clocks, y := make([]float64, len(m.Factors)), make([]form, s.n)
	for i, f := range m.Factors {
		clocks[i] = f.Initial
		if s.place[i] >= 0 && !s.logarithmic[i] {
			y[s.place[i]] = constantForm(f.Initial)
		}
	}
	for _, pieces := range timeline {
		t, err := s.cross(ctx, clocks, pieces)
		if err != nil {
			return nil, err
		}
		l.accuracy += t.accuracy
		y = l.move(y, t)
		forms := make([]form, len(clocks))
		for i, k := range s.place {
			forms[i] = constantForm(clocks[i])
			if k >= 0 {
				forms[i] = y[k]
			}
			if !ball.Finite(forms[i].grossMean + forms[i].grossSD) {
				return nil, sde.Unsuited("the law of " + m.Factors[i].Name + " leaves the range of float64")
			}
		}
		l.forms = append(l.forms, forms)
	}
	return l, nil
}

// move returns Y after a transition, which brings new noises.
func (l *law) move(y []form, t transition) []form {
	if len(y) == 0 {
		return nil
	}
	columns := squareRoot(t.covariance, 16*t.accuracy)
	next := make([]form, len(y))
	for i := range next {
		f := constantForm(t.mean.At(i, 0))
		for j, g := range y {
			if c := t.phi.At(i, j); c != 0 {
				f = f.plus(c, g)
			}
		}
		f.load = append(f.load, make([]float64, l.noises-len(f.load))...)
		for _, column := range columns {
			f.load = append(f.load, column[i])
		}
		f.grossSD = math.Hypot(f.grossSD, math.Sqrt(math.Abs(t.covariance.At(i, i))))
		next[i] = f
	}
	l.noises += len(columns)
	return next
}

// squareRoot returns the columns of a matrix L with L Lᵀ = c, by Cholesky's method. The
// pivot is the variable with the largest share of its variance left, and a share that is
// no more than negligible counts as none.
func squareRoot(c *mat.Dense, negligible float64) (columns [][]float64) {
	n, _ := c.Dims()
	left := slices.Clone(c.RawMatrix().Data)
	for range n {
		pivot, most := -1, negligible
		for i := range n {
			if share := left[i*n+i] / c.At(i, i); share > most {
				pivot, most = i, share
			}
		}
		if pivot < 0 {
			break
		}
		column := floats.ScaleTo(make([]float64, n), 1/math.Sqrt(left[pivot*n+pivot]), left[pivot*n:][:n])
		for i := range n {
			floats.AddScaled(left[i*n:][:n], -column[i], column)
		}
		columns = append(columns, column)
	}
	return columns
}
