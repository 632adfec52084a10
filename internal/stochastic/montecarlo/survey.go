package montecarlo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A survey looks at the first part of an integrand, on level 0 and without jumps, to
// learn which coordinates matter. It steers the sampling, and cannot bias it.
type survey struct {
	*tracer
	bridge bridge
	zero   []float64
}

func newSurvey(f *integrand) *survey {
	s := &survey{tracer: newTracer(f), zero: make([]float64, lanes)}
	s.bridge = newBridge(f.motions, f.parts[0].plans[0].grid, false)
	s.arrivals = noArrivals(len(f.counts))
	return s
}

const (
	cloudPoints    = 32  // at which gradients are taken
	mostRotated    = 256 // coordinates
	mostDirections = 8
	mostGuides     = 16 // boundaries whose gradients are taken
)

// directions returns those in which the payoff and its boundaries change most, around
// a centre in the leading coordinates. They are the leading eigenvectors of the mean
// of g·gᵀ over gradients g, as in Liu and Owen, "Preintegration via active subspace",
// SIAM Journal on Numerical Analysis 61 (2023). Each function has the same say, and a
// gradient of a margin counts for more the closer it is to the boundary.
func (s *survey) directions(ctx context.Context, centre []float64) ([][]float64, error) {
	steps := s.parts[0].steps
	guides := []*Expr{steps[len(steps)-1]}
	for b := len(s.boundaries) - 1; b >= 0; b -= 1 + len(s.boundaries)/mostGuides {
		guides = append(guides, s.boundaries[b].margin(steps))
	}
	values, gradients, err := s.gradients(ctx, compile(guides), centre)
	if err != nil {
		return nil, err
	}
	var rows [][]float64
	for g := range guides {
		first, total := len(rows), 0.0
		for p, gradient := range gradients[g] {
			size, weight := floats.Norm(gradient, 2), 1.0
			if g > 0 {
				weight = 1 / math.Hypot(1, values[g][p]/size)
			}
			if finite(size, 1/size, weight) && weight > 1e-100 {
				floats.Scale(weight/size, gradient)
				rows = append(rows, gradient)
				total += weight * weight
			}
		}
		for _, row := range rows[first:] {
			floats.Scale(1/math.Sqrt(total), row)
		}
	}
	s.work += scalarWork * float64(powerRounds*mostDirections*len(rows)*len(centre)) / lanes
	return leadingDirections(rows, len(centre)), nil
}

// gradients returns the results of a program at random points around a centre, and
// their differences in the leading coordinates, by result and point.
func (s *survey) gradients(ctx context.Context, p *program, centre []float64) (values [][]float64, gradients [][][]float64, err error) {
	const step, groups = 1e-3, lanes / cloudPoints
	cloud := make([]float64, cloudPoints*len(s.bridge))
	new(stream).normals(cloud)
	for k, c := range centre {
		floats.AddConst(c, cloud[k*cloudPoints:][:cloudPoints])
	}
	results := vectors(len(p.outputs))
	gradients = make([][][]float64, len(results))
	for g := range gradients {
		gradients[g] = make([][]float64, cloudPoints)
	}
	z := s.setLevel(0, make([]float64, s.draws))
	// The first group of a batch is the cloud, and each other has a coordinate moved.
	for first := 0; first < len(centre); first += groups - 1 {
		for k, c := range s.bridge {
			for group := range groups {
				copy(z[c.slot][group*cloudPoints:], cloud[k*cloudPoints:][:cloudPoints])
			}
		}
		moved := s.bridge[first:min(first+groups-1, len(centre))]
		for k, c := range moved {
			floats.AddConst(step, z[c.slot][(k+1)*cloudPoints:][:cloudPoints])
		}
		s.bridge.build(z, s.spare)
		s.work += 5 * vectorWork * float64(s.draws)
		if err := s.trace(ctx, 0, 0, s.zero); err != nil {
			return nil, nil, err
		}
		s.evaluate(0, p, results)
		for g, y := range results {
			for i := range len(moved) * cloudPoints {
				point := i % cloudPoints
				gradients[g][point] = append(gradients[g][point], (y[cloudPoints+i]-y[point])/step)
			}
		}
	}
	return results, gradients, nil
}

