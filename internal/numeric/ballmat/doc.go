// Package ballmat does linear algebra on vectors and sparse matrices of balls.
//
// Every entry of a result contains the true value for all points of the
// arguments, and its radius is relative to that entry, not to a norm: an entry
// of 1e-100 beside one of 1 keeps its digits. A result may be wide or not
// finite; the caller then tries a more precise [ball.Arith]. Entries that
// are zero by structure come out exactly zero.
//
// A matrix is a [sparse.Pattern] with a table of values. A destination must not
// overlap an argument. Results do not depend on the number of threads, nor on
// what a [Workspace] was used for before.
//
// The algorithms are written once, generically. Their inner loops are written
// for each type of ball, behind three small interfaces: kernels (dot products),
// series (the terms of a Taylor series) and combiner (sums of sparse columns).
// On amd64 the hottest also exist in AVX2 assembly, which the build tag purego
// leaves out.
package ballmat
