package riccati

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A scalarEquation is the equation ψ' = aψ² + bψ + c.
//
// Let d² = b² - 4ac, q = (d + b)/2 and m = (d - b)/2, so that qm = -ac and r = c/m is a
// root of the right side. Then η = ψ - r solves Bernoulli's equation η' = aη² - dη. With
// E = (1 - exp(-dt))/d and the start p,
//
//	ψ = (p (exp(-dt) + qE) + cE)/D,    ∫ψ = rt - log(D)/a,    D = 1 - (q + ap)E.
//
// Either sign of d will do. The one with Re d ≥ 0 keeps exp(-dt) bounded. The derivatives of ψ
// and ∫ψ by p are exp(-dt)/D² and E/D.
type scalarEquation struct {
	a    float64
	b, c complex128
	// The errors that b, c and p have already.
	bErr, cErr, pErr float64
}

// A solution is ψ and its integral after some time, with their errors.
type solution struct {
	psi, integral       complex128
	psiErr, integralErr float64
}

// solve returns the solution from p after the time t. If all is real and it blows up
// before, the error is sde.ErrInfinite, or errUndecided where rounding decides.
func (e scalarEquation) solve(p complex128, t float64) (solution, error) {
	if p == 0 && e.c == 0 && e.pErr == 0 {
		return solution{}, nil
	}
	ac, ap := cplx.Scale(e.a, e.c), cplx.Scale(e.a, p)
	d := cmplx.Sqrt(e.b*e.b - cplx.Scale(4, ac))
	q, m := cplx.Scale(0.5, d+e.b), cplx.Scale(0.5, d-e.b)
	if cplx.Norm(q) > cplx.Norm(m) {
		m = -ac * inverse(q)
	} else if m != 0 {
		q = -ac * inverse(m)
	}
	// For a small a and a positive b the root r is huge, and cancels against the
	// logarithm. The other sign of d gives the small root, and D stays near 1.
	nearlyLinear := cplx.Norm(q) > cplx.Norm(m) && cplx.Norm(ap-m)*t*math.Exp(min(real(d)*t, 700)) < 0.04
	if nearlyLinear {
		d, q, m = -d, -m, -q
	}

	w := cplx.Scale(t, d)
	decay := cmplx.Exp(-w)
	var span, lag complex128 // E and (t - E)/d
	if cplx.Norm(w) < 0.5 {
		series := complex(1, 0)
		for k := 16.0; k > 2; k-- {
			series = 1 - cplx.Scale(1/k, w*series)
		}
		lag = cplx.Scale(t*t/2, series)
		span = complex(t, 0) - d*lag
	} else {
		over := inverse(d)
		span = (1 - decay) * over
		lag = (complex(t, 0) - span) * over
	}
	x := -(q + ap) * span
	denominator, size := 1+x, 1+(cplx.Norm(q)+cplx.Norm(ap))*cplx.Norm(span)
	if cplx.Norm(q) > cplx.Norm(m) {
		denominator = decay + (m-ap)*span
		size = cplx.Norm(decay) + (cplx.Norm(m)+cplx.Norm(ap))*cplx.Norm(span)
	}

	// The relative error of d, as far as it matters, is that of the discriminant.
	discriminantErr := cplx.Norm(e.b)*(2*e.bErr+2*ball.Unit*cplx.Norm(e.b)) + 4*math.Abs(e.a)*(e.cErr+2*ball.Unit*cplx.Norm(e.c))
	relative := 4*ball.Unit + discriminantErr/(cplx.Norm(d)*cplx.Norm(d)+1/(t*t))/2 + e.bErr*min(t, 1/cplx.Norm(d))
	decayErr := relative * cplx.Norm(w) * cplx.Norm(decay)
	denominatorErr := relative*size + decayErr*(1+cplx.Norm(q+ap)*min(t, 1/cplx.Norm(d)))
	allReal := imag(p) == 0 && imag(e.b) == 0 && imag(e.c) == 0
	if allReal && e.a != 0 {
		if err := blowUp(d, real(e.b/2+ap), t, real(denominator), denominatorErr); err != nil {
			return solution{}, err
		}
	}

	var s solution
	over := inverse(denominator)
	s.psi = (p*(decay+q*span) + e.c*span) * over
	s.psiErr = cplx.Norm(over) * (cplx.Norm(p)*(decayErr+relative*(cplx.Norm(decay)+cplx.Norm(q*span))) +
		(e.cErr+relative*cplx.Norm(e.c))*cplx.Norm(span) + cplx.Norm(s.psi)*denominatorErr)

	var r, rd complex128 // the root, and d times it
	if m != 0 {
		r = e.c * inverse(m)
		rd = r * d
	} else if e.a != 0 {
		r = cplx.Scale(-1/e.a, q)
		rd = r * d
	} else {
		rd = e.c
	}
	if cplx.Norm(x) < 0.05 && (nearlyLinear || cplx.Norm(w) < 2 || 3*cplx.Norm(q+ap) < cplx.Norm(d)) {
		// With log(1 + x) = x (1 - bend), nothing is divided by a.
		var bend complex128
		for k := 13.0; k > 1; k-- {
			bend = x * (complex(1/k, 0) - bend)
		}
		s.integral = rd*lag + span*(p+(r-p)*bend)
		s.integralErr = 2 * relative * (cplx.Norm(rd*lag) + cplx.Norm(span)*(cplx.Norm(p)+cplx.Norm(r*bend))) * (1 + min(cplx.Norm(w), cplx.Norm(w*decay)))
	} else {
		log := cmplx.Log(denominator)
		if shift := q + ap; 3*cplx.Norm(shift) >= cplx.Norm(d) && cplx.Norm(w) >= 1 && imag(d) != 0 {
			turns := math.Round((phase(m-ap, shift, d, t) - imag(log)) / (2 * math.Pi))
			log += complex(0, 2*math.Pi*turns)
		}
		s.integral = cplx.Scale(t, r) - cplx.Scale(1/e.a, log)
		s.integralErr = relative*t*cplx.Norm(r) + (2*ball.Unit*cplx.Norm(log)+denominatorErr*cplx.Norm(over))/math.Abs(e.a)
	}
	s.integralErr += e.cErr * t * cplx.Norm(span) * max(1, cplx.Norm(over))
	if e.pErr > 0 {
		share := math.Abs(e.a) * e.pErr * cplx.Norm(span*over) // of D, that the error may take away
		if !(share < 0.5) {
			return solution{}, errUndecided
		}
		s.psiErr += e.pErr * cmplx.Abs(decay*over*over) / (1 - share)
		s.integralErr += e.pErr * cmplx.Abs(span*over) / (1 - share)
	}
	if allReal {
		s.psi = complex(real(s.psi), 0)
		s.integral = complex(real(s.integral), 0)
	}
	return s, nil
}

