package monomial

import (
	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// CountPower returns the number of monomials in the power k of a sum of n
// independent terms, and refuses more than are allowed. With one term set to 1,
// they are the basis of degree k in the others.
func CountPower(n, k, allowed int) (int, error) {
	b, err := basis.New(max(n-1, 0), k)
	if err != nil || b.Len() > allowed {
		return 0, &limit.SizeError{Limit: allowed}
	}
	return b.Len(), nil
}

// MeanTerms returns how many of the n terms a monomial of that power holds, on average.
// Those that hold a given term are as many as the monomials of the power k - 1, which is
// the share k/(n + k - 1) of all.
func MeanTerms(n, k int) float64 { return float64(n) * float64(k) / float64(max(n+k-1, 1)) }
