// Package expansion holds the limits on multiplying out polynomials that
// packages poly and sym share.
package expansion
