package montecarlo

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/numeric/sobol"
)

// An evaluator evaluates an integrand on batches of Sobol points, for one goroutine.
type evaluator struct {
	*tracer
	roots [mostCuts]roots

	first         []float64   // the first coordinate, which is uniform
	jumpWeights   []float64   // of the counts
	ends          [][]float64 // of the pieces of each line
	at, weights   []float64   // of the sample of a piece
	results       [][]float64 // of the payoff's program
	line, columns [][]float64 // the mean over a line, and the sum over parts and grids
}

func newEvaluator(f *integrand) *evaluator {
	s := &evaluator{
		tracer: newTracer(f), ends: vectors(mostCuts + 2),
		first: make([]float64, lanes), jumpWeights: make([]float64, lanes), at: make([]float64, lanes), weights: make([]float64, lanes),
		results: vectors(f.columns - 1), line: vectors(f.columns), columns: vectors(f.columns),
	}
	s.arrivals = f.counts.newArrivals()
	for source, law := range f.counts {
		if law == nil {
			continue
		}
		// The jumps that many paths have are worth Sobol coordinates.
		usual := law.horizons[0]
		a := &s.arrivals[source]
		a.waits = vectors(int(min(3+usual+3*math.Sqrt(usual), max(1, mostQuasiJumps/float64(len(f.counts))))))
		for range a.waits {
			marks := make([][]float64, len(f.parts[0].scheme.model.Marks))
			for _, v := range f.parts[0].scheme.jumps.afterJump[source].inputs {
				if v.op == opMark {
					marks[v.index] = make([]float64, lanes)
				}
			}
			a.marks = append(a.marks, marks)
		}
	}
	return s
}

const (
	mostQuasiJumps = 24
	// aheadOfJumps is how many normal coordinates come before those of the jumps.
	aheadOfJumps = 4
)

// place sets the variates of a batch. The first dimensions of the Sobol points are
// the best, so they go to what matters most.
func (s *evaluator) place(d *design, level int, p *points) {
	b, z := d.bridges[level], s.setLevel(level, d.axes[level])
	if len(b) > 0 {
		p.uniforms(s.first)
		clear(z[b[0].slot])
	}
	for source, law := range s.counts {
		if law != nil {
			p.uniforms(s.spare)
			law.draw(s.arrivals[source].counts, s.spare)
			s.work += sobolWork
		}
	}
	ahead := min(len(b), aheadOfJumps)
	for _, c := range b[min(1, ahead):ahead] {
		s.work += p.normals(z[c.slot])
	}
	s.placeJumps(p)
	for _, c := range b[ahead:] {
		s.work += p.normals(z[c.slot])
	}
	s.random = p.random.branch(0)
	d.rotation.apply(b, z, s.spare)
	b.build(z, s.spare)
	s.work += vectorWork * float64(3*len(b)+2*len(d.rotation)*min(s.draws, mostRotated))
}

// placeJumps sets the variates of the marks, jump by jump, and then of the times.
func (s *evaluator) placeJumps(p *points) {
	var marks, waits [][]float64
	for k := range mostQuasiJumps {
		for _, a := range s.arrivals {
			if k < len(a.waits) {
				marks = append(marks, a.marks[k]...)
				waits = append(waits, a.waits[k])
			}
		}
	}
	for _, u := range append(marks, waits...) {
		if u != nil {
			p.uniforms(u)
			s.work += sobolWork / 2
		}
	}
}

// A pass takes a batch through the grid of a level.
type pass struct {
	level    int
	weight   float64
	mirrored bool
}

// sample adds a batch to the tally of a level: the integrand on level 0, and on any
// other its change from the level before.
//
// Most of that change is linear in the coordinates that halve the steps, and has the
// mean zero. The mean of the finer path and its mirror image is free of that; see Giles
// and Szpruch, "Antithetic multilevel Monte Carlo estimation for multi-dimensional SDEs
// without Lévy area simulation", Annals of Applied Probability 24 (2014).
func (s *evaluator) sample(ctx context.Context, d *design, level int, p *points, into *tally) error {
	s.work = 0
	s.place(d, level, p)
	for i, c := range d.cuts {
		s.roots[i].reset(c)
	}
	for _, column := range s.columns {
		clear(column)
	}
	passes := []pass{{0, 1, false}}
	switch {
	case level == 0:
	case s.isHalving(): // a mirror image would need a coarse path of its own
		passes = []pass{{level - 1, -1, false}, {level, 1, false}}
	default:
		passes = []pass{{level - 1, -1, false}, {level, 0.5, false}, {level, 0.5, true}}
	}
	for i, pass := range passes {
		if pass.mirrored {
			s.mirror()
		}
		for k, part := range s.parts {
			doubt, err := s.integrateLine(ctx, d, k, pass.level)
			if err != nil {
				return err
			}
			weight := pass.weight * part.weight
			for j, column := range s.columns {
				blend(column, column, s.line[j], 1, weight, 0)
			}
			into.doubt += math.Abs(weight) * doubt
			if k == 0 && i == 0 {
				into.single.add(s.momentsOf(s.line[0], d))
			}
		}
	}
	into.whole.add(s.momentsOf(s.columns[0], d))
	for j, column := range s.columns {
		for r := range replicates {
			into.sums[j][r] += floats.Sum(column[r*sobol.Run:][:sobol.Run])
		}
	}
	into.seconds += 1e-9 * lanes * (s.work + 2*scalarWork*float64(len(s.columns)+2))
	return nil
}

func (s *evaluator) momentsOf(x []float64, d *design) moments {
	affine(s.spare, x, 1/d.unit(), 0)
	return momentsOf(s.spare)
}
