package mark

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// NIG is the family of the measures δ α exp(β z) K₁(α |z|)/(π |z|) of normal inverse Gaussian
// processes. See Barndorff-Nielsen, "Processes of normal inverse Gaussian type", Finance and
// Stochastics 2 (1998).
//
// With b = β + c, q = α² - b² and s(c) = sqrt(q), the exponent is δ (s(0) - s(c) - c β/s(0)).
// Differentiating q s' = -b s gives the derivatives of s:
//
//	q s_(n+1) = (2n - 1) b s_n + n (n - 2) s_(n-1).
var NIG = register(nigFamily{})

type nigFamily struct{}

func (nigFamily) Syntax() Syntax {
	return Syntax{Name: "nig", Params: []string{"alpha", "beta", "delta"}}
}

func (nigFamily) Support(args []sym.Expr) Support {
	if args[2].IsZero() {
		return only(sym.Int(0))
	}
	return Support{}
}

func (nigFamily) conditions(args []*dag.Node) []condition {
	alpha, beta := args[0], args[1]
	return []condition{
		positive(alpha, "its alpha"),
		{dag.Sub(alpha, beta), dag.IsPositive, beta, "its beta, %s, is not below alpha"},
		{dag.Add(alpha, beta), dag.IsPositive, beta, "its beta, %s, is not above -alpha"},
		nonNegative(args[2], "its delta"),
	}
}

func (nigFamily) index([]sym.Expr) sym.Expr { return sym.Int(1) }

func (nigFamily) drift([]sym.Expr) sym.Expr { return sym.Int(1).Quo(sym.Int(0)) }

func (nigFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	alpha, beta, delta := z.Args[0], z.Args[1], z.Args[2]
	b := beta.Add(c)
	q := alpha.Sub(b).Mul(alpha.Add(b))
	// The recurrence is run on s_n/s, which is rational.
	before, ratio := sym.Int(0), sym.Int(1)
	for n := range int64(k) {
		before, ratio = ratio, sym.Int(2*n-1).Mul(b).Mul(ratio).Add(sym.Int(n*(n-2)).Mul(before)).Quo(q)
	}
	m := moment{value: ratio.Mul(sym.Sqrt(q)).Neg()}
	if !c.IsZero() {
		m.positive = []sym.Expr{alpha.Sub(b), alpha.Add(b)}
	}
	root := sym.Sqrt(alpha.Sub(beta).Mul(alpha.Add(beta)))
	switch k {
	case 0:
		m.value = sym.Int(1).Add(delta.Mul(m.value.Add(root).Sub(c.Mul(beta).Quo(root))))
	case 1:
		m.value = delta.Mul(m.value.Sub(beta.Quo(root)))
	default:
		m.value = delta.Mul(m.value)
	}
	return m, nil
}

func (nigFamily) distribution(args []float64) Distribution {
	switch alpha, beta, delta := args[0], args[1], args[2]; {
	case math.Abs(beta) >= alpha || delta < 0:
		return nil
	case delta == 0:
		return pointMass(0)
	default:
		return newMeasure(&nig{alpha, beta, delta}, 1, [2]float64{1 / (alpha + beta), 1 / (alpha - beta)})
	}
}

type nig struct{ alpha, beta, delta float64 }

func (d *nig) Weight(z float64) float64 {
	x := d.alpha * math.Abs(z)
	return d.delta * d.alpha / math.Pi * math.Exp(d.beta*z-x) * scaledBesselK1(x)
}

func (d *nig) derivative(k int, c complex128) (complex128, float64) {
	up, down := complex(d.alpha-d.beta, 0)-c, complex(d.alpha+d.beta, 0)+c
	if least := min(real(up), real(down)); least < 0 || least == 0 && k > 0 {
		return 0, math.Inf(1)
	}
	root := math.Sqrt((d.alpha - d.beta) * (d.alpha + d.beta))
	b, s := complex(d.beta, 0)+c, cmplx.Sqrt(up)*cmplx.Sqrt(down)
	slope := complex(d.beta/root, 0)
	if k == 0 {
		// The difference of the roots is that of their squares over their sum.
		first := c * (b + complex(d.beta, 0)) / (s + complex(root, 0))
		edge := cplx.Norm(c) * cplx.Norm(b) / max(cplx.Norm(s), 0x1p-26*d.alpha)
		return cplx.Scale(d.delta, first-c*slope), d.delta * (cplx.Norm(first) + cplx.Norm(c*slope) + edge)
	}
	var before complex128
	for n := range k {
		before, s = s, (cplx.Scale(float64(2*n-1), b*s)+cplx.Scale(float64(n*(n-2)), before))/(up*down)
	}
	if k == 1 {
		s += slope
	}
	return cplx.Scale(-d.delta, s), d.delta * (cplx.Norm(s) + cplx.Norm(slope))
}

// scaledBesselK1 returns exp(x) K₁(x) for x > 0. That is the integral over t > 0 of
// exp(-x (cosh t - 1)) cosh t, on which the trapezoidal rule converges geometrically.
func scaledBesselK1(x float64) float64 {
	if x < 1e-4 {
		const euler = 0.5772156649015329
		return math.Exp(x) * (1/x + x/2*(math.Log(x/2)+euler-0.5))
	}
	step := min(0.2, 0.5/math.Sqrt(x))
	// The excess of cosh t over 1 is stepped by its second differences.
	bend := 4 * math.Pow(math.Sinh(step/2), 2)
	sum, rise := 0.5, bend/2
	for excess := rise; x*excess < 45; excess += rise {
		sum += math.Exp(-x*excess) * (1 + excess)
		rise += bend * (1 + excess)
	}
	return step * sum
}
