package ballmat

import "github.com/polyjump/polyjump/internal/support/memory"

// resized returns n elements with any contents, in the storage of s if they fit.
func resized[E any](s []E, n int) []E {
	if n <= cap(s) {
		return s[:n]
	}
	return memory.Make[E](n)
}

// zeroed returns n zeros, in the storage of s if they fit.
func zeroed[E any](s []E, n int) []E {
	if n <= cap(s) {
		clear(s[:n])
	}
	return resized(s, n)
}
