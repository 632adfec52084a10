package ballmat

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// double decides the stability of any block B and solves it, by doubling the
// horizon. The exponential of the bordered matrix
//
//	h [ B  rhs ]      is      [ F  g ]      with F = exp(hB),
//	  [ 0   0  ]              [ 0  1 ]
//
// where g is the integral up to h, so squaring it doubles h. The eigenvalues of F
// are the exponentials of those of hB. So B is stable if ‖F‖ < 1, and unstable if
// |trace F| is at least the number of rows. The whole integral is x = g + F x,
// which is within ‖F‖ ‖g‖ / (1 - ‖F‖) of g. The bordered matrix is from Van Loan,
// "Computing integrals involving the matrix exponential", IEEE Transactions on
// Automatic Control 23 (1978).
func (w *Workspace[T]) double() (verdict, error) {
	s, ar := &w.solver, w.ar
	p, values := s.bordered()
	var inner Workspace[T]
	inner.begin(w.meter.ctx, ar, p, values)
	inner.meter = w.meter
	defer func() { w.meter = inner.meter }()

	if !inner.measure() {
		return undecided, nil
	}
	all := &inner.plan.all
	fastest := max(inner.rates.summariseDiagonal(all.rows).growth, inner.rates.largest*0x1p-500)
	inner.rates.estimateCycles(inner.plan, 8/fastest)
	summary := inner.rates.summarise(inner.plan, all.rows)
	if !(summary.growth < maxExponent && summary.growth > 1/maxExponent) {
		return undecided, nil
	}
	if inner.plan.fillOf(all, int(w.maxFill())) == nil {
		return undecided, s.tooLarge()
	}
	const usualSquarings = 12
	if err := inner.meter.expect(w.terms(2)*all.fill.termWork + usualSquarings*all.squaringWork()); err != nil {
		return undecided, err
	}
	h := ar.Float(math.Ldexp(1, -math.Ilogb(summary.growth)), 0)
	if err := inner.startDense(all, summary.shift, h); err != nil {
		return undecided, err
	}

	size := ar.Int(int64(len(s.diag)))
	previous := ball.NewMag(0.5, 0)
	// A rate that is lost in the rounding of the others shows within prec squarings.
	for range ar.Prec() + 64 {
		norm, trace := inner.inspect(all, s.x)
		if verdictOf(ar, ar.Sub(ar.Abs(trace), size)) == unstable {
			return unstable, nil
		}
		if norm.IsInf() {
			break
		}
		if norm.Less(ball.NewMag(0.5, 0)) {
			if w.addRest(norm, !norm.Shift(1).Less(previous) && previous.Less(ball.NewMag(0.25, 0))) {
				return stable, nil
			}
			previous = norm
		}
		h = ar.Add(h, h)
		if err := inner.square(all, h); err != nil {
			return undecided, err
		}
	}
	return undecided, nil
}

// bordered returns the block with its right-hand side as a last column.
func (s *solver[T]) bordered() (*sparse.Pattern, []T) {
	p, n := sparse.New(), int32(len(s.diag))
	var values []T
	add := func(j int32, x T) {
		p.Add(j, int32(len(values)))
		values = append(values, x)
	}
	for i := range n {
		add(i, s.diag[i])
		add(n, s.rhs[i])
		for k := s.start[i]; k < s.start[i+1]; k++ {
			add(s.col[k], s.off[k])
		}
		p.EndRow()
	}
	p.EndRow()
	return p, values
}

// inspect returns the infinity norm and the trace of F, and copies g.
func (w *Workspace[T]) inspect(c *part, g []T) (norm ball.Mag, trace T) {
	f, n := c.fill, len(g)
	sums := make([]ball.Mag, n)
	for e, i := range f.rows[:f.start[n]] {
		sums[i] = sums[i].Add(w.kernels.upper(w.entries[e]))
		if norm.Less(sums[i]) {
			norm = sums[i]
		}
	}
	copy(g, w.entries[f.start[n]+1:])
	return norm, w.kernels.total(w.entries, f.start[:n])
}

// addRest widens the solver's x from g to the whole integral, given ‖F‖ < 1/2,
// if that costs no entry its digits or if ‖F‖ has stopped falling.
func (w *Workspace[T]) addRest(norm ball.Mag, stalled bool) bool {
	x := w.solver.x
	least, most := w.kernels.upper(x[0]), ball.Mag{}
	for _, g := range x {
		size := w.kernels.upper(g)
		if size.Less(least) {
			least = size
		}
		if most.Less(size) {
			most = size
		}
	}
	rest := norm.Mul(most).Shift(1)
	if !stalled && least.Shift(-int(w.ar.Prec())).Less(rest) {
		return false
	}
	around := w.around(rest)
	for i := range x {
		x[i] = w.ar.Add(x[i], around)
	}
	return true
}

// maxEigenRows is the largest block whose eigenvalues are computed for a message.
const maxEigenRows = 1000

// rightmost approximates the block's eigenvalue with the largest real part.
// If it cannot, it returns 0, the least real part that is unstable.
func (s *solver[T]) rightmost(ar ball.Arith[T]) (re, im float64) {
	n := len(s.diag)
	if n > maxEigenRows {
		return 0, 0
	}
	a := mat.NewDense(n, n, nil)
	set := func(i, j int, x T) {
		mid, _ := ar.Approx(x)
		a.Set(i, j, mid)
	}
	for i := range n {
		set(i, i, s.diag[i])
		for k := s.start[i]; k < s.start[i+1]; k++ {
			set(i, int(s.col[k]), s.off[k])
		}
	}
	var eigen mat.Eigen
	if n == 1 || !(mat.Norm(a, 1) < 1e150) || !eigen.Factorize(a, mat.EigenNone) {
		return mat.Trace(a) / float64(n), 0
	}
	re = math.Inf(-1)
	for _, z := range eigen.Values(nil) {
		if real(z) > re {
			re, im = real(z), math.Abs(imag(z))
		}
	}
	return re, im
}
