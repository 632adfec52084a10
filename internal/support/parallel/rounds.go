package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Chunks calls f on chunks of the range up to n.
func Chunks(threads, n int, f func(from, to int)) {
	Rounds(threads, n, func(from, to int) bool { f(from, to); return true }, func(bool) bool { return false })
}

// Rounds calls f on chunks of the range up to n, and then again with whether all
// those calls returned true. While again returns true, there is another round.
//
// Threads draw numbered chunks, and whoever finishes the last of a round opens the
// next. They yield rather than sleep in between, since waking one takes about as
// long as a round.
func Rounds(threads, n int, f func(from, to int) bool, again func(passed bool) bool) {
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
