package density

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A search raises the order and the precision of the moments until an estimate
// is good enough.
type search struct {
	Options
	problems []problem
	// open holds the problems that have no exact value; settled is the sum of
	// the others.
	open    []*problem
	settled estimate
	// scale is the variation of the payoffs, against which tiny values count as
	// zero, and order is the order that is loaded.
	scale float64
	order int
	// irregular says that the law is, or may be, on a lattice or has a power tail.
	irregular bool
	// boundsOnly makes every estimate the middle of the moment bounds.
	boundsOnly bool

	inverter fourier.Inverter
	parts    []fourier.Part
	crosses  []float64
}

const (
	defaultTolerance = 1e-6
	maxBits          = 100
	// An error needs moments up to this order.
	leastOrder = 4
)

// The orders to try. Their cost rises so steeply that the last one dominates.
var (
	defaultOrders = []int{8, 12, 16, 24, 32}
	maxEntOrders  = []int{6, 8, 12, 16}
)

func (s *search) run(ctx context.Context, terms []Term, opts Options) (Result, error) {
	if err := s.reset(terms, opts); err != nil {
		return Result{}, err
	}
	best, err := s.find(ctx)
	if err == nil && s.irregular {
		best, err = s.judgeByBounds(ctx, best)
	}
	if err != nil {
		return Result{}, err
	}
	r := Result{Value: best.value, Error: best.total(), Method: best.method, Moments: best.order, Scale: s.scale}
	if !ball.Finite(r.Value) || !ball.Finite(r.Error) {
		return Result{}, fmt.Errorf("%w: it overflows", ErrUndetermined)
	}
	r.Wide = s.Moments == 0 && r.Error > max(s.Tolerance, 1e-3)*max(math.Abs(r.Value), 1e-3*s.scale)
	return r, nil
}

func (s *search) find(ctx context.Context) (estimate, error) {
	if s.Moments > 0 {
		return s.prescribed(ctx)
	}
	return s.raiseOrder(ctx)
}

func (s *search) reset(terms []Term, opts Options) error {
	if err := opts.check(); err != nil {
		return err
	}
	if len(terms) == 0 {
		return errors.New("there are no terms to combine")
	}
	s.Options = opts
	s.irregular = s.Bounded
	if s.Tolerance == 0 {
		s.Tolerance = defaultTolerance
	}
	s.problems = slices.Grow(s.problems[:0], len(terms))[:len(terms)]
	for i, t := range terms {
		s.irregular = s.irregular || t.Variable.Jumpy
		if err := s.problems[i].reset(t); err != nil {
			return err
		}
	}
	return nil
}

// goal returns the error that is good enough for a value.
func (s *search) goal(value float64) float64 {
	return s.Tolerance * max(math.Abs(value), 1e-4*s.scale)
}

// declined reports whether a lower order may succeed where one failed.
func declined(err error) bool {
	return errors.Is(err, ErrTooCostly) || errors.Is(err, ErrInfiniteMoment)
}

// prescribed estimates at the order that the options give.
func (s *search) prescribed(ctx context.Context) (estimate, error) {
	for known := max(s.Moments, s.Check, leastOrder); ; known = below(known) {
		e, err := s.attempt(ctx, s.Moments, max(known, s.Moments))
		if known <= s.Moments || !declined(err) {
			return e, err
		}
	}
}

// below returns the order to try when n is declined.
func below(n int) int {
	if n > 2*leastOrder {
		return (n - 1) &^ 1
	}
	return n - 1
}

