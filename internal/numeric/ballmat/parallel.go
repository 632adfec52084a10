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

// inParallel calls f on chunks of the range up to n.
func inParallel(threads, n int, f func(from, to int)) {
	inRounds(threads, n, func(from, to int) bool { f(from, to); return true }, func(bool) bool { return false })
}

// inRounds calls f on chunks of the range up to n, and then again with whether all
// those calls returned true. While again returns true, there is another round.
//
// Threads draw numbered chunks, and whoever finishes the last of a round opens the
// next. They yield rather than sleep in between, since waking one takes about as
// long as a round.
func inRounds(threads, n int, f func(from, to int) bool, again func(passed bool) bool) {
	var (
		wg                    sync.WaitGroup
		drawn, finished, open atomic.Int64
		failed, over          atomic.Bool
	)
	chunks := int64(16 * threads)
	open.Store(chunks)
	run := func() {
		for {
			ticket := drawn.Add(1) - 1
			for ticket >= open.Load() {
				if over.Load() {
					return
				}
				runtime.Gosched()
			}
			k := ticket % chunks
			if !f(int(k*int64(n)/chunks), int((k+1)*int64(n)/chunks)) {
				failed.Store(true)
			}
			switch {
			case finished.Add(1)%chunks != 0:
			case again(!failed.Swap(false)):
				open.Add(chunks)
			default:
				over.Store(true)
			}
		}
	}
	for range threads - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
}
