package sobol

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// coordinates returns one coordinate of the first n points.
func coordinates(dimension, n int, seed uint64) []float64 {
	x := make([]float64, n)
	for run := range n / Run {
		Fill(x[run*Run:], dimension, uint32(run), []uint64{seed})
	}
	return x
}

// The figures are 1024 times the coordinates of SciPy's last point of 1024, whose order
// is that of the Gray code.
func TestDirectionNumbers(t *testing.T) {
	for dimension, want := range map[int]uint32{0: 1, 1: 771, 2: 627, 50: 265, 319: 599} {
		if got := bits.Reverse32(directions()[dimension][9]) >> 22; got != want {
			t.Errorf("dimension %d: got %d, want %d", dimension, got, want)
		}
	}
}

func TestEachCoordinateIsStratified(t *testing.T) {
	const n = 1 << 14 // beyond the given direction numbers
	random := rand.New(rand.NewPCG(1, 2))
	for dimension := 0; dimension < Dimensions; dimension += 11 {
		x := coordinates(dimension, n, random.Uint64())
		slices.Sort(x)
		for i := range x {
			if int(x[i]*n) != i {
				t.Fatalf("dimension %d has no point in the interval %d", dimension, i)
			}
		}
	}
}

// Under Owen's scrambling, the mean of x over n points is that of independent points in
// n intervals. It has the variance 1/(12·n³), and is nearly normal.
func TestErrorsAreThoseOfAFullScrambling(t *testing.T) {
	const n, scramblings = 256, 4000
	random := rand.New(rand.NewPCG(3, 4))
	var first, second, fourth float64
	for range scramblings {
		miss := 0.0
		for _, x := range coordinates(5, n, random.Uint64()) {
			miss += (x - 0.5) * math.Sqrt(12*n)
		}
		first += miss / scramblings
		second += miss * miss / scramblings
		fourth += miss * miss * miss * miss / scramblings
	}
	if math.Abs(first) > 0.06 || math.Abs(second-1) > 0.15 || fourth > 4.5 {
		t.Errorf("the standardised error has the moments %.3g, %.3g and %.3g", first, second, fourth)
	}
}
