package moments

import (
	"math"
	"testing"
)

// normal returns the moments of the standard normal law.
func normal(n int) *Sequence {
	s := &Sequence{N: n}
	s.M[0].Hi = 1
	for k := 2; k <= n; k += 2 {
		s.M[k] = s.M[k-2].Scale(float64(k - 1))
	}
	return s
}

func TestRecurrenceOfHermite(t *testing.T) {
	var r Recurrence
	r.Set(normal(Max))
	if r.Norms != Max/2+1 || r.Negative {
		t.Fatalf("%+v", r)
	}
	for k := 1; k < r.Norms; k++ {
		if math.Abs(r.B[k]-float64(k)) > 1e-13 || r.A[k-1] != 0 {
			t.Errorf("degree %d: %v, %v", k, r.A[k-1], r.B[k])
		}
	}
}

func TestFits(t *testing.T) {
	// Four normal moments need the interval of the three-point rule, ±√3.
	if s := normal(4); s.Fits(4, -1.7, 1.7) || !s.Fits(4, -1.8, 1.8) {
		t.Error("the least width is not √3")
	}
}

func TestBoundsFromTwoMoments(t *testing.T) {
	inf := math.Inf(1)
	for _, k := range []float64{0.2, 1, 5} {
		step := func(y, slack float64) (least, greatest float64) {
			if y > k+slack {
				least = 1
			}
			if y >= k-slack {
				greatest = 1
			}
			return least, greatest
		}
		if lo, hi := Bounds(normal(2), -inf, inf, []float64{k}, step); lo != 0 || math.Abs(hi-1/(1+k*k)) > 1e-14 {
			t.Errorf("step at %g: [%v, %v] is not Cantelli's bound", k, lo, hi)
		}
		call := func(y, _ float64) (least, greatest float64) { return max(y-k, 0), max(y-k, 0) }
		sharp := (math.Hypot(1, k) - k) / 2
		if _, hi := Bounds(normal(2), -inf, inf, []float64{k}, call); hi > sharp+1e-14 || hi < 0.97*sharp {
			t.Errorf("call at %g: %v, want %v", k, hi, sharp)
		}
	}
}
