package parallel

import (
	"context"
	"sync"
)

// lookahead is how many results a worker of [Ordered] may hold ready.
const lookahead = 64

// Ordered calls do for each task below n, on goroutines numbered below workers,
// and hands the results to emit in order, on the caller's goroutine.
//
// It stops at the first error of emit or when ctx ends, and then ends the context
// that do was given. A result that this may have cut short is never emitted.
func Ordered[T any](ctx context.Context, workers, n int, do func(ctx context.Context, worker, task int) T, emit func(task int, result T) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	// The workers take the tasks in turn, so reading their queues in turn restores
	// the order.
	queues := make([]chan T, max(min(workers, n), 1))
	for worker := range queues {
		queues[worker] = make(chan T, lookahead)
		running.Go(func() {
			defer close(queues[worker])
			for task := worker; task < n; task += len(queues) {
				result := do(ctx, worker, task)
				if ctx.Err() != nil {
					return
				}
				select {
				case queues[worker] <- result:
				case <-ctx.Done():
					return
				}
			}
		})
	}
	for task := range n {
		result, ok := <-queues[task%len(queues)]
		if !ok {
			return ctx.Err()
		}
		if err := emit(task, result); err != nil {
			return err
		}
	}
	return nil
}
