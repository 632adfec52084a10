package montecarlo

import "github.com/polyjump/polyjump/internal/numeric/sobol"

// A shiftedPoints gives each path of a batch the same Sobol point, with digits that are flipped
// at random. A path keeps its flips from point to point.
type shiftedPoints struct {
	random           stream
	flips            [][lanes]uint32 // by dimension
	point, dimension int
}

func (s *shiftedPoints) reset(random stream) {
	s.random = random
	s.flips = s.flips[:0]
}

func (s *shiftedPoints) moveTo(point int) {
	s.point = point
	s.dimension = 0
}

// uniforms sets dst to the next coordinate.
func (s *shiftedPoints) uniforms(dst []float64) {
	if s.dimension >= branchDimensions {
		s.random.uniforms(dst)
		return
	}
	if s.dimension == len(s.flips) {
		s.flips = append(s.flips, [lanes]uint32{})
		for p := range lanes {
			s.flips[s.dimension][p] = uint32(s.random.next())
		}
	}
	var run [sobol.Run]float64
	sobol.Fill(run[:], s.dimension, uint32(s.point/sobol.Run), []uint64{scramble(stream(s.dimension+1) * stride)})
	digits := uint32(run[s.point%sobol.Run] * (1 << 32))
	for p, flips := range &s.flips[s.dimension] {
		dst[p] = (float64(digits^flips) + 0.5) / (1 << 32)
	}
	s.dimension++
}

// normals does the same for a normal variate. The first is negative, and leaves the other half
// of its range to the opposite branch.
func (s *shiftedPoints) normals(dst []float64) {
	if s.dimension >= branchDimensions {
		s.random.normals(dst)
		return
	}
	s.uniforms(dst)
	if s.dimension == 1 {
		affine(dst, dst, 0.5, 0)
	}
	normalQuantiles(dst)
}
