package parallel_test

import (
	"context"
	"errors"
	"testing"

	"github.com/polyjump/polyjump/internal/support/parallel"
)

func TestOrderedEmitsInOrderUntilAnError(t *testing.T) {
	enough := errors.New("enough")
	square := func(_ context.Context, _, task int) int { return task * task }
	for workers := range 9 {
		next := 0
		err := parallel.Ordered(t.Context(), workers, 1<<30, square, func(task, result int) error {
			if task != next || result != next*next {
				t.Fatalf("%d workers: result %d of task %d came at place %d", workers, result, task, next)
			}
			next++
			if next == 1000 {
				return enough
			}
			return nil
		})
		if err != enough {
			t.Errorf("%d workers: the error is %v", workers, err)
		}
	}
}

func TestOrderedDropsWhatWasCutShort(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := parallel.Ordered(ctx, 3, 100, func(ctx context.Context, _, task int) bool {
		if task == 50 {
			cancel()
		}
		return ctx.Err() == nil
	}, func(task int, whole bool) error {
		if !whole || task >= 50 {
			t.Errorf("task %d was emitted", task)
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
