package density_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	. "github.com/polyjump/polyjump/density"
)

// student returns Student's law, with the moments that exist.
func student(freedom int) Variable {
	raw := []*big.Float{num(1), num(0)}
	for k := 2; k < freedom; k++ {
		ratio := quo(num(float64(freedom*(k-1))), num(float64(freedom-k)))
		raw = append(raw, mul(raw[k-2], ratio))
	}
	return Variable{Moments: heavy{Raw(raw...)}}
}

func TestPowerTailsGetTheErrorOfTheBounds(t *testing.T) {
	const truth = 8.54737878714818e-5 // of five degrees of freedom beyond 10
	for _, opts := range []Options{{}, {Method: Fourier}, {Method: MaxEnt}, {Method: MaxEnt, Moments: 4, Check: 8}} {
		r, err := Expect(t.Context(), student(5), Less(Const(10), G()), opts)
		if err != nil || math.Abs(r.Value-truth) > r.Error || r.Error > 0.005 {
			t.Errorf("%+v: got %+v, %v", opts, r, err)
		}
	}
}

// A Poisson count of mean 400 and a gamma law have nearly the same moments, but the
// count puts 2% on its mean.
func TestBoundedErrorsHoldForALawWithLikeMoments(t *testing.T) {
	count, smooth := poisson(400), gamma(400)
	for _, k := range []float64{399.9, 400.1} {
		r, err := Expect(t.Context(), smooth.Variable, LessEq(G(), Const(k)), Options{Bounded: true})
		if err != nil || math.Abs(r.Value-count.digital(k).truth) > r.Error || r.Error > 0.3 {
			t.Errorf("at %v: got %+v, %v", k, r, err)
		}
	}
}

func TestAnInnerPoleIsRefused(t *testing.T) {
	r, err := Expect(t.Context(), normal(0, 1).Variable, Pow(Abs(G()), Const(-0.5)), Options{})
	if !errors.Is(err, ErrUndetermined) && !errors.Is(err, ErrDomain) {
		t.Errorf("got %+v, %v", r, err)
	}
}
