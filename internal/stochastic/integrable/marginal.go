package integrable

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// atomAt says in a clause why a factor has a value with a positive probability at every
// finite date, or nothing if that is not known.
func (p *process) atomAt(i int, x float64) string {
	f := p.model.Factors[i]
	countable := p.everyJump(i, func(j jump) bool {
		return !j.isEndless() || len(j.sizes[i].about(i, x, 0)) == 0 || len(j.intensity.about(i, x, 0)) == 0
	})
	if countable && x == f.Initial && len(p.drift[i].about(i, x, 0))+len(p.covariation[i][i].about(i, x, 0)) == 0 {
		return "it may not have jumped yet"
	}
	if x != 0 || !p.staysAtZero(i) {
		return ""
	}
	if slices.ContainsFunc(p.jumps, func(j jump) bool { return p.defaults(i, j) }) {
		return "it can jump there, and then stays"
	}
	if p.box.factors[i].Lo == 0 && p.diffusesAlone(i) {
		if spread, _ := p.edge(variable{factor: i, kind: logLower}).spread.split(i); p.box.of(spread...).Lo > 0 {
			return "its noise can take it there, and then it stays"
		}
	}
	return ""
}

// start returns the box that holds just the initial state.
func (p *process) start() box {
	b := box{marks: p.box.marks}
	for _, f := range p.model.Factors {
		b.factors = append(b.factors, growth.Point(f.Initial))
	}
	return b
}

// defaults reports whether a jump can happen at once, and take a factor to zero.
func (p *process) defaults(i int, j jump) bool {
	if !(p.start().of(j.intensity...).Lo > 0) {
		return false
	}
	shift, multiple := j.sizes[i].plus(p.monomial(i)).split(i)
	if len(shift) > 0 || len(multiple) == 0 {
		return len(shift) == 0
	}
	for z, law := range p.model.Marks {
		for _, atom := range law.Atoms() {
			b := box{p.box.factors, slices.Clone(p.box.marks)}
			b.marks[z] = growth.Point(atom.Value)
			if atom.Probability > 0 && b.of(multiple...) == (growth.Range{}) {
				return true
			}
		}
	}
	return false
}

// diffusesAlone reports whether, with a positive probability, a factor follows a diffusion
// of its own that can get anywhere in its range.
func (p *process) diffusesAlone(i int) bool {
	a, r := p.covariation[i][i], p.box.factors[i]
	if len(a) == 0 || !a.only(i) || !p.drift[i].only(i) || !p.everyJump(i, p.mayRest) {
		return false
	}
	var c [3]float64
	for _, t := range a {
		if t.powers[i] >= len(c) {
			return false
		}
		c[t.powers[i]] = t.coef
	}
	// The variance is least at an end of the range, or at its vertex.
	at := func(q polynomial, x float64) float64 { return p.box.with(i, growth.Point(x)).of(q...).Lo }
	vertex := -c[1] / c[2] / 2
	if r.Lo < vertex && vertex < r.Hi && at(a, vertex) <= 0 || c[2] < 0 && !isBounded(r) {
		return false
	}
	for k, end := range [2]float64{r.Lo, r.Hi} {
		inward := float64(1 - 2*k)
		if math.IsInf(end, 0) {
			if c[2] == 0 && c[1]*inward > 0 {
				return false
			}
			continue
		}
		if at(a, end) < 0 || end == p.model.Factors[i].Initial && at(p.drift[i], end)*inward <= 0 {
			return false
		}
	}
	return true
}

// driftsFreely reports whether a factor has noise that no other shares, and nothing
// depends on it. It is then a normal variable plus one that is independent of it, given the
// paths of the others.
func (p *process) driftsFreely(i int) bool {
	has := func(q polynomial) bool { return slices.ContainsFunc(q, func(t term) bool { return t.powers[i] != 0 }) }
	var noisy []int
	for k, row := range p.covariation {
		if has(p.drift[k]) || slices.ContainsFunc(row, has) {
			return false
		}
		if len(row[k]) > 0 {
			noisy = append(noisy, k)
		}
	}
	if !slices.Contains(noisy, i) || slices.ContainsFunc(p.jumps, func(j jump) bool { return has(j.intensity) || slices.ContainsFunc(j.sizes, has) }) {
		return false
	}
	start, a := p.start(), mat.NewSymDense(len(noisy), nil)
	for row, k := range noisy {
		for column, l := range noisy {
			a.SetSym(row, column, start.of(p.covariation[k][l]...).Lo)
		}
		a.SetSym(row, row, (1-slight)*a.At(row, row))
	}
	return new(mat.Cholesky).Factorize(a)
}

// lighterLaw returns a density, up to a constant, that is below that of a factor at any
// finite date, or nil if none is known. Only its range and its tails are set.
func (p *process) lighterLaw(i int) *quadrature.Law {
	r, x := p.box.factors[i], p.model.Factors[i].Initial
	law := &quadrature.Law{Lower: r.Lo, Upper: r.Hi, Centre: x, Width: min(max(math.Abs(x), 1), r.Hi-r.Lo)}
	switch {
	case p.diffusesAlone(i):
		law.Ends[0].Tail = p.tail(variable{factor: i, kind: logLower})
		law.Ends[1].Tail = p.tail(variable{factor: i, kind: logUpper})
	case math.IsInf(r.Lo, -1) && math.IsInf(r.Hi, 1) && p.driftsFreely(i):
		law.Ends[0].Tail = below(2)
		law.Ends[1].Tail = below(2)
	default:
		return nil
	}
	law.Breaks = []float64{max(x-law.Width, r.Lo+law.Width/4), min(x+law.Width, r.Hi-law.Width/4)}
	return law
}

// below returns a tail that is lighter than exp(-c t^power) for every c.
func below(power float64) growth.Order {
	return growth.Order{Coef: 1, Rate: -1, Power: power + 0x1p-10}
}

// tail returns a lower bound of the tail of a diffusion toward an end. If in the variable t
// that grows there the variance has the degree k, then going out to t in a fixed time costs
// the exponent t^(2-k), or log² t for k = 2. A drift of the degree d > 1 adds t^(d+1-k).
func (p *process) tail(distance variable) growth.Order {
	i := distance.factor
	if end, _ := p.end(distance); math.IsInf(end, 0) {
		ones := slices.Repeat([]float64{1}, len(p.drift))
		return below(max(p.drift[i].degree(ones), 1) + 1 - p.covariation[i][i].degree(ones))
	}
	e := p.edge(distance)
	slope, _ := e.spread.split(i)
	push, spread := e.box.of(e.push...).Lo, e.box.of(slope...).Lo
	switch {
	case len(e.noise) > 0 || push < 0:
		return below(1 / slight) // the declared range is not one that the factor keeps to
	case spread > 0 && push > 0:
		return growth.Order{Coef: 1, Degree: -2 * push / spread}
	case push > 0:
		return below(1)
	}
	return below(0)
}
