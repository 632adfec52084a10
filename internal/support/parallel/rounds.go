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

// maxYields take about a tenth of a millisecond.
const maxYields = 500

// Rounds calls f on chunks of the range up to n, and then again with whether all
// those calls returned true. While again returns true, there is another round.
//
// Threads draw numbered chunks, and whoever finishes the last of a round opens the
// next. They yield rather than sleep in between, since waking one takes about as
// long as a round. If the wait goes on, the system has most likely set aside the thread
// that they wait for, and they sleep to give it their processor.
func Rounds(threads, n int, f func(from, to int) bool, again func(passed bool) bool) {
	var (
		wg                    sync.WaitGroup
		drawn, finished, open atomic.Int64
		failed, over          atomic.Bool
	)
	opened := sync.NewCond(new(sync.Mutex))
	chunks := int64(16 * threads)
	open.Store(chunks)
	run := func() {
		for {
			ticket := drawn.Add(1) - 1
			waits := func() bool { return ticket >= open.Load() && !over.Load() }
			for yields := 0; yields < maxYields && waits(); yields++ {
				runtime.Gosched()
			}
			if waits() {
				opened.L.Lock()
				for waits() {
					opened.Wait()
				}
				opened.L.Unlock()
			}
			if over.Load() {
				return
			}
			k := ticket % chunks
			if !f(int(k*int64(n)/chunks), int((k+1)*int64(n)/chunks)) {
				failed.Store(true)
			}
			if finished.Add(1)%chunks != 0 {
				continue
			}
			more := again(!failed.Swap(false))
			opened.L.Lock()
			if more {
				open.Add(chunks)
			} else {
				over.Store(true)
			}
			opened.L.Unlock()
			opened.Broadcast()
		}
	}
	for range threads - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
}
