// Package sobol makes scrambled Sobol points, which fill the unit cube more evenly
// than random ones.
//
// Coordinate j of point n is the exclusive or of the direction numbers v[j][k] for
// the bits k that are set in n. Any 2^m points from a multiple of 2^m on then put one
// coordinate in each interval of the length 2^-m, and nearly do the like for boxes in
// a few coordinates. See Sobol, "On the distribution of points in a cube and the
// approximate evaluation of integrals" (1967).
//
// Scrambling flips each binary digit of a coordinate by a random function of the
// digits before it. That keeps the evenness and makes each point uniform, so that a
// mean over the points is unbiased, and independent scramblings show its error. For
// a smooth function the error falls almost like n^-1.5. See Owen, "Scrambled net
// variance for integrals of smooth functions", Annals of Statistics 25 (1997). The
// random function is a hash, as in Burley, "Practical hash-based Owen scrambling",
// Journal of Computer Graphics Techniques 9 (2020).
//
// The figures in directions.txt are the first of the set new-joe-kuo-6.21201, by
// Stephen Joe and Frances Kuo: "Constructing Sobol sequences with better
// two-dimensional projections", SIAM Journal on Scientific Computing 30 (2008). Each
// line is for one dimension after the first. It has a primitive polynomial, whose
// coefficients are the bits of a number, and the first direction numbers.
package sobol
