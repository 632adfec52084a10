package sde

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// withoutOverflow returns another form of a node whose value is moderate where the
// exponentials in it are beyond float64, or nil if it knows none.
func withoutOverflow(n *dag.Node, place placement) *dag.Node {
	switch n.Op {
	case dag.OpMul:
		return cancelExponentials(n, place)
	case dag.OpLog:
		return logOfSum(exponentialTerms(n.Args[0], termDepth))
	}
	return nil
}

// isUnguarded reports whether a product may meet an overflow in one factor and an underflow in
// another, and has no indicator or maximum that would make a zero mean something.
func isUnguarded(product *dag.Node) bool {
	holds := func(n *dag.Node, ops ...dag.Op) bool {
		return slices.ContainsFunc(ops, func(op dag.Op) bool { return dag.Find(n, op, dag.Random|dag.Unbound) != nil })
	}
	extreme := 0
	for _, factor := range product.Args {
		if factor.Has(dag.Random|dag.Unbound) && holds(factor, dag.OpExp, dag.OpPow) {
			extreme++
		}
	}
	return extreme > 1 && !holds(product, dag.OpStep, dag.OpMax)
}

// logOfSum returns the logarithm of a sum of two positive multiples of exponentials, by
//
//	log(exp(a) + exp(b)) = max(a, b) + log(1 + exp(-|a - b|)).
//
// The result is nil for any other sum.
func logOfSum(terms []exponentialTerm) *dag.Node {
	if len(terms) != 2 || !isPositiveNumber(terms[0].factor) || !isPositiveNumber(terms[1].factor) {
		return nil
	}
	if slices.ContainsFunc(terms, func(t exponentialTerm) bool { return isMinusMagnitude(t.exponent) }) {
		return nil // it has the safe form
	}
	a := dag.Add(terms[0].exponent, dag.Log(terms[0].factor))
	b := dag.Add(terms[1].exponent, dag.Log(terms[1].factor))
	rest := dag.Exp(dag.Neg(dag.Abs(dag.Sub(a, b))))
	return dag.Add(dag.Max(a, b), dag.Log(dag.Add(dag.Int(1), rest)))
}

func isMinusMagnitude(n *dag.Node) bool {
	return n.Op == dag.OpMul && len(n.Args) == 2 && isPositiveNumber(dag.Neg(n.Args[0])) && n.Args[1].Op == dag.OpAbs
}

func isPositiveNumber(n *dag.Node) bool { return n.Op == dag.OpConst && n.Rat.Sign() > 0 }

// asPower returns a node as a power with a rational exponent, which may be 1.
func asPower(n *dag.Node) (base, power *dag.Node) {
	switch {
	case n.Op == dag.OpPowInt:
		power = dag.Int(n.K)
	case n.Op == dag.OpSqrt:
		power = dag.Quo(dag.Int(1), dag.Int(2))
	case n.Op == dag.OpPow && n.Args[1].Op == dag.OpConst:
		power = n.Args[1]
	default:
		return n, dag.Int(1)
	}
	inner := n.Args[0]
	if n.Op != dag.OpPowInt {
		return inner, power // the root of a square is not the base
	}
	base, first := asPower(inner)
	return base, dag.Mul(first, power)
}

// cancelExponentials rewrites a product in which an exponential is divided by a sum with
// exponentials of the same variables, as in a logistic function or a hyperbolic tangent.
// Far out both overflow, although the quotient is moderate. So the one above is moved below:
//
//	exp(a) / (Σ c exp(b))^k = 1 / (Σ c exp(b - a/k))^k.
//
// Where that sum overflows, the quotient is indeed zero. The result is nil for any other product.
func cancelExponentials(n *dag.Node, place placement) *dag.Node {
	for i, reciprocal := range n.Args {
		sum, power := asPower(reciprocal)
		k := dag.Neg(power)
		if !isPositiveNumber(k) {
			continue
		}
		below := exponentialTerms(sum, termDepth)
		if len(below) < 2 || !slices.ContainsFunc(below, exponentialTerm.hasExponent) {
			continue
		}
		cancels := func(t exponentialTerm) bool {
			return t.hasExponent() && slices.ContainsFunc(below, func(u exponentialTerm) bool {
				return u.hasExponent() && maps.Equal(place.variables(t.exponent), place.variables(u.exponent))
			})
		}
		above := exponentialTerms(dag.Mul(slices.Concat(n.Args[:i], n.Args[i+1:])...), termDepth)
		if !slices.ContainsFunc(above, cancels) {
			continue
		}
		var quotients []*dag.Node
		for _, t := range above {
			if cancels(t) {
				divisor := overExp(below, dag.Quo(t.exponent, k))
				quotients = append(quotients, dag.Mul(t.factor, dag.Pow(divisor, power)))
			} else {
				quotients = append(quotients, dag.Mul(t.factor, dag.Exp(t.exponent), reciprocal))
			}
		}
		return dag.Add(quotients...)
	}
	return nil
}

// An exponentialTerm is a factor times the exponential of an exponent, which is random or zero.
type exponentialTerm struct{ factor, exponent *dag.Node }

func (t exponentialTerm) hasExponent() bool { return !t.exponent.IsZero() }

// termDepth is how many levels of sums and products are searched for exponentials.
const termDepth = 4

// exponentialTerms writes a node as a sum of terms. Of the factors of a product, only the
// first that has an exponential is taken apart.
func exponentialTerms(n *dag.Node, depth int) (terms []exponentialTerm) {
	switch {
	case !n.Has(dag.Random) || depth == 0:
	case n.Op == dag.OpExp:
		return []exponentialTerm{{dag.Int(1), n.Args[0]}}
	case n.Op == dag.OpPow && isPositiveNumber(n.Args[0]):
		return []exponentialTerm{{dag.Int(1), dag.Mul(n.Args[1], dag.Log(n.Args[0]))}}
	case n.Op == dag.OpPowInt && n.Args[0].Op == dag.OpExp:
		return []exponentialTerm{{dag.Int(1), dag.Mul(dag.Int(n.K), n.Args[0].Args[0])}}
	case n.Op == dag.OpAdd:
		for _, a := range n.Args {
			terms = append(terms, exponentialTerms(a, depth-1)...)
		}
		return terms
	case n.Op == dag.OpMul:
		for i, a := range n.Args {
			terms = exponentialTerms(a, depth-1)
			if !slices.ContainsFunc(terms, exponentialTerm.hasExponent) {
				continue
			}
			others := dag.Mul(slices.Concat(n.Args[:i], n.Args[i+1:])...)
			for j, t := range terms {
				terms[j].factor = dag.Mul(others, t.factor)
			}
			return terms
		}
	}
	return []exponentialTerm{{n, dag.Int(0)}}
}

// overExp returns a sum of terms divided by an exponential.
func overExp(terms []exponentialTerm, exponent *dag.Node) *dag.Node {
	quotients := make([]*dag.Node, len(terms))
	for i, t := range terms {
		quotients[i] = t.factor
		if t.exponent != exponent {
			quotients[i] = dag.Mul(t.factor, dag.Exp(dag.Sub(t.exponent, exponent)))
		}
	}
	return dag.Add(quotients...)
}

// A placement gives the indices of the factor and the date of a node with OpState.
type placement func(state *dag.Node) (factor, date int)

// variables returns the factors and dates that a node reads.
func (place placement) variables(root *dag.Node) map[[2]int]bool {
	read := map[[2]int]bool{}
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpState {
			factor, date := place(n)
			read[[2]int{factor, date}] = true
		}
		return n.Op != dag.OpState && n.Has(dag.Random)
	}, root)
	return read
}
