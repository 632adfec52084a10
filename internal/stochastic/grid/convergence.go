package grid

// convergence is what may be assumed of the errors of a sum.
type convergence struct {
	trust       smoothness
	ceiling     float64 // of the order in space
	extrapolate func(runs []float64) float64
}

// findConvergence takes the worst of all terms.
func (r *refinement) findConvergence(pl *pilot) {
	r.convergence = convergence{smooth, order, extrapolated}
	for _, p := range r.problems {
		if p.trust != peaked || !p.anytime() { // its finer axes show the peaks, and its order is low anyway
			r.trust = max(r.trust, p.trust)
		}
		switch {
		case p.anytime():
			r.ceiling = 2
			if p == r.problems[0] && p.hasPeak(pl) {
				r.trust = irregular
			}
		case p.barriers != nil:
			r.ceiling = min(r.ceiling, 3)
			if p.shifting || len(p.system.jumps) > 0 {
				r.ceiling = 2
			}
		}
		if p.graded() {
			r.extrapolate = extrapolatedRoughly
		}
	}
}

// extrapolatedRoughly is for runs with noise from where a boundary falls between the nodes. So as
// not to magnify that, it removes only two powers of the step, by runs whose steps are halved.
func extrapolatedRoughly(values []float64) float64 {
	switch n := len(values) - 1; {
	case n < 2:
		return extrapolated(values)
	case n < 4:
		return 2*values[n] - values[n-2]
	default:
		return (8*values[n] - 6*values[n-2] + values[n-4]) / 3
	}
}
