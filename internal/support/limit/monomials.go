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
