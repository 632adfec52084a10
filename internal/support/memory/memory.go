package memory

import (
	"sync/atomic"
	"unsafe"
)

// large is the size in bytes from which a slice is worth a hint to the system.
const large = 128 << 10

var claimed atomic.Bool

// ClaimHeap lets a slice ask for the whole of the huge pages that it touches. Otherwise
// it pays for up to two megabytes of small pages at each end. That affects its
// neighbours on the heap, so it is for a program to call, and never for a library.
func ClaimHeap() { claimed.Store(true) }

// Make returns n zeros.
func Make[E any](n int) []E {
	s := make([]E, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(E)); size >= large {
		hintHugePages(uintptr(unsafe.Pointer(&s[0])), size)
	}
	return s
}

// Reserve returns s with room for n elements in all. If it must move s, it at
// least adds half.
func Reserve[E any](s []E, n int) []E {
	if n <= cap(s) {
		return s
	}
	grown := Make[E](Growth(s, n))
	return grown[:copy(grown, s)]
}

// Growth returns the number of elements that [Reserve] would allocate.
func Growth[E any](s []E, n int) int {
	if n <= cap(s) {
		return 0
	}
	return max(n, cap(s)+cap(s)/2)
}
