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
