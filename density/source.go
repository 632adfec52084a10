package density

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A Variable is a real random variable g, known by its moments.
type Variable struct {
	Moments Source
	// Lower and Upper bound the values of g, and may be infinite. If both are
	// zero, g may take any value.
	Lower, Upper float64
	// Jumpy says that g may move by jumps alone, with no diffusion to smooth
	// its law, as a count does. A fine lattice of atoms does not show in a few
	// dozen moments, so Jumpy has the effect of [Options.Bounded].
	Jumpy bool
}

// A Source computes the moments of a variable.
type Source interface {
	// Moments returns the moments up to order n, which is at least 2. It
	// should try for radii of at most 2^-bits times the standard deviation for
	// Mean and SD, and times max(1, |moment|) for the others, and may fall
	// short. bits is at most 100. The result is not used after the next call.
	//
	// The error wraps ErrTooCostly or ErrInfiniteMoment if a lower order may
	// still be had.
	Moments(ctx context.Context, n int, bits uint) (Moments, error)
}

// Errors by which a Source declines an order.
var (
	ErrTooCostly      = errors.New("moments of this order are beyond the limit on cost")
	ErrInfiniteMoment = errors.New("a moment is infinite")
)

// Moments are the first moments of a variable g.
type Moments struct {
	Mean, SD Number
	// Standard[k] is E[((g - Mean)/SD)^k] for k from 3 to the order asked for;
	// the first three entries are not read. Standard may be nil if SD cannot
	// be told from zero.
	Standard []Number
}

// A Number is a real number that lies within Radius of Value + Low. Low
// carries the digits beyond a float64, and may be left zero.
type Number struct{ Value, Low, Radius float64 }

// NewNumber returns a Number that contains x ± radius.
func NewNumber(x *big.Float, radius float64) Number {
	if x == nil || x.IsInf() || !(radius >= 0) || !ball.Finite(radius) {
		return Number{Radius: math.Inf(1)}
	}
	d := ball.DoubleDouble{}.FromBig(x, big.NewFloat(radius))
	return Number{d.Hi, d.Lo, d.Rad}
}

// Raw returns the Source of a variable with the moments E[g^k] = raw[k], from
// raw[0] = 1. Each is taken to be right to its precision, or exact if it needs
// under half of it. Orders beyond the last are declined with ErrTooCostly.
//
// Centring cancels digits, and high orders need many: compute raw with a few
// hundred bits where that is possible.
func Raw(raw ...*big.Float) Source {
	prec := uint(128)
	for k, x := range raw {
		if x == nil || x.IsInf() {
			return table{err: fmt.Errorf("raw moment %d is not a finite number", k)}
		}
		prec = max(prec, x.Prec()+64)
	}
	if len(raw) < 3 || raw[0].Cmp(big.NewFloat(1)) != 0 {
		return table{err: errors.New("raw moments must start with 1 and reach order 2")}
	}
	ar := ball.Precision(prec)
	m := make([]ball.Big, min(len(raw), MaxMoments+1))
	for k := range m {
		var radius *big.Float
		if x := raw[k]; 2*x.MinPrec() > x.Prec() {
			radius = new(big.Float).SetMantExp(big.NewFloat(1), x.MantExp(nil)-int(x.Prec()))
		}
		m[k] = ar.FromBig(raw[k], radius)
	}
	number := func(x ball.Big) Number {
		d := ball.DoubleDouble{}.FromBig(ar.Big(x))
		return Number{d.Hi, d.Lo, d.Rad}
	}

	// Round i leaves E[(g - mean)^i g^(k-i)] in m[k].
	mean := m[1]
	for i := 1; i < len(m); i++ {
		for k := len(m) - 1; k >= i; k-- {
			m[k] = ar.Sub(m[k], ar.Mul(mean, m[k-1]))
		}
	}
	t := table{order: len(m) - 1, moments: Moments{Mean: number(mean)}}
	switch sign, known := ar.Sign(m[2]); {
	case sign < 0:
		t.err = errors.New("the raw moments have a negative variance")
	case sign == 0 || !known:
		t.moments.SD.Radius = math.Sqrt(m[2].Upper().Float64())
	default:
		sd, power := ar.Sqrt(m[2]), ar.Int(1)
		t.moments.SD = number(sd)
		for _, central := range m {
			t.moments.Standard = append(t.moments.Standard, number(ar.Quo(central, power)))
			power = ar.Mul(power, sd)
		}
	}
	return t
}

// A table is a Source of moments that are already known.
type table struct {
	moments Moments
	order   int
	err     error
}

func (t table) Moments(_ context.Context, n int, _ uint) (Moments, error) {
	if t.err == nil && n > t.order {
		return Moments{}, ErrTooCostly
	}
	return t.moments, t.err
}
