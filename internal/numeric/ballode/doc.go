// Package ballode solves linear differential equations y' = A(s) y for s from 0 to 1, in
// ball arithmetic of any precision. The entries of A are sums of elementary functions of s,
// which a [Program] lists. Each entry of the result contains the true value.
//
// The method is Taylor's, made rigorous as in Moore, "Interval Analysis" (1966). On a step,
// each function equals its Taylor polynomial plus a last coefficient that is taken over the
// whole step, which is Lagrange's remainder. [ballmat.Stepper] then encloses the solution. A
// step is as long as the remainders and the stiffness allow.
//
// The functions must be analytic inside the interval, which is checked first. At an end they
// may have a singularity that can be integrated, such as s^-0.9, log(s) or sin(s)/s. Each half
// of the interval is therefore measured by the distance τ from its end. Where that end is
// singular, the steps are taken in log τ, in which powers of τ are entire, and the last
// sliver is crossed with a bound on the integral of |A|.
package ballode
