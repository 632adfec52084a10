package montecarlo

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sobol"
)

// A design is one way to turn Sobol points into weighted paths. All give the same mean.
type design struct {
	bridges  []bridge // by level
	rotation rotation
	axes     [][]float64 // by level, the draws of the first axis
	profile

	cuts []cut
	// smooth says that the cuts take care of all the payoff's gaps.
	smooth bool
	// tapered says that the weight of the first coordinate fades at the ends of each
	// piece. That tames a payoff that grows without bound, where a few points would
	// otherwise make the error.
	tapered bool
}

// designs returns those that are worth a trial, the plainest first.
func (s *survey) designs(ctx context.Context) ([]*design, error) {
	r, p, err := s.orient(ctx)
	if err != nil {
		return nil, err
	}
	hasGap := slices.ContainsFunc(s.boundaries, func(b boundary) bool { return b.gap })
	// The chance of reaching a barrier has gaps where noise is lacking, and no cut finds them.
	hidden := s.parts[0].scheme.watch != nil && s.parts[0].scheme.watch.barriers != nil && !s.exact
	hasGap = hasGap || hidden
	whole := design{bridges: []bridge{s.bridge}, rotation: r, profile: p, smooth: !hasGap, tapered: s.draws > 0}
	if s.draws == 0 {
		return []*design{&whole}, nil
	}
	designs := []*design{&whole}
	tapered := whole
	tapered.cuts, tapered.smooth, err = s.cuts(ctx, r.firstAxis(s.bridge), p.centre)
	if err != nil {
		return nil, err
	}
	tapered.smooth = tapered.smooth && !hidden
	if tapered.cuts != nil {
		designs = append(designs, &tapered)
	}
	if tapered.cuts != nil && hasGap {
		flat := tapered
		flat.tapered = false
		designs = append(designs, &flat)
	}
	if math.Abs(p.centre) < 4 && s.draws > 1 {
		// A payoff that adds up periods or factors is simplest in their own increments,
		// if plain points reach its mass.
		p.centre = 0
		byLeg := newBridge(s.motions, s.parts[0].plans[0].grid, true)
		designs = append(designs, &design{bridges: []bridge{byLeg}, profile: p, smooth: !hasGap})
	}
	return designs, nil
}

// reach lays out the draws up to a level.
func (d *design) reach(l layout, level int) {
	for len(d.bridges) <= level {
		d.bridges = append(slices.Clip(d.bridges), d.bridges[len(d.bridges)-1].halved(l))
	}
	for len(d.axes) <= level {
		d.axes = append(d.axes, d.rotation.firstAxis(d.bridges[len(d.axes)]))
	}
}

// A batch has the same few points of each of some independent scramblings.
const replicates = lanes / sobol.Run

// A points gives the coordinates of a batch, one dimension after another. Beyond the
// dimensions of the Sobol points they are pseudo-random.
type points struct {
	scrambling stream
	batch      int
	dimension  int
	random     stream
}

func newPoints(scrambling stream, batch int) *points {
	return &points{scrambling: scrambling, batch: batch, random: scrambling.branch(-1).branch(batch)}
}

func (p *points) uniforms(dst []float64) {
	if p.dimension >= sobol.Dimensions {
		p.random.uniforms(dst)
		return
	}
	var seeds [replicates]uint64
	random := p.scrambling.branch(p.dimension)
	for r := range seeds {
		seeds[r] = random.next()
	}
	sobol.Fill(dst, p.dimension, uint32(p.batch), seeds[:])
	p.dimension++
}

// normals also returns its work.
func (p *points) normals(dst []float64) float64 {
	if p.dimension >= sobol.Dimensions {
		p.random.normals(dst)
		return randomWork
	}
	p.uniforms(dst)
	normalQuantiles(dst)
	return sobolWork
}
