package ballmat

import (
	"runtime"
)

// threadsFor returns how many threads to share work of so many nanoseconds among.
func threadsFor(duration float64) int {
	const worthWaking = 100e3
	if duration < 2*worthWaking {
		return 1
	}
	return min(runtime.GOMAXPROCS(0), int(duration/worthWaking))
}
