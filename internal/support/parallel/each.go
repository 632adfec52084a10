package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for each task below n, on goroutines numbered below workers.
// Worker 0 is the caller's goroutine.
//
// Tasks start in order. After a failure no further task starts and none is
// interrupted, so the error is always that of the first task to have one.
func Each(workers, n int, do func(worker, task int) error) error {
	var (
		next    atomic.Int64
		running sync.WaitGroup
		mu      sync.Mutex
		failed  = n // the first task to have failed so far
		failure error
	)
	work := func(worker int) {
		for {
			task := int(next.Add(1)) - 1
			if task >= n {
				return
			}
			if err := do(worker, task); err != nil {
				next.Store(int64(n))
				mu.Lock()
				if task < failed {
					failed, failure = task, err
				}
				mu.Unlock()
			}
		}
	}
	for worker := 1; worker < min(workers, n); worker++ {
		running.Go(func() { work(worker) })
	}
	work(0)
	running.Wait()
	return failure
}
