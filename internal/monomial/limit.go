package monomial

import "fmt"

// A SizeError refuses a computation that needs too many monomials.
type SizeError struct{ Limit int }

func (e *SizeError) Error() string {
	return fmt.Sprintf("this needs more monomials than the limit of %d", e.Limit)
}

// CheckDegree refuses a degree over [MaxDegree].
func CheckDegree(degree int) error {
	if degree > MaxDegree {
		return fmt.Errorf("the degree is over the limit of %d", MaxDegree)
	}
	return nil
}

// CheckPower refuses the power k of a sum of n independent terms if it has more
// monomials, C(k+n-1, k), than the limit.
func CheckPower(n, k, limit int) error {
	count := 1.0
	for i := 1; i < n; i++ {
		if count *= float64(k+i) / float64(i); count > float64(limit)+0.5 {
			return &SizeError{limit}
		}
	}
	return nil
}
