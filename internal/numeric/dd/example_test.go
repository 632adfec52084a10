package dd_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/numeric/dd"
)

// A term that float64 would round away survives.
func Example() {
	one := dd.Float{Hi: 1}
	x := dd.Sum(1, 1e-20)
	fmt.Println(x.Mul(x).Sub(one).Hi)
	// Output: 2e-20
}
