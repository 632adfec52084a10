package montecarlo

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/support/parallel"
)

// The value of waiting is fitted backwards from the last date, to what the policy of the later
// dates earns, as in Longstaff and Schwartz, "Valuing American options by simulation: a simple
// least-squares approach", Review of Financial Studies 14 (2001). But most of the noise is first
// taken out of those earnings Y. With the fitted value V at the next date, the target is
//
//	the mean of V over some branches + (Y - V on the path itself),
//
// which has the mean of Y given the state, and varies only as much as V is wrong. Over
// many dates the second part would still add up, so it fades. That can make the fit worse, but
// never a bound wrong.

// A training holds the paths on which the values of a right are fitted.
type training struct {
	*right
	walkers []*walker
	random  stream
	states  [][][][]float64 // by date, batch and factor
	// targets hold Y - V at the next date until they are complete, by path.
	targets []float64
}

const (
	trainingBranches = 8
	// carry is the share of Y - V that is passed on to the date before.
	carry = 0.85
	// shapeBatches decide the shape of a basis.
	shapeBatches = 16
	// sumTasks is the number of parts in which the normal equations are summed.
	sumTasks = 8
)

// train fits the values of a right on some batches of paths. It takes the shape of the basis at
// each date from shapes, and leaves there those that it had to make.
func train(ctx context.Context, walkers []*walker, random stream, batches int, shapes []shape) error {
	r := walkers[0].right
	t := &training{right: r, walkers: walkers, random: random, targets: make([]float64, batches*lanes)}
	t.states = make([][][][]float64, len(r.dates)-1)
	for date := range t.states {
		t.states[date] = make([][][]float64, batches)
	}
	pays := make([]float64, batches*lanes)
	err := t.each(func(w *walker, batch int, _ []float64) error {
		return w.follow(ctx, random.branch(batch), plain, func(date int) error {
			rewards, _ := w.value(date, w.trunk.state)
			for p, reward := range rewards {
				if reward > 0 {
					pays[batch*lanes+p] = 1
				}
			}
			if date < len(t.states) {
				t.states[date][batch] = copyOf(w.trunk.state)
			}
			return nil
		})
	})
	r.paying = mean(pays)
	for date := len(t.states) - 1; date >= 0 && err == nil; date-- {
		err = t.fit(ctx, date, &shapes[date])
		t.states[date] = nil
	}
	return err
}

func copyOf(state [][]float64) [][]float64 {
	c := vectors(len(state))
	for i, x := range state {
		copy(c[i], x)
	}
	return c
}

// each calls f with each batch and its targets.
func (t *training) each(f func(w *walker, batch int, targets []float64) error) error {
	return parallel.Each(len(t.walkers), len(t.targets)/lanes, func(worker, batch int) error {
		return f(t.walkers[worker], batch, t.targets[batch*lanes:][:lanes])
	})
}

// fit finds the value at a date, given those at the later ones.
func (t *training) fit(ctx context.Context, date int, s *shape) error {
	states := t.states[date]
	err := t.each(func(w *walker, batch int, targets []float64) error {
		var means [lanes]float64
		err := w.expect(ctx, means[:], date+1, states[batch], t.random.branch(batch).branch(-2-date), trainingBranches)
		floats.Add(targets, means[:])
		return err
	})
	if err != nil {
		return err
	}
	variables := variablesOf(t.guides[date], len(t.scheme.model.Factors))
	if s.variables != len(variables) {
		n := lanes * min(len(states), shapeBatches)
		sample := columnsOf(compile(variables), n, func(v variable, batch int) []float64 { return states[batch][v.index] })
		*s = newShape(sample, t.targets[:n], lastOf(t.dates)/t.dates[date]-1)
	}
	b := s.basis(variables, t.guides[date])
	t.values[date] = valueProgram(t.rewards[date], b.sum(t.regress(b.functions(), states)))
	return t.each(func(w *walker, batch int, targets []float64) error {
		rewards, values := w.value(date, states[batch])
		for p, v := range values {
			targets[p] = carry * (targets[p] - v)
			if exercises(rewards[p], v) {
				targets[p] = 0
			}
		}
		return nil
	})
}

// regress returns the coefficients of the least-squares fit of some functions to the targets.
func (t *training) regress(functions []*Expr, states [][][]float64) []float64 {
	p, n := compile(functions), len(functions)
	var sums [sumTasks]normalEquations
	_ = parallel.Each(len(t.walkers), sumTasks, func(worker, task int) error { // nothing fails
		sums[task] = newNormalEquations(n)
		columns := append(vectors(n), nil)
		for batch := task; batch < len(states); batch += sumTasks {
			t.walkers[worker].run(p, lanes, func(v variable) []float64 { return states[batch][v.index] }, columns)
			columns[n] = t.targets[batch*lanes:][:lanes]
			sums[task].add(columns)
		}
		return nil
	})
	for _, part := range sums[1:] {
		for i, row := range part {
			floats.Add(sums[0][i], row)
		}
	}
	return sums[0].solve()
}

// A normalEquations is the lower triangle of the products of some columns, of which the last is
// to be fitted by the others.
type normalEquations [][]float64

func newNormalEquations(unknowns int) normalEquations {
	a := make(normalEquations, unknowns+1)
	for i := range a {
		a[i] = make([]float64, i+1)
	}
	return a
}

func (a normalEquations) add(columns [][]float64) {
	for i, row := range a {
		for j := range row {
			row[j] += dot(columns[i], columns[j])
		}
	}
}

// solve returns the coefficients, by Cholesky's method in place. A ridge keeps them small where
// columns are nearly collinear, and a column that is zero or not finite gets none.
func (a normalEquations) solve() []float64 {
	const ridge = 1e-8
	n := len(a) - 1
	for i, row := range a {
		for j := range row[:i] {
			if a[j][j] > 0 {
				row[j] = (row[j] - floats.Dot(row[:j], a[j][:j])) / a[j][j]
			} else {
				row[j] = 0
			}
		}
		row[i] = math.Sqrt(row[i]*(1+ridge) - floats.Dot(row[:i], row[:i]))
	}
	coefs := a[n][:n]
	for i := n - 1; i >= 0; i-- {
		if a[i][i] > 0 {
			coefs[i] /= a[i][i]
			floats.AddScaled(coefs[:i], -coefs[i], a[i][:i])
		}
	}
	return coefs
}

// functionsGuess returns about how many functions the basis has for a number of factors.
func functionsGuess(factors int) float64 {
	return float64(14 + min(factors, mostLinear) + 17*min(factors-1, mostStrong))
}
