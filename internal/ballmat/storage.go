package ballmat

import "unsafe"

// resized returns n elements with any contents, in the storage of s if they fit.
func resized[E any](s []E, n int) []E {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]E, n)
	if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= 4<<20 {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// zeroed returns n zeros, in the storage of s if they fit.
func zeroed[E any](s []E, n int) []E {
	if n <= cap(s) {
		clear(s[:n])
	}
	return resized(s, n)
}
