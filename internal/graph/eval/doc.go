// Package eval computes expression graphs in numbers whose errors hold.
//
// A [Program] expands each graph once and writes it onto a tape, on which equal
// subexpressions share a slot. The answers that the expansion relied on, such
// as the order of two dates, are kept as guards; when rebinding an input breaks
// one, the program expands again. Otherwise rebinding recomputes only the slots
// that depend on the input.
//
// A tape runs in ball arithmetic, first in float64. If the result's radius is
// too wide, or a sign cannot be decided, it runs again in double-double and
// then in ever longer big floats. Where a sum of parameters cancels, as
// 1 - rho^2 does at rho = 1, it is computed exactly, since no precision would
// tell the ball from zero.
package eval
