package limit_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// A power is judged before it is multiplied out.
func ExamplePowerWork() {
	fmt.Println("(x + y)^100:", limit.PowerWork(2, []int{1, 1}, 100) <= limit.Products)
	fmt.Println("(w + x + y + z)^100:", limit.PowerWork(4, []int{1, 1, 1, 1}, 100) <= limit.Products)
	// Output:
	// (x + y)^100: true
	// (w + x + y + z)^100: false
}