// raiseOrder tries rising orders. When the source declines one, it takes the
// highest order that is still to be had.
func (s *search) raiseOrder(ctx context.Context) (estimate, error) {
	orders := defaultOrders
	if s.Method == MaxEnt {
		orders = maxEntOrders
	}
	best, failure := none, error(nil)
	reached, stalls := 1, 0
	for _, wanted := range orders {
		n := wanted
		e, err := s.attempt(ctx, n, n)
		for declined(err) {
			n = below(n)
			if n <= reached {
				break
			}
			e, err = s.attempt(ctx, n, n)
		}
		reached = n
		switch {
		case err == nil:
			stalls++
			if e.total() < 0.8*best.total() {
				stalls = 0
			}
			if e.total() <= 1.5*best.total() || e.contradicts(best) {
				best = e
			} else if moved := math.Abs(e.value - best.value); e.method != Quadrature && e.noise < moved {
				// More moments are less sure, so the earlier error may have been small by chance.
				best.err = max(best.err, min(2*moved, e.total()))
			}
		case errors.Is(err, errInfinite):
			// Higher moments know more about the tails.
			best, failure = none, err
		case errors.Is(err, ErrUndetermined):
			failure = err
			stalls++
		case !declined(err):
			return none, err
		case failure == nil:
			failure = err
		}
		exact := len(s.open) == 0 && err == nil
		// The bounds for a count can close in at any order.
		stalled := stalls >= 2 && n >= 24 && !s.boundsOnly
		if n < wanted || exact || stalled || best.total() <= s.goal(best.value) {
			break
		}
	}
	if !best.found() {
		return none, failure
	}
	return best, nil
}

// attempt estimates from n moments, and judges the error by those up to order
// known. It asks for few bits at first, and for more while their lack shows.
func (s *search) attempt(ctx context.Context, n, known int) (estimate, error) {
	bits := 10.0
	if known > 8 {
		bits = 12 + 1.5*float64(known)
	}
	if len(s.problems) > 1 {
		bits += 30
	}
	best, failure := none, error(nil)
	for {
		if err := ctx.Err(); err != nil {
			return none, err
		}
		delivered, err := s.load(ctx, known, uint(min(bits, maxBits)))
		if err != nil {
			if best.found() && declined(err) {
				return best, nil
			}
			return none, err
		}
		lack := 0.0 // in bits
		switch e, err := s.estimate(ctx, n); {
		case err == nil:
			best, failure = e, nil
			if allowed := s.allowedNoise(e); e.noise > allowed {
				lack = min(4+math.Log2(e.noise/allowed), 40)
			}
		case !errors.Is(err, ErrUndetermined):
			return none, err
		default:
			failure = err
			if delivered < 45 {
				lack = 25
			}
		}
		for _, p := range s.open {
			if r := &p.recurrence; r.Leftover < 1e-2 || r.Norms < 3 && known >= leastOrder {
				lack = max(lack, 40) // perhaps a law on a few points
			}
		}
		if lack == 0 || bits >= maxBits || delivered < bits || delivered >= maxBits {
			if best.found() {
				return best, nil
			}
			return none, failure
		}
		bits = delivered + lack
	}
}

// allowedNoise returns how far the radii of the moments may move an estimate.
// A prescribed method and order define a number, which must come out right
// however far it is from the truth.
func (s *search) allowedNoise(e estimate) float64 {
	goal := s.goal(e.value)
	if s.Moments > 0 || len(s.open) == 0 {
		// Radii overstate errors a hundredfold or more, so noise that is lost
		// in the estimate's own error may reach the tolerance.
		return min(max(0.1*goal, 1e-3*e.err), goal)
	}
	return 0.1 * max(goal, e.err)
}

// load loads every problem, settles those that have an exact value, and
// returns the fewest bits that a source delivered.
func (s *search) load(ctx context.Context, n int, bits uint) (delivered float64, err error) {
	s.open = s.open[:0]
	s.settled = estimate{method: Quadrature}
	s.order = n
	delivered = math.Inf(1)
	var scale, weights float64
	for i := range s.problems {
		p := &s.problems[i]
		if err := p.load(ctx, n, bits); err != nil {
			s.irregular = s.irregular || errors.Is(err, ErrInfiniteMoment)
			return 0, err
		}
		delivered = min(delivered, p.bits)
		e, err := p.exact()
		if err != nil {
			return 0, err
		}
		if !p.constant {
			scale = max(scale, p.scale)
			weights += p.Weight
		}
		if !e.found() {
			s.open = append(s.open, p)
			continue
		}
		s.settled.value += p.Weight * e.value
		s.settled.err += math.Abs(p.Weight) * e.err
		s.settled.noise += math.Abs(p.Weight) * e.noise
		s.settled.order = max(s.settled.order, e.order)
	}
	s.scale = scale * math.Abs(weights)
	return delivered, nil
}
