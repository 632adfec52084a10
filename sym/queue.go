package sym

// A queue is a binary heap with the item of the leading term first. Unlike
// container/heap, it neither boxes its items nor copies them to compare them.
type queue[T any] struct {
	items []T
	term  func(*T) *term
}

func newQueue[T any](items []T, term func(*T) *term) queue[T] {
	q := queue[T]{items, term}
	for i := len(items)/2 - 1; i >= 0; i-- {
		q.sink(i)
	}
	return q
}

func (q *queue[T]) leads(i, j int) bool { return q.term(&q.items[i]).compare(q.term(&q.items[j])) > 0 }

// sink restores the order after the term of item i has fallen.
func (q *queue[T]) sink(i int) {
	for child := 2*i + 1; child < len(q.items); i, child = child, 2*child+1 {
		if child+1 < len(q.items) && q.leads(child+1, child) {
			child++
		}
		if !q.leads(child, i) {
			return
		}
		q.items[i], q.items[child] = q.items[child], q.items[i]
	}
}

func (q *queue[T]) push(x T) {
	q.items = append(q.items, x)
	for i := len(q.items) - 1; i > 0 && q.leads(i, (i-1)/2); i = (i - 1) / 2 {
		q.items[i], q.items[(i-1)/2] = q.items[(i-1)/2], q.items[i]
	}
}

func (q *queue[T]) pop() T {
	top, last := q.items[0], len(q.items)-1
	q.items[0], q.items = q.items[last], q.items[:last]
	q.sink(0)
	return top
}
