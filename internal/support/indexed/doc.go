// Package indexed writes and reads the names of the entries of vectors and matrices,
// such as theta[1] and kappa[2,1].
package indexed
