// Package spline finds the smoothest curve with given integrals over equal
// buckets, as in Appendix A of Filipović and Willems: the f that minimises
//
//	f(0)² + f'(0)² + ∫ f''(u)² du.
//
// Without a floor the solution is a quartic spline, found exactly. With one it
// is found among quartic splines on a finer grid; its integrals and its floor
// then still hold exactly, and only its smoothness is approximate.
package spline