// blowUp tells whether a real solution has blown up by the time t, that is whether D
// has had a zero. For a real d it is monotone. For d = iγ it is a multiple of
// cos(γt/2) - slope·sin(γt/2)/(γ/2), where slope = b/2 + ap.
func blowUp(d complex128, slope, t, denominator, denominatorErr float64) error {
	margin, err := denominator, 16*denominatorErr
	if half := math.Abs(imag(d)) / 2; half > 0 {
		margin = math.Atan2(half, slope)/(half*t) - 1
		err = 1e-12
	}
	switch {
	case margin > err:
		return nil
	case margin < -err:
		return sde.ErrInfinite
	}
	return errUndecided
}

// phase returns the change in the argument of fixed + fading·exp(-ds) as s goes from 0
// to t, for Re d ≥ 0. The sum is the larger term times a factor that stays in the right
// half-plane, and the fading term can be the larger only at first.
func phase(fixed, fading, d complex128, t float64) float64 {
	ratio := fading / fixed
	turn := 0.0 // when the terms are of one size
	if size := cmplx.Abs(ratio); !(size <= 1) {
		turn = min(math.Log(size)/real(d), t)
	}
	var change float64
	if turn > 0 {
		back := fixed / fading
		change = -imag(d)*turn + cmplx.Phase(1+back*cmplx.Exp(cplx.Scale(turn, d))) - cmplx.Phase(1+back)
	}
	if turn < t {
		change += cmplx.Phase(1+ratio*cmplx.Exp(cplx.Scale(-t, d))) - cmplx.Phase(1+ratio*cmplx.Exp(cplx.Scale(-turn, d)))
	}
	return change
}
