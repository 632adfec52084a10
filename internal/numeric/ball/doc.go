// Package ball is midpoint-radius arithmetic: every number carries a radius,
// and the true result of an operation on any points of its arguments lies
// within the radius of the result's midpoint.
//
// There are three tiers behind one interface, [Arith]: [Float64],
// [DoubleDouble] and [Precision]. A computation is written once, tried in the
// cheapest tier, and repeated in a higher one while its result is too wide.
//
// In every tier the zero value is the exact 0, and values are immutable.
// Overflow, or an argument that may lie outside the domain, gives a ball that
// is not finite, and so does every operation on such a ball, even a product
// with 0. Underflow widens the radius. Nothing panics.
package ball
