// Package quad integrates functions of one variable adaptively, with an error that
// holds at kinks, steps and integrable singularities, and on infinite ranges.
//
// # Method
//
// The range is cut into panels, and the panel with the largest error is halved until
// the sum of the errors is small enough, as in QUADPACK (Piessens and others, 1983).
// An infinite piece is first mapped to [0, 1) by x = s/(1 - s).
//
// A panel's value is that of the Gauss-Legendre rule with 24 nodes, which integrates
// the polynomial that interpolates the function there. Its error has three parts.
//
// The first is the sum of the magnitudes of that polynomial's last four Legendre
// coefficients. The rule is exact up to degree 47, so for a smooth function this is
// far too much. But it is not extrapolated, since a small kink may hide under
// coefficients that fall quickly. The usual difference of two rules is a single
// number, which vanishes for some positions of a kink; four do not vanish together.
//
// The second guards the gaps between the outermost nodes and the ends, where no rule
// sees a step. The function is probed just inside each end, and its distance from the
// polynomial there counts for the whole gap. Next to a pole the probe is huge, and
// keeps the error above the mass that the nodes miss.
//
// The third is the noise: rounding, and what the integrand says of its own accuracy.
// A panel whose other errors are no larger is not halved again.
//
// # Limits
//
// A spike between two nodes is not seen, so the caller should end pieces at what it
// knows to be narrow. A singularity costs a few panels for each bit of accuracy, and is
// resolved only as far as float64 resolves its position; the logarithm of the distance
// to it is a much better variable. A divergent integral ends with an error that is
// not small, or with [ErrNotFinite]; samples cannot prove divergence.
package quad
