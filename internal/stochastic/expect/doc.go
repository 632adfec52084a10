// Package expect takes the expectation of any random variable, by the most
// exact means that its form allows.
//
// # Reduction
//
// Package moment gives the expectation of a polynomial in the factors, at any
// dates, exactly. Package density gives that of a function F(g) of one such
// polynomial g, from the moments of g. A random variable is therefore split into
// terms, denominators are cancelled against equal factors, and each term is
// rewritten until it has one of those two forms. Every rule keeps the expectation:
//
//   - What is paid after the last fixing, at s, is conditioned on that date:
//     E[F·p] = E[F·E[p | s]], and for a polynomial p so is E[p | s].
//   - A factor w that is known not to be negative, such as a discount factor, moves
//     inside max and abs: w·max(a, b) = max(w·a, w·b). If a is a price, which has
//     w for its denominator, that leaves a polynomial. Filipović and Willems, "A
//     term structure model for dividends and interest rates", price options so.
//   - Or w becomes the density of another measure Q: E[w·F(g)] = E[w]·E_Q[F(g)].
//     The moments of g under Q are E[w·g^k]/E[w], which are still exact.
//   - Nested kinks and steps in one quantity become sums of plain ones, max(a, b)
//     becomes b + max(a - b, 0), and the logarithm of a product a sum.
//
// What is left is one more term, for the methods that work from the generator itself.
//
// An option in the money is its opposite plus a mean, which [ByParity] writes out where
// that mean is exact.
//
// # Paths
//
// An extreme, and the reward at the best time to stop, are random variables that depend on
// a whole path. No rule applies to them, and a payoff that holds one goes to the solvers in one
// piece. Those get the function under it at any time, as course.go explains.
//
// # Methods
//
// What is not exact becomes a native node of the graph, which holds a method. A
// method estimates a weighted sum of its expectation at several values of the
// inputs. One term is the expectation itself, and a stencil of finite differences
// is a derivative, so a method needs no code of its own for those.
//
// The probabilities on either side of a threshold are such expectations too. Their
// differences give densities, and a search among them quantiles, with any method.
//
// The method of a term is a choice among candidates: the solvers of package sde, which
// work from the generator, and moments. Each says what it would cost at a point, and a
// search takes the cheapest that meets the tolerance. Unless that one has shown the
// expectation to be finite, package integrable judges it.
package expect
