package parallel_test

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/polyjump/polyjump/internal/support/parallel"
)

func ExampleEach() {
	squares := make([]int, 5)
	err := parallel.Each(3, len(squares), func(_, task int) error {
		squares[task] = task * task
		return nil
	})
	fmt.Println(squares, err)
	// Output: [0 1 4 9 16] <nil>
}

func TestEachReturnsTheFirstFailure(t *testing.T) {
	for workers := range 9 {
		var done [100]atomic.Int32
		err := parallel.Each(workers, len(done), func(_, task int) error {
			done[task].Add(1)
			if task == 40 {
				runtime.Gosched() // lets a later task fail sooner
			}
			if task >= 40 {
				return fmt.Errorf("task %d", task)
			}
			return nil
		})
		if err == nil || err.Error() != "task 40" {
			t.Errorf("%d workers: got %v", workers, err)
		}
		for task := range 41 {
			if n := done[task].Load(); n != 1 {
				t.Errorf("%d workers: task %d ran %d times", workers, task, n)
			}
		}
	}
}

func TestRoundsDoNotOverlap(t *testing.T) {
	counts, round := make([]int, 1000), 0
	step := func(from, to int) bool {
		for i := from; i < to; i++ {
			if counts[i] != round {
				t.Errorf("entry %d had %d steps before round %d", i, counts[i], round)
			}
			counts[i]++
		}
		return round < 6 || from > 0
	}
	parallel.Rounds(4, len(counts), step, func(passed bool) bool {
		round++
		return passed
	})
	if round != 7 {
		t.Errorf("%d rounds, want 7", round)
	}
}
