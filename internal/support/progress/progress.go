package progress

import "context"

// A Listener hears that the named task has done a fraction, from 0 to 1, of
// its work. It may be called often, and from several goroutines.
type Listener func(task string, fraction float64)

type key struct{}

// With returns a context whose computations report to l. A nil l silences them.
func With(ctx context.Context, l Listener) context.Context {
	return context.WithValue(ctx, key{}, l)
}

// Report tells the context's listener, if it has one, how far a task is.
func Report(ctx context.Context, task string, fraction float64) {
	if l, _ := ctx.Value(key{}).(Listener); l != nil {
		l(task, fraction)
	}
}
