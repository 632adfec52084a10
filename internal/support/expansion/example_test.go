package expansion_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/support/expansion"
)

// A power is judged before it is multiplied out.
func ExamplePowerWork() {
	fmt.Println("(x + y)^100:", expansion.PowerWork(2, []int{1, 1}, 100) <= expansion.MaxWork)
	fmt.Println("(w + x + y + z)^100:", expansion.PowerWork(4, []int{1, 1, 1, 1}, 100) <= expansion.MaxWork)
	// Output:
	// (x + y)^100: true
	// (w + x + y + z)^100: false
}
