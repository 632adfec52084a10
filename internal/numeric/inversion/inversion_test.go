package inversion_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// gamma is the transform of the gamma law with a shape and the scale 1.
type gamma float64

func (g gamma) Log(c float64) float64 {
	if c >= 1 {
		return math.Inf(1)
	}
	return -float64(g) * math.Log1p(-c)
}

func (g gamma) At(z complex128, _ float64) inversion.Value {
	return inversion.Value{Log: complex(-float64(g), 0) * cmplx.Log(1-z), Factor: 1, Error: 2e-16 * float64(g)}
}

var (
	halfLine = inversion.Support{Upper: math.Inf(1)}
	y        = &shape.Node{Op: shape.Var}
)

func less(a, b *shape.Node) inversion.Payoff {
	return inversion.NewPayoff(&shape.Node{Op: shape.Less, A: a, B: b}, 0)
}

// An exponential variable exceeds 100 with the probability exp(-100).
func ExampleLaw_Mean() {
	law, _ := inversion.NewLaw(gamma(1), halfLine, 1e-7)
	r, _ := law.Mean(context.Background(), less(&shape.Node{C: 100}, y), inversion.Fine, 1)
	fmt.Printf("%.6e %.6e\n", r.Value, math.Exp(-100))
	// Output: 3.720076e-44 3.720076e-44
}

// With the shape 0.01 the transform falls by half in thirty decades.
func TestTailsAndPowersOfGammaLaws(t *testing.T) {
	for _, a := range []float64{0.01, 0.5, 3, 400} {
		law, err := inversion.NewLaw(gamma(a), halfLine, 1e-7)
		if err != nil {
			t.Fatal(err)
		}
		for level := inversion.Coarse; level <= inversion.Finest; level++ {
			check := func(name string, f inversion.Payoff, want float64) {
				r, err := law.Mean(t.Context(), f, level, 1)
				if err != nil || !(math.Abs(r.Value-want) <= r.Error+1e-12*want) || r.Error > max(1e5*level.Tolerance(), 1e-8)*want+1e-300 {
					t.Errorf("shape %v, level %v: %s is %+v (%v), want %v", a, level, name, r, err, want)
				}
			}
			for _, k := range []float64{1e-20 * a, a / 3, a, 2*a + 30} {
				check(fmt.Sprint("the mass below ", k), less(y, &shape.Node{C: k}), mathext.GammaIncReg(a, k))
				check(fmt.Sprint("the mass above ", k), less(&shape.Node{C: k}, y), mathext.GammaIncRegComp(a, k))
			}
			for _, p := range []float64{-a / (2 + a), 0.5, 2} {
				above, _ := math.Lgamma(a + p)
				below, _ := math.Lgamma(a)
				check(fmt.Sprint("the moment ", p), inversion.NewPayoff(&shape.Node{Op: shape.Pow, A: y, C: p}, 0), math.Exp(above-below))
			}
		}
	}
}

// rare is the transform of a normal variable that has, with a small chance, an exponential
// one of mean 1 added. Like that of a lognormal jump, its strip is taken to end at 0.
type rare struct{ chance, sd float64 }

func (r rare) Log(c float64) float64 {
	if c > 0 {
		return math.Inf(1)
	}
	return real(r.At(complex(c, 0), 0).Log)
}

func (r rare) At(z complex128, _ float64) inversion.Value {
	log := complex(r.sd*r.sd/2, 0)*z*z + cmplx.Log(1+complex(r.chance, 0)*z/(1-z))
	return inversion.Value{Log: log, Factor: 1, Error: 4e-16}
}

func TestMeansCountRareJumps(t *testing.T) {
	for _, r := range []rare{{0.05, 0}, {1e-4, 0}, {0.05, 1e-9}, {1e-3, 1e-5}} {
		law, err := inversion.NewLaw(r, inversion.Support{Lower: math.Inf(-1), Upper: math.Inf(1)}, 1e-7)
		if err != nil {
			t.Fatal(err)
		}
		for level := inversion.Coarse; level <= inversion.Finest; level++ {
			got, err := law.Mean(t.Context(), inversion.NewPayoff(y, 0), level, 1)
			if err != nil || !(math.Abs(got.Value-r.chance) <= got.Error) || got.Error > 1e-6*r.chance {
				t.Errorf("%+v, level %v: the mean is %+v (%v)", r, level, got, err)
			}
		}
	}
}
