package limit

import "fmt"

// A MemoryError refuses a computation that will not fit in the memory that the system
// gives the program.
type MemoryError struct {
	Needed float64 // bytes in all, as far as they could be foreseen; 0 if they could not
	Limit  float64
}

func (e *MemoryError) Error() string {
	if e.Needed == 0 {
		return fmt.Sprintf("this needs more memory than the limit of %s that the system leaves", gigabytes(e.Limit))
	}
	return fmt.Sprintf("this needs %s of memory or more, over the limit of %s that the system leaves", gigabytes(e.Needed), gigabytes(e.Limit))
}

func gigabytes(bytes float64) string { return fmt.Sprintf("%.2f GB", bytes/1e9) }
