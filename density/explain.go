package density

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An Explanation shows how a result came about.
type Explanation struct {
	Result
	// Estimates holds what MaxEnt and Fourier give at each order where they
	// succeed, by method and then by order.
	Estimates []Result
	// Density[i] is the fitted density at X[i]. Both are nil if no density was
	// fitted, as for a variable with few values.
	X, Density []float64
}

// Explain is like Expect, and also returns the estimates at lower orders and
// the fitted density at a few hundred points.
func Explain(ctx context.Context, v Variable, f Payoff, opts Options) (*Explanation, error) {
	var s search
	result, err := s.run(ctx, []Term{{1, v, f}}, opts)
	if err != nil {
		return nil, err
	}
	e := &Explanation{Result: result}
	if result.Moments > s.order || len(s.open) == 0 && s.settled.order == 0 {
		// The last attempt failed, and left its moments half loaded.
		if _, err := s.load(ctx, result.Moments, 64); err != nil {
			return nil, err
		}
	}
	if len(s.open) == 0 {
		return e, nil
	}

	// Every estimate is judged by the result.
	record := func(x estimate, err error) {
		if err == nil && x.found() {
			distance := math.Abs(x.value - result.Value)
			e.Estimates = append(e.Estimates, Result{Value: x.value, Error: distance + result.Error, Method: x.method, Moments: x.order})
		}
	}
	for n := 2; n <= result.Moments && (n <= 12 || result.Method == MaxEnt) && ctx.Err() == nil; n++ {
		record(s.byMaxEnt(n))
	}
	for n := 2; n <= result.Moments && ctx.Err() == nil; n++ {
		x, _, err := s.byFourier(ctx, n)
		record(x, err)
	}
	e.X, e.Density = s.tabulate(result)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e, nil
}

// tabulate returns the density behind a result at the middles of equal cells.
func (s *search) tabulate(r Result) (x, density []float64) {
	const cells, reach = 240, 6
	p := s.open[0]
	lower, upper := max(p.lower, -reach), min(p.upper, reach)
	step := (upper - lower) / cells

	at := p.fit.Density
	if r.Method == MaxEnt {
		if _, err := s.byMaxEnt(r.Moments); err != nil {
			return nil, nil
		}
	} else {
		if r.Method != Fourier || s.buildFamilies(r.Moments) != nil {
			return nil, nil
		}
		// Averages over cells exist even where the law has an atom.
		s.inverter.Precision = 1e-8
		above := func(y float64) float64 {
			var t fourier.Tally
			s.tail(&t, p, y, 1)
			return t.Estimate().Value
		}
		last := above(lower)
		at = func(y float64) float64 {
			before := last
			last = above(y + step/2)
			return (before - last) / step
		}
	}
	for i := range cells {
		y := lower + (float64(i)+0.5)*step
		if d := at(y) / p.sd.Value; ball.Finite(d) {
			x, density = append(x, p.original(y)), append(density, max(d, 0))
		}
	}
	return x, density
}
