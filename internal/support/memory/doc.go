// Package memory allocates large slices cheaply, and refuses those that will not fit.
//
// Touching fresh memory costs a page fault every 4 KiB, and on virtual machines
// that can take longer than the arithmetic done there. Large slices therefore ask
// for huge pages, and grow in few steps. The request covers the slice alone: the
// rest of the heap is the program's.
//
// A Go program cannot recover from an allocation that fails. So whatever is about to
// need much memory estimates how much, and asks [Check] first. Growth in small steps,
// which nobody can foresee, is for a program to [Watch].
package memory
