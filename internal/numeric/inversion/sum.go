package inversion

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// latticeMean returns the mean of a payoff as a sum over the sites. Masses start as
// bounds, and the line with the most error is tabulated until the sum is accurate. If
// analysed is set, the law's pieces are those of the payoff.
func (l *Law) latticeMean(f Payoff, analysed bool, level Level) (Result, error) {
	var out Result
	if analysed {
		var err error
		out.Finite, err = l.growth(level)
		if err != nil {
			return out, err
		}
	}
	if l.lattice == nil {
		l.lattice = l.newLattice()
	}
	if l.lattice == nil {
		return out, errWideLattice
	}
	sites := l.lattice.sites
	if len(sites) == 0 {
		return out, errNoValue
	}
	values := make([]float64, len(sites))
	masses := make([]estimate, len(sites))
	for i, s := range sites {
		y := min(max(s.y, l.support.Lower), l.support.Upper)
		values[i], _ = f.node.Near(y, 4*l.slack(f, math.Abs(y)+math.Abs(l.support.Point)))
		masses[i].err = math.Exp(l.weigh(s.bound, s.y))
	}
	if err := l.checkValues(values, masses, level); err != nil {
		return out, err
	}

	done := map[*line]bool{}
	for {
		var sum estimate
		var abs, worst, group float64
		var next *line
		for i, s := range sites {
			sum.add(values[i], masses[i])
			abs += math.Abs(values[i] * masses[i].value)
			if i > 0 && s.line != sites[i-1].line {
				group = 0
			}
			group += math.Abs(values[i]) * masses[i].err
			if group > worst && !done[s.line] {
				worst, next = group, s.line
			}
		}
		if worst <= 16*level.Tolerance()*abs {
			out.Value = sum.value
			out.Error = sum.err + 8*ball.Unit*abs + l.floor
			out.Scale = abs
			break
		}
		done[next] = true
		t := l.table(next, level)
		for i, m := range t.masses {
			if m.err < masses[t.first+i].err {
				masses[t.first+i] = m
			}
		}
	}
	if !ball.Finite(out.Value + out.Error) {
		return out, errNoValue
	}
	return out, nil
}

// checkValues deals with the sites at which a payoff has no finite value. Those far out
// are overflow, and count as zero if the sum has died away before them.
func (l *Law) checkValues(values []float64, masses []estimate, level Level) error {
	sites := l.lattice.sites
	largest := 0.0
	for i, v := range values {
		if ball.Finite(v) {
			largest = max(largest, math.Abs(v)*masses[i].err)
		}
	}
	diedAway := func(i int) bool { return math.Abs(values[i])*masses[i].err <= 1e-30*largest }
	first, last := 0, len(values)-1
	for first < last && !ball.Finite(values[first]) && masses[first].err < 1e-100 {
		values[first] = 0
		first++
	}
	for first < last && !ball.Finite(values[last]) && masses[last].err < 1e-100 {
		values[last] = 0
		last--
	}
	for i := first; i <= last; i++ {
		if ball.Finite(values[i]) {
			continue
		}
		overflow := i > 0 && math.Abs(values[i-1]) > 1e100 || i < last && math.Abs(values[i+1]) > 1e100
		if t := l.table(sites[i].line, level); math.IsInf(values[i], 0) && !overflow {
			if j := i - t.first; j >= 0 && j < len(t.masses) && math.Abs(t.masses[j].value) > 2*t.masses[j].err {
				return ErrPole
			}
		}
		return errAtPoint
	}
	for _, i := range [...]int{first, last} {
		if masses[i].err < 1e-100 && math.Abs(values[i]) > 1e30 && !diedAway(i) {
			return errDiverges
		}
	}
	return nil
}
