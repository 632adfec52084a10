// Package dd is double-double arithmetic without error radii, for algorithms
// that are stable although interval arithmetic cannot show it.
package dd