const powerRounds = 12

// leadingDirections returns orthonormal vectors near the leading right singular vectors
// of a matrix. A fixed number of rounds of the power method makes them continuous in
// the matrix, also where singular values cross.
func leadingDirections(rows [][]float64, n int) (directions [][]float64) {
	var random stream
	for range min(n, mostDirections) {
		v, image := make([]float64, n), make([]float64, n)
		random.uniforms(v)
		for range powerRounds {
			clear(image)
			for _, row := range rows {
				floats.AddScaled(image, floats.Dot(row, v), row)
			}
			for _, d := range directions {
				floats.AddScaled(image, -floats.Dot(d, image), d)
			}
			size := floats.Norm(image, 2)
			if size < 1e-7 {
				return directions
			}
			floats.ScaleTo(v, 1/size, image)
		}
		directions = append(directions, v)
	}
	return directions
}

// A scan has the functions of a path on the first axis, at these nodes.
const scanStep, scanMiddle = 1.0 / 8, lanes / 2

func scanNode(i int) float64 { return scanStep * float64(i-scanMiddle) }

// scan returns some functions at the nodes of an axis.
func (s *survey) scan(ctx context.Context, axis []float64, functions ...*Expr) ([][]float64, error) {
	for _, z := range s.setLevel(0, axis) {
		clear(z)
	}
	nodes := make([]float64, lanes)
	for i := range nodes {
		nodes[i] = scanNode(i)
	}
	if err := s.trace(ctx, 0, 0, nodes); err != nil {
		return nil, err
	}
	results := vectors(len(functions))
	s.evaluate(0, compile(functions), results)
	return results, nil
}

// A profile describes the payoff on the first axis.
type profile struct {
	middle float64 // its value at 0
	centre float64 // where its departure from that has its mass, if that is in a far tail
	size   float64 // the largest density of that mass
}

func (s *survey) profile(ctx context.Context, axis []float64) (profile, error) {
	steps := s.parts[0].steps
	scanned, err := s.scan(ctx, axis, steps[len(steps)-1])
	if err != nil {
		return profile{}, err
	}
	var p profile
	y := scanned[0]
	// A pole at the middle, or just beside it, says nothing of the usual value.
	near := []float64{y[scanMiddle-2], y[scanMiddle], y[scanMiddle+2]}
	if finite(near...) {
		p.middle = median(near)
	}
	var mass, moment float64
	for i := range y {
		t := scanNode(i)
		if density := math.Abs(y[i]-p.middle) * math.Exp(-t*t/2); finite(density) {
			mass += density
			moment += density * t
			p.size = max(p.size, density)
		}
	}
	if math.Abs(moment) > farTail*mass {
		p.centre = math.Round(2*moment/mass) / 2 // the same for nearby parameters
	}
	return p, nil
}

// farTail is the distance on the first axis beyond which plain points seldom go.
const farTail = 2.25

// orient returns the rotation that suits the payoff, and its profile. If that lies in a
// far tail, the directions are those that suit it there.
func (s *survey) orient(ctx context.Context) (rotation, profile, error) {
	centre := make([]float64, min(s.draws, mostRotated))
	for round := 0; ; round++ {
		directions, err := s.directions(ctx, centre)
		if err != nil {
			return nil, profile{}, err
		}
		r := newRotation(directions)
		p, err := s.profile(ctx, r.firstAxis(s.bridge))
		if err != nil || p.centre == 0 || round == 2 || len(centre) < 2 || r == nil {
			return r, p, err
		}
		// The first reflection alone moves the first axis.
		centre = slices.Clone(r[0])
		floats.Scale(-2*r[0][0]*p.centre, centre)
		centre[0] += p.centre
	}
}
