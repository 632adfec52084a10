// Package grid values an expectation by solving its backward equation. The mean u(t, x)
// of the payoff, given the state x at the time t, satisfies ∂u/∂t + G u = 0 for the
// generator G, and at the last date it is the payoff.
//
// # Coordinates
//
// The equation is first rewritten, by rules that look only at its coefficients:
//
//   - A factor without randomness gets no axis. It makes the coefficients depend on time,
//     as the formulas of time do, which [sde.Model.Unfold] turns into such factors.
//   - If the dynamics and the payoff are homogeneous in a group of factors, one of them
//     becomes the unit of the others. So an average of a lognormal price needs one axis.
//   - A factor whose noise is in proportion to itself gives way to its logarithm.
//   - A strong correlation that is the same at all states is sheared away. At ±1 that
//     may take away an axis.
//   - A coordinate that travels much farther than it spreads is measured from the path
//     that it would take without noise.
//
// A small simulation with fixed seeds then shows where the law lies. The nodes of each axis
// are evenly spaced in a smooth function that gathers them there and thins them out in the
// tails. Where the noise vanishes at an edge of a factor's range, the edge is a node and the
// equation itself holds there, so no boundary condition is needed and an atom is counted.
//
// A formula of the state is one more variable of the polynomials, whose values follow from the
// factors. Its form shows little, so edges and logarithms are decided by measuring how the
// coefficients behave near an end (approach.go). A price that reaches zero stays there.
//
// # Scheme
//
// Derivatives are central differences of sixth order, with a little damping where drift
// outweighs diffusion. Jumps are a sparse matrix that averages interpolated values over the
// marks. Near its kinks and steps the payoff is integrated against the basis of
// interpolation, which keeps the order (see projection; the idea is that of Kreiss, Thomée
// and Widlund, "Smoothing of initial data and rates of convergence for parabolic difference
// equations", 1970).
//
// A time step is the implicit Euler method, one axis after another. It is cheap and damps
// every short wave, but is of first order. So the whole run is repeated with more and more
// steps, and the values are extrapolated to a step of zero. The steps keep to the pieces of an
// [sde.Timeline], and so meet every break and crowd where a function of time is singular.
//
// A payoff on several dates is a product of weights, each of which may read the state at its
// date and one number remembered from earlier, such as a strike that was fixed or a running
// sum. That number is a further axis, along which nothing moves between dates.
//
// # Exercise and barriers
//
// At a date of exercise the function becomes the larger of itself and the reward. That is one
// more kink for the projection, so the order stays (exercise.go). With exercise at any time, the
// reward is a floor within each implicit step (obstacle.go, floor.go). The order is then two, and
// the axes that the reward depends on get more nodes. A factor that only discounts gets no axis.
//
// A payoff that compares extremes with constants is a sum of payoffs that barriers knock out
// (barrier.go). The mesh does not follow a barrier, which may be curved and may move. Each line is
// cut where it meets one (fence.go), and the differences next to the cut end on it (stretch.go).
//
// Either boundary falls between the nodes differently on each mesh, which adds noise. So the error
// is judged at an order of at most two or three (convergence.go).
//
// # Error
//
// The error is the sum of four parts, all observed rather than proved. The first two are
// doubled for safety.
//
//   - Time: how the last four extrapolated values differ.
//   - Space: how the values on the last four meshes differ, each about a third finer than
//     the one before. Only if they agree with the order of the scheme is that order relied on.
//     Meshes that are all too coarse can agree, so none counts while a feature of the payoff
//     falls between its nodes (watch.go), or the peaks of a law near a lattice do (lattice.go).
//   - Truncation: an unbounded range ends in a reflecting wall. Each wall is moved outward
//     until that no longer matters, and the last effects are summed as a geometric series.
//     With jumps the walls are tried again once the time steps are known; see reach.go.
//   - Rounding: 1e-12 of the size of the payoff.
//
// Formulas of the state are watched like the payoff. A kink or a step in one lowers the order to
// two (see blend), or to one in an intensity, and the error is then judged as if it were one.
//
// The terms of a sum share one layout and the same steps, and the errors are judged on the sum.
// A value says nothing about whether the expectation is finite, though a tail that keeps
// mattering is refused.
//
// # Limits
//
// A grid has at most three axes, and is slow on three. The solver also refuses a stationary
// law; a region of states that is not a box in its coordinates; a payoff that is not finite
// at a node, or has a feature too narrow to find; a step of the payoff where the law may have
// an atom other than at an edge, as it has if nothing diffuses; a kink after some dozens of
// jumps of one size with little other noise; a coefficient that has a pole or no value among the
// nodes; a factor that may explode (explode.go); and values that do not settle. Of extremes it
// refuses any use but a comparison with a constant, and a barrier on factors without diffusion or on
// the edge of a range.
package grid
