package limit

import "errors"

// The refusals of an expansion.
var (
	ErrDegree = errors.New("a power exceeds the limit of degree 1000")
	ErrBits   = errors.New("an exact number exceeds the limit of a million bits")
	ErrWork   = errors.New("an expansion exceeds the limit of 2.5 million products of terms")
)

// PowerWork estimates the products of terms that it takes to multiply k copies
// of a polynomial one by one, given its number of terms and its degree in each
// variable. The j-th power has at most C(j + terms - 1, j) terms, which is
// attained if no products coincide, and at most as many as its box of degrees holds.
func PowerWork(terms int, degrees []int, k int) float64 {
	work, free := 0.0, 1.0
	for j := 0; j < k && work <= Products; j++ {
		box := 1.0
		for _, d := range degrees {
			box *= float64(j)*float64(d) + 1
		}
		work += float64(terms) * min(free, box)
		free *= float64(j+terms) / float64(j+1)
	}
	return work
}
