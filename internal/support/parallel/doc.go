// Package parallel shares numbered tasks among goroutines, so that neither the
// results nor the error depend on how many there are or on their timing.
package parallel
