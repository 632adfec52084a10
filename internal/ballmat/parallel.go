package ballmat

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// threadsFor returns how many threads to share work of so many nanoseconds among.
func threadsFor(duration float64) int {
	const worthWaking = 100e3
	if duration < 2*worthWaking {
		return 1
	}
	return min(runtime.GOMAXPROCS(0), int(duration/worthWaking))
}

// inParallel calls f on chunks of the range up to n, and reports whether all calls returned true.
func inParallel(threads, n int, f func(from, to int) bool) bool {
	var (
		wg     sync.WaitGroup
		next   atomic.Int64
		failed atomic.Bool
	)
	size := n/(16*threads) + 1
	run := func() {
		for {
			from := (int(next.Add(1)) - 1) * size
			if from >= n {
				return
			}
			if !f(from, min(from+size, n)) {
				failed.Store(true)
			}
		}
	}
	for range threads - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
	return !failed.Load()
}
