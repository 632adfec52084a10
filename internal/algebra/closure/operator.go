package closure

import (
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// An Operator is a generator that keeps a weighted degree.
type Operator struct {
	Weights []int // of the factors
	// Jumps lists, for each jump source, the sizes by factor. Local moments of
	// order above two vanish unless one source moves all their factors.
	Jumps [][]sym.Expr
	// Moment returns the local moment m_b. It must not keep b.
	Moment func(b monomial.Monomial) ([]Summand, error)
}

// A Summand is a term of a polynomial in the factors.
type Summand struct {
	Power monomial.Monomial
	Coef  sym.Expr
}

// Monomial returns the factors' exponents in monomial i of a set.
func (op Operator) Monomial(set *monomial.Set, i int) poly.Monomial {
	factors, _ := set.At(i).Cut(len(op.Weights))
	return factors.Dense(len(op.Weights))
}

// A Holder keeps an operator. A public type that embeds one, under an unexported name,
// gives its operator to [Of] and shows nothing to other modules.
type Holder struct{ held Operator }

// Hold returns the holder of an operator.
func Hold(op Operator) Holder { return Holder{op} }

func (h *Holder) operator() Operator { return h.held }

// Of returns the operator of a value that embeds a [Holder].
func Of(h interface{ operator() Operator }) Operator { return h.operator() }
