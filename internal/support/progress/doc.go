// Package progress carries a progress listener in a context, so that long
// computations can report how far they are without knowing who watches.
package progress
