// Package chain values expectations of processes that move only by jumps of finitely many
// sizes, as Markov chains. Counts, births and deaths, and regimes are such processes. A
// factor on which no rate depends may also drift, by a function of time that is added to
// it or multiplies it; a compensator is one.
//
// # Dates
//
// States are found by following the jumps from the initial one. If Λ is at least the rate
// at which any of them is left, the chain is one in discrete time, with the matrix
// P = I + Q/Λ, that steps at the events of a Poisson process. So its law after a time T is
//
//	Σ exp(-ΛT) (ΛT)^k / k!  p P^k,
//
// which is called uniformisation (Jensen, 1953). No term is negative, so a small
// probability has as many digits as a large one. Λ is raised whenever a faster state turns
// up. At each date but the last, the law is split by the values that the payoff reads
// there, and each part goes on by itself.
//
// A probability below a threshold is dropped, and the lost mass is added up. The error is
// that mass times a bound on the payoff, plus rounding, and the threshold falls until that
// is small enough. For a bounded payoff this is a proof. For another the bound is taken on
// a box that reaches twice as far as any state that was seen.
//
// # The long run
//
// The stationary law of the first n states, without the jumps that leave them, comes of the
// elimination of Grassmann, Taksar and Heyman (1985), which never subtracts. The lost mass
// is taken to be n times that of the states whose jumps were left out, and n is doubled
// until that is small enough. The chain must have a single closed class.
//
// # Whether there is a value
//
// Every state that is found has a positive probability, so a payoff without a value at one
// has no expectation. It is finite if the states are finitely many, or if the payoff is
// bounded, or grows like a polynomial while the jumps grow at most linearly, or like an
// exponential while they do not grow.
//
// # Limits
//
// The work is the number of steps, about ΛT, times the number of states that matter, and
// each further date multiplies it by their number again. What would exceed the budget is
// refused as soon as that shows. Rates and sizes may have steps in time. A rate may follow
// a smooth function if all rates do so in proportion, or if no jump depends on the state.
package chain
