// Package memory allocates large slices cheaply.
//
// Touching fresh memory costs a page fault every 4 KiB, and on virtual machines
// that can take longer than the arithmetic done there. Large slices therefore ask
// for huge pages, and grow in few steps. The request covers the slice alone: the
// rest of the heap is the program's.
package memory
