package memory_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/support/memory"
)

func ExampleReserve() {
	s := memory.Reserve([]int32{7, 8}, 1<<20)
	fmt.Println(s, cap(s) >= 1<<20)
	// Output: [7 8] true
}
