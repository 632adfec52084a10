package process

import (
	"fmt"

	"github.com/polyjump/polyjump/expr"
)

// OrnsteinUhlenbeck returns dX = kappa (theta - X) dt + sigma dW, which is
// Vasicek's short rate, in a factor named X.
func OrnsteinUhlenbeck(kappa, theta, sigma, x0 expr.Expr) Spec {
	return Spec{Factors: []Factor{reverting("X", kappa, theta, x0, expr.Interval{}, sigma)}}
}

// GeometricBrownian returns dS = mu S dt + sigma S dW, in a factor named S.
func GeometricBrownian(mu, sigma, s0 expr.Expr) Spec {
	s := expr.Var("S")
	return Spec{Factors: []Factor{{Name: "S", Initial: s0, Range: expr.Positive(), Drift: mu.Mul(s), Noise: []expr.Expr{sigma.Mul(s)}}}}
}

// CIR returns the square-root process dv = kappa (theta - v) dt + sigma sqrt(v) dW,
// in a factor named v.
func CIR(kappa, theta, sigma, v0 expr.Expr) Spec {
	return Spec{Factors: []Factor{reverting("v", kappa, theta, v0, expr.NonNegative(), sigma.Mul(expr.Sqrt(expr.Var("v"))))}}
}

// Jacobi returns dX = kappa (theta - X) dt + sigma sqrt(X (1 - X)) dW on [0, 1],
// in a factor named X.
func Jacobi(kappa, theta, sigma, x0 expr.Expr) Spec {
	x, one := expr.Var("X"), expr.Num(1)
	return Spec{Factors: []Factor{reverting("X", kappa, theta, x0, expr.Closed(expr.Num(0), one), sigma.Mul(expr.Sqrt(x.Mul(one.Sub(x)))))}}
}

// Heston returns the log return X, which starts at 0, and its variance v, a
// [CIR] process whose Brownian motion has the correlation rho with X's:
//
//	dX = (mu - v/2) dt + sqrt(v) dW.
func Heston(mu, kappa, theta, sigma, rho, v0 expr.Expr) Spec {
	v := expr.Var("v")
	x := Factor{Name: "X", Drift: mu.Sub(v.Quo(expr.Num(2))), Noise: []expr.Expr{{}, expr.Sqrt(v)}}
	return Spec{
		Factors:      append([]Factor{x}, CIR(kappa, theta, sigma, v0).Factors...),
		Correlations: []Pair{{0, 1, rho}},
	}
}

// Hawkes returns an intensity L that reverts to theta at the rate kappa and, at
// each event, jumps by a mark z of the given law, and the count C of the events.
func Hawkes(kappa, theta expr.Expr, excitation Law, l0 expr.Expr) Spec {
	return Spec{
		Factors: []Factor{reverting("L", kappa, theta, l0, expr.Positive()), {Name: "C", Range: expr.NonNegative()}},
		Jumps:   []Jump{{Intensity: expr.Var("L"), Size: []expr.Expr{expr.Var("z"), expr.Num(1)}}},
		Marks:   []Mark{{"z", excitation}},
	}
}

func reverting(name string, kappa, theta, x0 expr.Expr, in expr.Interval, noise ...expr.Expr) Factor {
	return Factor{Name: name, Initial: x0, Range: in, Drift: kappa.Mul(theta.Sub(expr.Var(name))), Noise: noise}
}

// LinearJumpDiffusion is the model of Filipović and Willems, section 4, in any
// dimension d, with positive factors named X1 to Xd:
//
//	dX = Kappa (Theta - X) dt + diag(X) (Sigma dB + dJ).
//
// J is a compensated compound Poisson process. Rows of Kappa and Sigma may be
// short, as those of a lower triangular matrix are.
type LinearJumpDiffusion struct {
	Initial, Theta []expr.Expr
	Kappa, Sigma   [][]expr.Expr
	// Intensity is the rate of J, and Size its jumps, in terms of the Marks. With
	// no Size there are no jumps.
	Intensity expr.Expr
	Size      []expr.Expr
	Marks     []Mark
}

// Spec returns the model's specification.
func (m LinearJumpDiffusion) Spec() (Spec, error) {
	d := len(m.Initial)
	if len(m.Theta) != d || len(m.Kappa) != d || len(m.Sigma) != d || len(m.Size) > d {
		return Spec{}, fmt.Errorf("a linear jump-diffusion with %d initial values needs as many means, and rows of Kappa and Sigma", d)
	}
	name := func(i int) string { return fmt.Sprint("X", i+1) }
	s, jump := Spec{Marks: m.Marks}, Jump{Intensity: m.Intensity, Compensated: true}
	for i := range d {
		if len(m.Kappa[i]) > d {
			return Spec{}, fmt.Errorf("row %d of Kappa has more than %d entries", i, d)
		}
		f := Factor{Name: name(i), Initial: m.Initial[i], Range: expr.Positive()}
		for j, kappa := range m.Kappa[i] {
			f.Drift = f.Drift.Add(kappa.Mul(m.Theta[j].Sub(expr.Var(name(j)))))
		}
		for _, sigma := range m.Sigma[i] {
			f.Noise = append(f.Noise, sigma.Mul(expr.Var(f.Name)))
		}
		if i < len(m.Size) {
			jump.Size = append(jump.Size, m.Size[i].Mul(expr.Var(f.Name)))
		}
		s.Factors = append(s.Factors, f)
	}
	if jump.Size != nil {
		s.Jumps = []Jump{jump}
	}
	return s, nil
}
