package limit

import "fmt"

// A SizeError refuses a computation that needs too many monomials.
type SizeError struct {
	Limit int
	Dense bool // the monomials are few enough, but their matrix is too much work
}

func (e *SizeError) Error() string {
	if e.Dense {
		return fmt.Sprintf("the generator's matrix is more work than the limit of %d monomials allows", e.Limit)
	}
	return fmt.Sprintf("this needs more monomials than the limit of %d", e.Limit)
}

// CheckDegree refuses a degree over [Degree].
func CheckDegree(degree int) error {
	if degree > Degree {
		return fmt.Errorf("the degree is over the limit of %d", Degree)
	}
	return nil
}

// CountPower returns C(k+n-1, k), the number of monomials in the power k of a sum
// of n independent terms. It refuses one over the limit.
func CountPower(n, k, limit int) (int, error) {
	count := 1.0
	for i := 1; i < n; i++ {
		if count *= float64(k+i) / float64(i); count > float64(limit)+0.5 {
			return 0, &SizeError{Limit: limit}
		}
	}
	return int(count + 0.5), nil
}
