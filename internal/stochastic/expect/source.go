package expect

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// What an order of moments may cost if a method merely would like it, and if the
// user or the error estimate requires it.
const (
	optionalMonomials = 120_000
	optionalSeconds   = 0.6
	requiredSeconds   = 600
	leastRequired     = 4
)

// moments holds the graphs of the moments of a polynomial, by the highest order.
type moments struct {
	model  *model.Model
	g      *dag.Node
	weight *dag.Node // the density of the measure, a polynomial
	orders map[orderKey]*order
}

type orderKey struct {
	n        int
	required bool
}

// An order is the graphs for moments up to some n. Expanding variance sets the others.
type order struct {
	variance, mean, square *dag.Node
	standard               *dag.Node // the mean, the standard deviation, then the standardised moments from 3
	refused                error     // why it cannot be expanded
}

// sharedMoments returns the moments of g, which payoffs on the same g have in common.
func sharedMoments(x *dag.Expander, m *model.Model, g, weight *dag.Node) *moments {
	type key struct {
		model     *model.Model
		g, weight dag.Fingerprint
	}
	return dag.Shared(x, key{m, x.Fingerprint(g), x.Fingerprint(weight)}, func() *moments { return &moments{m, g, weight, map[orderKey]*order{}} })
}

func (m *moments) order(key orderKey) *order {
	o := m.orders[key]
	if o != nil {
		return o
	}
	o = &order{}
	o.variance = dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		powers, limit := make([]*dag.Node, key.n), x.Monomials
		for k := range powers {
			powers[k] = dag.Mul(m.weight, dag.PowInt(m.g, k+1))
		}
		if !key.required {
			limit = min(limit, optionalMonomials)
		}
		if m.weight.Has(dag.Random) {
			powers = append([]*dag.Node{m.g}, powers...) // flows are named after the first
		}
		raw, err := moment.Expect(x, m.model, powers, limit)
		if err != nil {
			if x.Context().Err() == nil && !key.required {
				o.refused = err
			}
			return nil, err
		}
		raw = raw[len(raw)-key.n:]
		central := centre(append([]*dag.Node{dag.Int(1)}, raw...))
		sd := dag.Sqrt(central[2])
		standard, inverse := []*dag.Node{raw[0], sd}, dag.PowInt(sd, -1)
		for k := 3; k <= key.n; k++ {
			standard = append(standard, dag.Mul(central[k], dag.PowInt(inverse, k)))
		}
		o.mean = raw[0]
		o.square = raw[1]
		o.standard = dag.Pack(standard...)
		return central[2], nil
	})
	m.orders[key] = o
	return o
}

// centre turns raw moments into central ones, from order 2.
func centre(raw []*dag.Node) []*dag.Node {
	central, shift := make([]*dag.Node, len(raw)), []*dag.Node{dag.Int(1), dag.Neg(raw[1])}
	for k := 2; k < len(raw); k++ {
		shift = append(shift, dag.Mul(shift[k-1], shift[1]))
		terms := []*dag.Node{dag.Mul(dag.Int(1-k), shift[k])} // those of the orders 0 and 1
		for j := 2; j <= k; j++ {
			binomial := new(big.Rat).SetInt(new(big.Int).Binomial(int64(k), int64(j)))
			terms = append(terms, dag.Mul(dag.Const(binomial), raw[j], shift[k-j]))
		}
		central[k] = dag.Add(terms...)
	}
	return central
}

// A source is the moments at one point. It implements [density.Source].
type source struct {
	*moments
	at       dag.Point
	required int // the order that the user asked for
}

func (s *source) Moments(ctx context.Context, n int, bits uint) (density.Moments, error) {
	key := orderKey{n, n <= max(s.required, leastRequired)}
	goal := dag.Goal{Bits: int(bits), Floor: 1, Seconds: optionalSeconds}
	if key.required {
		goal.Seconds = requiredSeconds
	}
	m, err := s.enclose(ctx, s.order(key), n, goal)
	switch _, infinite := errors.AsType[*mark.InfiniteError](err); {
	case err == nil || ctx.Err() != nil:
	case infinite:
		err = fmt.Errorf("%w: %w", density.ErrInfiniteMoment, err)
	case !key.required && !dag.IsMissing(err):
		err = fmt.Errorf("%w: %w", density.ErrTooCostly, err)
	}
	return m, err
}

func (s *source) enclose(ctx context.Context, o *order, n int, goal dag.Goal) (m density.Moments, err error) {
	if o.refused != nil {
		return m, o.refused
	}
	number := func(node *dag.Node, goal dag.Goal) (x density.Number) {
		if err == nil {
			var e dag.Enclosure
			e, err = s.at.Enclose(ctx, node, goal)
			if err == nil {
				x.Value, x.Radius = e.Approx(0)
			}
		}
		return x
	}
	anyAccuracy := dag.Goal{Bits: dag.AnyAccuracy, Seconds: goal.Seconds}
	variance := number(o.variance, anyAccuracy)
	if err == nil && !(variance.Value > variance.Radius) {
		// A variance this far below the mean square is as good as none.
		variance = number(o.variance, dag.Goal{Bits: 4, Floor: 1e-40 * number(o.square, anyAccuracy).Value, Seconds: goal.Seconds})
	}
	if err == nil && !(variance.Value > variance.Radius) {
		m.Mean = number(o.mean, dag.Goal{Bits: 44, Floor: math.Sqrt(variance.Radius), Seconds: goal.Seconds})
		m.SD.Radius = math.Sqrt(2 * variance.Radius)
		return m, err
	}
	if err != nil {
		return m, err
	}
	e, err := s.at.Enclose(ctx, o.standard, goal)
	if err != nil {
		return m, err
	}
	numbers := make([]density.Number, n+1)
	for k := 1; k <= n; k++ {
		x := &numbers[k]
		x.Value, x.Radius = e.Approx(k - 1)
		if goal.Bits > 24 && !math.IsInf(x.Value+x.Radius, 0) {
			mid, rad := e.Big(k - 1)
			radius, _ := rad.Float64()
			*x = density.NewNumber(mid, math.Nextafter(radius, math.Inf(1)))
		}
	}
	return density.Moments{Mean: numbers[1], SD: numbers[2], Standard: numbers}, nil
}
