package mark

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// Uniform is the family of uniform laws, by their lower and upper end.
var Uniform = register(uniformFamily{})

type uniformFamily struct{}

func (uniformFamily) Syntax() Syntax { return Syntax{Name: "uniform", Params: []string{"a", "b"}} }

func (uniformFamily) Support(args []sym.Expr) Support {
	lower, upper := args[0], args[1]
	if lower.Equal(upper) {
		return only(lower)
	}
	return Support{Interval: sign.Interval{Lo: sign.Open(lower), Hi: sign.Open(upper)}}
}

func (uniformFamily) conditions(args []*dag.Node) []condition {
	lower, upper := args[0], args[1]
	return []condition{{dag.Sub(upper, lower), dag.IsNonNegative, upper, "its upper end, %s, is below its lower end"}}
}

// moment integrates by parts k times. For c = 0 it divides upper^(k+1) - lower^(k+1)
// by the width term by term, so that the result holds for a width of zero too.
func (uniformFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	lower, upper := z.Args[0], z.Args[1]
	if c.IsZero() {
		terms := make([]sym.Expr, k+1)
		for j := range terms {
			terms[j] = lower.PowInt(j).Mul(upper.PowInt(k - j))
		}
		return moment{value: sym.Sum(terms...).Quo(sym.Int(int64(k + 1)))}, nil
	}
	if lower.Equal(upper) {
		return moment{value: integrand(lower, k, c)}, nil
	}
	var integral sym.Expr
	for j := range k + 1 {
		ends := integrand(upper, j, c).Sub(integrand(lower, j, c))
		integral = ends.Sub(sym.Int(int64(j)).Mul(integral)).Quo(c)
	}
	return moment{value: integral.Quo(upper.Sub(lower))}, nil
}

func (uniformFamily) distribution(args []float64) Distribution {
	switch lower, upper := args[0], args[1]; {
	case lower < upper:
		return &uniform{lower: lower, upper: upper}
	case lower == upper:
		return pointMass(lower)
	}
	return nil
}

type uniform struct {
	noAtoms
	entire
	lower, upper float64
}

func (d *uniform) width() float64 { return d.upper - d.lower }

func (d *uniform) Draw(v Variates) float64 { return d.lower + d.width()*v.Uniform() }

// Transform does not integrate by parts, which cancels in float64 unless |c| times
// the width exceeds k. It takes the two sides of zero apart, and reflects the left.
func (d *uniform) Transform(k int, c complex128) (complex128, error) {
	right := positiveIntegral(k, c, max(d.lower, 0), max(d.upper, 0))
	left := positiveIntegral(k, -c, max(-d.upper, 0), max(-d.lower, 0))
	if k%2 == 1 {
		left = -left
	}
	return cplx.Scale(1/d.width(), right+left), nil
}

// positiveIntegral returns the integral of z^k exp(c z) from a to b, for 0 ≤ a ≤ b.
// With z = a + w t and w = b - a, the binomial theorem makes it
//
//	w exp(c a) Σ C(k, j) a^(k-j) w^j I_j(c w),
//
// where I_j is [unitIntegral]. For a real c all terms are positive.
func positiveIntegral(k int, c complex128, a, b float64) complex128 {
	w := b - a
	if w == 0 {
		return 0
	}
	var sum complex128
	binomial := 1.0
	for j := range k + 1 {
		weight := binomial * math.Pow(a, float64(k-j)) * math.Pow(w, float64(j))
		sum += cplx.Scale(weight, unitIntegral(j, cplx.Scale(w, c)))
		binomial *= float64(k-j) / float64(j+1)
	}
	return cplx.Scale(w, cmplx.Exp(cplx.Scale(a, c))*sum)
}

// unitIntegral returns I_k(x), the integral of t^k exp(x t) from 0 to 1. By parts,
//
//	x I_j = exp(x) - j I_(j-1).
//
// A step upwards multiplies errors by j/|x|, so that way is taken if |x| ≥ k + 1.
// Otherwise the same relation, applied downwards from infinity, gives the series
// exp(x) Σ (-x)^n k!/(k + n + 1)!, whose terms shrink from the first.
func unitIntegral(k int, x complex128) complex128 {
	exp := cmplx.Exp(x)
	if cmplx.Abs(x) >= float64(k+1) {
		integral := (exp - 1) / x
		for j := 1; j <= k; j++ {
			integral = (exp - cplx.Scale(float64(j), integral)) / x
		}
		return integral
	}
	term := complex(1/float64(k+1), 0)
	sum := term
	for n := 1; cmplx.Abs(term) > 0x1p-54*cmplx.Abs(sum); n++ {
		term = cplx.Scale(-1/float64(k+n+1), term*x)
		sum += term
	}
	return exp * sum
}

func (d *uniform) CDF(x float64) float64      { return min(max((x-d.lower)/d.width(), 0), 1) }
func (d *uniform) Survival(x float64) float64 { return min(max((d.upper-x)/d.width(), 0), 1) }

// Quantile measures from the nearer end, so that it reaches both exactly.
func (d *uniform) Quantile(p float64) float64 {
	switch {
	case !isProbability(p):
		return math.NaN()
	case p > 0.5:
		return d.upper - d.width()*(1-p)
	}
	return d.lower + d.width()*p
}

func (d *uniform) Density(x float64) float64 {
	if x < d.lower || x > d.upper {
		return 0
	}
	return 1 / d.width()
}
