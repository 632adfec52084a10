// Package screen finds the points of a sweep or a fit at which a condition of the
// model fails.
//
// To judge the conditions at one point takes some hundred microseconds of exact
// algebra, and a result often takes five. So they are judged for a whole box of
// points at once, with each varied input a symbol that ranges over its values in
// the box. A verdict that is proved there is that of all its points. A box with an
// undecided condition is halved, and in a small one each point is judged alone.
// The work then goes to the boundary between the verdicts, and a sweep that does
// not cross one needs a single proof. An input that only results depend on, such
// as a strike, never splits a box.
//
// The boxes depend on the whole set of points alone, so the answer at a point is
// the same whichever others are asked about, and in whatever order.
package screen
