// Package screen finds the points of a sweep or a fit at which a condition of the
// model fails.
//
// To judge the conditions at one point takes some hundred microseconds of exact
// algebra, and a result often takes five. So they are judged for a whole box of
// points at once, with each varied input a symbol that ranges over its values in
// the box. A condition is settled on the box in one of three ways:
//
//   - It is proved to hold there, or to hold just where some inequalities in the
//     inputs do, as with Feller's condition. Those cost little to test at each point.
//   - Each inequality that the judge tests is true throughout the box or false
//     throughout, and all corners have one verdict. The corners stand for what the
//     judge decides only in numbers, such as whether a state is reached.
//   - It is undecided at all corners. No proof can be expected between them, and a
//     failure that lies wholly there is missed.
//
// Otherwise the box is halved, and in a small one each point is judged alone. The
// work then goes to the boundary between the verdicts, and a sweep that stays clear
// of one needs a single proof. An input that only results depend on, such as a
// strike, never splits a box.
//
// The boxes depend on the whole set of points alone, so the answer at a point is
// the same whichever others are asked about, and in whatever order.
package screen
