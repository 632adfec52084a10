package screen

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A need is an inequality in the screen's inputs. To test it exactly takes longer than
// a simple result does, so a polynomial is first tried in float64.
type need struct {
	sign.Condition
	terms []term // nil unless it is a polynomial within the limits below
}

// A term is a coefficient times powers of the inputs.
type term struct {
	coefficient float64
	powers      []int
}

// Within these limits no term overflows or underflows, and all the roundings in their
// sum come to far less than margin times the sum of their sizes.
const (
	maxDegree = 8
	maxTerms  = 1000
	maxSize   = 1e30
	margin    = 1e-10
)

// moderate returns r as a float64, and whether it is zero or within maxSize of 1.
func moderate(r *big.Rat) (float64, bool) {
	x, _ := r.Float64()
	return x, r.Sign() == 0 || 1/maxSize < math.Abs(x) && math.Abs(x) < maxSize
}

func (s *Screen) newNeeds(conditions []sign.Condition) (needs []need) {
	var symbols []string
	for _, in := range s.inputs {
		symbols = append(symbols, in.symbol())
	}
	for _, c := range conditions {
		needs = append(needs, need{c, termsOf(c.Expr, symbols)})
	}
	return needs
}

func termsOf(a sym.Expr, symbols []string) (terms []term) {
	p, err := sym.Collect(a, symbols)
	if err != nil || p.Degree() > maxDegree || p.Len() > maxTerms {
		return nil
	}
	for powers, c := range p.Terms() {
		r, ok := c.Rat()
		if !ok {
			return nil
		}
		coefficient, ok := moderate(r)
		if !ok {
			return nil
		}
		terms = append(terms, term{coefficient, slices.Clone(powers)})
	}
	return terms
}

// quickSign returns the sign of the need's expression at some values of the inputs, if
// float64 can tell it.
func (n need) quickSign(values []*big.Rat) sign.Set {
	x := make([]float64, len(values))
	for i, value := range values {
		var ok bool
		x[i], ok = moderate(value)
		if !ok {
			return sign.Unknown
		}
	}
	var sum, size float64
	for _, t := range n.terms {
		product := t.coefficient
		for i, power := range t.powers {
			for range power {
				product *= x[i]
			}
		}
		sum += product
		size += math.Abs(product)
	}
	switch {
	case sum > margin*size:
		return sign.Positive
	case sum < -margin*size:
		return sign.Negative
	}
	return sign.Unknown
}

// breaks reports whether one of some needs is false at a point.
func (s *Screen) breaks(point []int, needs []need) bool {
	if len(needs) == 0 {
		return false
	}
	values := make([]*big.Rat, len(s.inputs))
	for i, in := range s.inputs {
		values[i], _ = in.Bounds(point[in.Axis], point[in.Axis]+1)
	}
	return slices.ContainsFunc(needs, func(n need) bool {
		if quick := n.quickSign(values); quick != sign.Unknown {
			return quick&n.Relation == 0
		}
		at := sign.Point{}
		for i, in := range s.inputs {
			at[in.symbol()] = sym.Rat(values[i])
		}
		holds, err := n.Holds(at)
		return !holds && err == nil
	})
}
