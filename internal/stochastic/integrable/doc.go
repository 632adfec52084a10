// Package integrable decides whether an expectation is finite. A method that samples or
// truncates gives a number either way, so the answer must come from the generator G.
//
// # From the payoff to exponentials
//
// A form is a linear combination of the factors at their dates, of the logarithms of their
// distances to the ends of their ranges, and of log(1 + |x|). So exp(form) is a product of
// powers and exponentials. Each step of a payoff is bounded, up to a constant, by the
// largest of a few of those, and so is its reciprocal. The mean is finite if theirs are.
// The ranges are the declared ones, narrowed by what the dynamics imply. Formulas of time
// count as factors in the ranges that they keep to until the last date. If one has no bound, only
// a bounded payoff or a solver decides.
//
// A root is bounded as if its argument were not negative, since intervals cannot show that
// of a variance written as a polynomial. It is only tested for a counterexample.
//
// # Showing that E[exp(form)] is finite
//
// Moments. Give bounded factors the weight 0, and the others weights w such that the mean
// drift of x_i has a weighted degree of at most w_i, and its variance one of at most 2 w_i.
// Then V = 1 + Σ |x_i|^(n/w_i) has G V ≤ C V, for every n for which the jumps have the
// moments. If the noise is bounded and the drifts are linear, the same holds of
// exp(c(t) sqrt(1 + |x|²)) for a c that falls fast enough, and all exponential moments are
// finite. At the stationary date the moment formula is asked.
//
// Lyapunov functions. For V = exp(form), G V/V is a polynomial in the factors and their
// reciprocals. If it is at most C, then exp(-C t) V is a local supermartingale, and being
// positive a true one. Several dates are taken from the last to the first, each adding its
// part to the form. That covers a price with any volatility, and the ratios of prices.
//
// Edges. Let y be the distance to an end of a range, with a drift of at least β - κ y, a
// variance of at most α y, and no jump toward the end. If ψ' = -κ ψ - α ψ²/2 and ψ(0) = s,
// then exp(-ψ(T - t) y - β ∫ψ) is a supermartingale, so E[exp(-s y(T))] = O(s^-ν) with
// Feller's ν = 2 β/α, from any start. As y^-p is a multiple of ∫ s^(p-1) exp(-s y) ds, its
// mean is finite for p < ν.
//
// Integrals. A factor I that accumulates another has that one's negative moments, by
// Jensen's inequality. In two cases it has them all. If it accumulates a y as above with
// β > 0, then ψ' = s - κ ψ - α ψ²/2 shows that E[exp(-s I)] falls like exp(-c sqrt(s)). And
// if the integrand starts above zero and depends on no factor that jumps, then I < ε needs
// a diffusion to leave a small ball within a time of the order of ε, which has a
// probability of at most exp(-c/ε).
//
// Riccati equations decide the exponential moments of affine models, either way.
//
// Hölder's inequality joins these. If exp(f_k/θ_k) has a finite mean for each k, and the
// shares θ_k add up to at most 1, then so has exp(Σ f_k).
//
// # Extremes and exercise
//
// Both are functions of the factors at a random time. If V = exp(p form), for a p > 1, has
// G V ≤ C V, then the highest value of V exceeds x with a probability of at most a multiple of
// 1/x, by Doob's inequality, and so that of exp(form) has a mean. The arguments above give such
// a V, or a martingale that dominates it, except for those on edges and integrals. A right to
// exercise at some dates has a value exactly if the positive part of each reward has a mean.
//
// # Models that are not polynomial
//
// These may explode, and their tails are not known, so no mean is shown to be infinite. Each
// coefficient is written as a sum of real powers and exponentials of the factors, times
// bounded functions. If G V ≤ C V for a smooth V ≥ 1, then E[V] is finite, and the process
// does not explode in a direction in which V grows (Khasminskii, "Stochastic Stability of
// Differential Equations", chapter 3). V is sought as a sum of such products, starting from
// the one in question and adding those that its image under G needs. To rule out an
// explosion, the factors are taken in turn, and those already done count as bounded.
//
// # Showing that there is no mean
//
// A function of one factor at one date has no mean if it has none under a measure that the
// factor's law dominates. Such a measure is made of the atoms that the law is known to
// have, and of a density with lighter tails than the true one. A function that is at least
// an exponential has none if the Riccati equations explode. From there the verdict passes
// up through sums, maxima and products whose other parts cannot undo it.
//
// What is left goes to the solvers that judge their own integrals, at a low accuracy.
//
// Coefficients that cancel to within rounding count as zero, so a case on the border, such
// as the drift of a martingale, is judged as it was written.
package integrable
