package montecarlo

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// The mean of a function at the next date, given the state at this one, is found by a random
// rule of quadrature. Its nodes, the branches, take the scheme's own steps over that one leg.
// They come in pairs with opposite normal variates, from Sobol points whose digits each path
// shifts at random. Rare jumps are made frequent, and weighted (arrivals.go). So each rule has
// exactly the right mean, whatever the function and the model, and little variance.

// A fan says how the branches of one leg are drawn.
type fan struct {
	motions []motion
	bridge  bridge
	counts  countLaws
	model   int     // among those of the counts
	work    float64 // of the variates and the jumps of a branch
}

const (
	// branchDimensions of the variates of a branch come from Sobol points.
	branchDimensions = 24
	// branchJumps is the least mean number of jumps on a branch.
	branchJumps = 0.45
	// cheapQuantile is the work up to which marks come from Sobol points.
	cheapQuantile = 150
)

// branchCountLaws returns the laws of the sources that seldom jump in a leg. It is given the
// usual counts on a whole path, by model and source, and the leg's share of the time.
func branchCountLaws(usual [][]float64, share float64) countLaws {
	laws := make(countLaws, len(usual[0]))
	for source := range laws {
		var horizons []float64
		for _, counts := range usual {
			horizons = append(horizons, share*counts[source])
		}
		if slices.Max(horizons) < 1 {
			laws[source] = newCountLaw(horizons, 1, func(mean float64) float64 { return max(mean, branchJumps/float64(len(laws))) })
		}
	}
	return laws
}

func newFan(p *plan, leg int, counts countLaws, model int) fan {
	f := fan{motions: make([]motion, len(p.model.Factors)), counts: counts, model: model}
	draws := 0
	for pivot, perStep := range p.drawsPerStep() {
		f.motions[pivot] = motion{first: draws, perStep: perStep}
		for _, s := range p.legs[leg] {
			draws += perStep * s.count
		}
	}
	f.bridge = newBridge(f.motions, &grid{legs: p.legs[leg : leg+1]}, false)
	f.work = 3.5*float64(draws) + vectorWork*float64(len(f.motions)+4)
	for _, law := range counts {
		jumps := 2.0
		if law != nil {
			jumps = max(law.horizons[0], branchJumps/float64(len(counts)))
		}
		f.work += callWork + jumpWork*jumps
	}
	return f
}

// A walker follows paths of one right and their branches, for one goroutine.
type walker struct {
	*right
	machine
	trunk, twig *simulator
	noise       lineNoise
	points      shiftedPoints
	results     [][]float64   // the rewards and the values that were last computed
	earned      [][][]float64 // the rewards of [walker.stepChange], by mode and date

	base, weights, spare []float64
}

func newWalker(r *right) *walker {
	m, spare := r.scheme.model, vectors(4)
	w := &walker{right: r, trunk: newSimulator(m), twig: newSimulator(m), results: vectors(2), base: spare[0], weights: spare[1], spare: spare[2]}
	w.noise = lineNoise{t: spare[3], slot: make([]int, len(m.Factors)), stride: slices.Repeat([]int{1}, len(m.Factors))}
	return w
}

// follow simulates the batch of paths that a stream names. Their state is that of the trunk.
func (w *walker) follow(ctx context.Context, random stream, m mode, observe func(date int) error) error {
	p := w.plan
	if m == halved || m == mirrored {
		p = w.fine
	}
	z := w.trunk.seed(random, m == paired, make([]arrivals, len(p.model.Jumps)))
	if m == mirrored {
		z = &mirroredNoise{z, vectors(len(p.model.Factors)), make([]bool, len(p.model.Factors))}
	}
	return w.trunk.simulate(ctx, p, z, observe)
}

// value returns the rewards and the values at a date. They are valid until the next call.
func (w *walker) value(date int, state [][]float64) (rewards, values []float64) {
	w.run(w.values[date], lanes, func(v variable) []float64 { return state[v.index] }, w.results)
	return w.results[0], w.results[1]
}

// expect sets dst to estimates of the mean value at a date, given the states at the one before.
func (w *walker) expect(ctx context.Context, dst []float64, date int, from [][]float64, random stream, branches int) error {
	f := &w.fans[date]
	if missing := len(f.bridge) - len(w.noise.z); missing > 0 {
		w.noise.z = slices.Concat(w.noise.z, vectors(missing))
		w.noise.axis = make([]float64, len(f.bridge))
	}
	z, all := w.noise.z[:len(f.bridge)], w.newArrivals(f)
	// Weights add least noise to what is near zero.
	clear(w.base)
	if f.counts.any() {
		_, values := w.value(date, from)
		for p, v := range values {
			if finite(v) {
				w.base[p] = v
			}
		}
	}
	clear(dst)
	w.points.reset(random.branch(-1))
	for pair := range branches / 2 {
		w.place(f, pair, z, all)
		for side := range 2 {
			if side == 1 {
				oppose(z, all)
			}
			for i, x := range from {
				copy(w.twig.state[i], x)
				w.noise.slot[i] = f.motions[i].first
			}
			w.twig.jumps.reset(random.branch(2*pair+side), all)
			if err := w.twig.takeLeg(ctx, w.plan, date, &w.noise); err != nil {
				return err
			}
			_, values := w.value(date, w.twig.state)
			blend(values, values, w.base, 1, -1, 0)
			multiply(values, values, w.weights)
			blend(dst, dst, values, 1, 1/float64(branches), 0)
		}
	}
	blend(dst, dst, w.base, 1, 1, 0)
	if !finite(dst...) {
		return fmt.Errorf("the reward of exercise or a factor is not a finite number at the date %g on a simulated path", w.dates[date])
	}
	return nil
}

// newArrivals returns room for the counts of a fan, and for the marks of each first jump.
func (w *walker) newArrivals(f *fan) []arrivals {
	all, laws := f.counts.newArrivals(), w.scheme.model.Marks
	for source := range all {
		marks := make([][]float64, len(laws))
		for _, v := range w.scheme.jumps.afterJump[source].inputs {
			if v.op == opMark && mark.QuantileNanoseconds(laws[v.index]) <= cheapQuantile {
				marks[v.index] = make([]float64, lanes)
			}
		}
		all[source].marks = [][][]float64{marks}
	}
	return all
}

// place sets the variates, the jumps and the weights of a pair of branches.
func (w *walker) place(f *fan, pair int, z [][]float64, all []arrivals) {
	w.points.moveTo(pair)
	ahead := min(len(f.bridge), aheadOfJumps)
	for _, c := range f.bridge[:ahead] {
		w.points.normals(z[c.slot])
	}
	for source, law := range f.counts {
		if law != nil {
			w.points.uniforms(w.spare)
			law.draw(all[source].counts, w.spare)
		}
		for _, u := range all[source].marks[0] {
			if u != nil {
				w.points.uniforms(u)
			}
		}
	}
	for _, c := range f.bridge[ahead:] {
		w.points.normals(z[c.slot])
	}
	f.bridge.build(z, w.spare)
	f.counts.adopt(f.model, all, w.weights)
}

// oppose turns the variates of a branch into those of its partner.
func oppose(z [][]float64, all []arrivals) {
	for _, normals := range z {
		affine(normals, normals, -1, 0)
	}
	for _, a := range all {
		for _, u := range a.marks[0] {
			affine(u, u, -1, 1)
		}
	}
}
