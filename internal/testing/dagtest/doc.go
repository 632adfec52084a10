// Package dagtest holds a small graph for each operation, with its value in plain
// float64. A test of package dag fails if an operation has none, and each pass over
// graphs is tested on all of them, so a new operation cannot be forgotten in one.
package dagtest
