package grid

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A walker moves the paths of a pilot by Euler's scheme for their distance from the
// skeleton. It damps each step by the coordinate's own rate of reversion, so as to stay
// stable.
type walker struct {
	*problem
	reversion []polynomial // the derivative of each drift by its own coordinate
	general   []bool       // the drifts for which that takes a difference
	// Jumps take varying counts of random numbers, so they have a stream of their own.
	noise, chance *rand.Rand
	x, y, z       []float64
}

func newWalker(p *problem) *walker {
	s := p.system
	w := &walker{
		problem: p,
		noise:   rand.New(rand.NewPCG(1, 2)),
		chance:  rand.New(rand.NewPCG(3, 4)),
		x:       make([]float64, len(s.factors)),
		y:       make([]float64, len(s.factors)),
		z:       make([]float64, len(s.marks)),
	}
	for f := range s.factors {
		w.reversion = append(w.reversion, s.driftSlope(f))
		w.general = append(w.general, s.factors[f].drift.readsAny(s.formulasOf(f)))
	}
	return w
}

// step returns the snapshot at the end of a tick, given the one at its start.
func (w *walker) step(now snapshot, t tick) snapshot {
	s, dt := w.system, t.length
	n := len(s.factors)
	next := snapshot{skeleton: make([]float64, n), paths: make([][]float64, pilotPaths)}
	w.skeleton.at(next.skeleton, t.end)
	during := slices.Clone(now.skeleton) // with the functions of time of the tick
	w.skeleton.pieceAt(t.middle).Set(t.middle, during)
	velocity := make([]float64, n)
	w.skeleton.velocity(velocity, during)
	storage := slices.Repeat(next.skeleton, pilotPaths)
	for path, y := range now.paths {
		moved := storage[path*n : (path+1)*n]
		copy(w.y, during)
		var decays [limit.GridAxes]float64
		for _, f := range s.random {
			w.y[f] = y[f]
		}
		for k, f := range s.random {
			if w.general[f] {
				decays[k] = -s.slopeAt(f, w.x, w.y) * dt
			}
		}
		s.state(w.x, w.y)
		root, _ := s.choleskyAt(w.x)
		var normals [limit.GridAxes]float64
		for k, f := range s.random {
			normals[k] = w.noise.NormFloat64()
			shock := 0.0
			for l := range k + 1 {
				shock += root[k][l] * normals[l]
			}
			if !w.general[f] {
				decays[k] = -w.reversion[f].at(w.x) * dt
			}
			decay := max(decays[k], 0)
			drift := s.factors[f].drift.at(w.x) - velocity[f]
			moved[f] += y[f] - now.skeleton[f] + drift*dt/(1+decay) + shock*math.Sqrt(dt/(1+2*decay))
		}
		for _, j := range s.jumps {
			w.jump(j, moved, dt, path >= typicalPaths)
		}
		for _, f := range s.random {
			moved[f] = clamp(moved[f], s.factors[f].edges)
			for _, edge := range s.factors[f].edges {
				if math.Abs(moved[f]-edge) < 1e-13*math.Abs(next.skeleton[f]-edge) && ball.Finite(edge) {
					moved[f] = edge // but for rounding
				}
			}
		}
		next.paths[path] = moved
	}
	return next
}

// jump lets a source of jumps act on the coordinates y for a time dt.
func (w *walker) jump(j jump, y []float64, dt float64, extreme bool) {
	s := w.system
	s.state(w.x, y)
	rate := j.intensity.at(w.x)
	if extreme && rate > 0 {
		rate = max(rate, 1/w.horizon())
	}
	for range int(min(max(rate*dt, 0), 8) + w.chance.Float64()) {
		for m, law := range s.marks {
			p := (w.chance.Float64() + 1e-9) / (1 + 2e-9)
			if extreme && rate*w.horizon() < 2 {
				p = 1 / (1 + math.Exp(24*(p-0.5)))
			}
			w.z[m] = law.Quantile(p)
		}
		for _, f := range s.random {
			y[f] += s.displacement(j, f, w.x, w.z)
		}
		s.state(w.x, y)
	}
}

// choleskyAt returns the lower triangular root of the covariation of the random
// coordinates at the state x. If that is indefinite, it returns the root of a matrix
// nearby, and false.
func (s *system) choleskyAt(x []float64) (root [limit.GridAxes][limit.GridAxes]float64, ok bool) {
	ok = true
	for k, f := range s.random {
		rest := s.covariation[f][f].at(x)
		rounding := 0.0
		for i := range s.covariation[f][f] {
			rounding += 1e-9 * math.Abs(s.covariation[f][f][i:i+1].at(x))
		}
		for l, g := range s.random[:k] {
			if root[l][l] == 0 {
				continue
			}
			cross := s.covariation[f][g].at(x)
			for m := range l {
				cross -= root[k][m] * root[l][m]
			}
			root[k][l] = cross / root[l][l]
			rest -= root[k][l] * root[k][l]
		}
		if rest > rounding {
			root[k][k] = math.Sqrt(rest)
		}
		ok = ok && rest >= -rounding
	}
	return root, ok
}
