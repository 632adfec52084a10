// Package ball is midpoint-radius arithmetic: every number carries a radius,
// and the true result of an operation on any points of its arguments lies
// within the radius of the result's midpoint.
//
// There are three arithmetics behind one interface, [Arith]: [Float64],
// [DoubleDouble] and [Precision]. A computation is written once, tried in the
// cheapest, and repeated in a more precise one while its result is too wide.
//
// In each of them the zero value is the exact 0, and values are immutable.
// Overflow, or an argument that may lie outside the domain, gives a ball that
// is not finite, and so does every operation on such a ball, even a product
// with 0. Underflow widens the radius. Nothing panics.
//
// An operation bounds the radius of its result by two parts: how far the exact
// function can move over its arguments' balls, and the rounding of the midpoint.
// For a product these are |a| s + |b| r + r s, for midpoints a and b with radii r
// and s, and a unit in the last place of a b. Radii need few digits and are
// rounded upward, so a ball costs little more than its midpoint. See Johansson,
// "Arb: efficient arbitrary-precision midpoint-radius interval arithmetic", IEEE
// Transactions on Computers 66 (2017).
package ball
