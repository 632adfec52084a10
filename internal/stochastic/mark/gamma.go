package mark

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// Gamma is the family of gamma laws, by shape and scale.
var Gamma = register(gammaFamily{})

type gammaFamily struct{}

func (gammaFamily) Syntax() Syntax { return Syntax{Name: "gamma", Params: []string{"shape", "scale"}} }

func (gammaFamily) Support(args []sym.Expr) Support {
	if args[1].IsZero() {
		return only(sym.Int(0))
	}
	return positiveNumbers()
}

func (gammaFamily) conditions(args []*dag.Node) []condition {
	shape, scale := args[0], args[1]
	return []condition{positive(shape, "its shape"), nonNegative(scale, "its scale")}
}

func (gammaFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	return gammaMoment(k, c, z.Args[0], z.Args[1]), nil
}

// gammaMoment differentiates E[exp(c z)] = (1 - c scale)^-shape k times in c. The
// base must be positive.
func gammaMoment(k int, c, shape, scale sym.Expr) moment {
	base := sym.Int(1).Sub(c.Mul(scale))
	value := scale.Quo(base).PowInt(k)
	if !c.IsZero() {
		value = value.Mul(sym.Pow(base, shape.Neg()))
	}
	for j := range k {
		value = value.Mul(shape.Add(sym.Int(int64(j))))
	}
	return moment{value, []sym.Expr{base}}
}

func (gammaFamily) distribution(args []float64) Distribution {
	switch shape, scale := args[0], args[1]; {
	case shape > 0 && scale > 0:
		return &gamma{shape: shape, scale: scale}
	case shape > 0 && scale == 0:
		return pointMass(0)
	}
	return nil
}

type gamma struct {
	noAtoms
	shape, scale float64
}

// Draw multiplies U^(1/shape) by a variate whose shape is larger by 1, and that
// is a cubed normal variate thinned by rejection. See Marsaglia and Tsang, "A
// simple method for generating gamma variables", ACM TOMS 26 (2000).
func (g *gamma) Draw(v Variates) float64 {
	size := g.scale * math.Pow(v.Uniform(), 1/g.shape)
	d := g.shape + 2.0/3
	for {
		z := v.Normal()
		root := 1 + z/math.Sqrt(9*d)
		cube := root * (root * root)
		if cube > 0 && math.Log(v.Uniform()) < z*z/2+d*(1-cube+math.Log(cube)) {
			return size * d * cube
		}
	}
}

// Transform follows [gammaMoment]. Within the strip the base has a positive real
// part, so the principal logarithm is continuous in c.
func (g *gamma) Transform(k int, c complex128) (complex128, error) {
	w := cplx.Scale(-g.scale, c)
	if real(w) <= -1 {
		return 0, ErrInfinite
	}
	value := cmplx.Exp(cplx.Scale(-g.shape, log1p(w)))
	for j := range k {
		value = cplx.Scale((g.shape+float64(j))*g.scale, value) / (1 + w)
	}
	return value, nil
}

// log1p returns log(1 + w) without rounding a small w, which a large shape would magnify.
func log1p(w complex128) complex128 {
	x, y := real(w), imag(w)
	if math.Abs(x)+math.Abs(y) > 0.5 {
		return cmplx.Log(1 + w)
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

func (g *gamma) Strip() (lower, upper float64) { return math.Inf(-1), 1 / g.scale }

func (g *gamma) CDF(x float64) float64 {
	if math.IsInf(x/g.scale, 1) {
		return 1
	}
	return mathext.GammaIncReg(g.shape, max(x, 0)/g.scale)
}

func (g *gamma) Survival(x float64) float64 {
	if math.IsInf(x/g.scale, 1) {
		return 0
	}
	return mathext.GammaIncRegComp(g.shape, max(x, 0)/g.scale)
}

func (g *gamma) Quantile(p float64) float64 {
	switch {
	case !isProbability(p):
		return math.NaN()
	case p == 1:
		return math.Inf(1)
	}
	return g.scale * gammaQuantile(g.shape, p)
}

func (g *gamma) quantileNanoseconds() float64 { return 2000 }

// gammaQuantile returns a quantile for the scale 1 and p < 1. It stands in for
// mathext.GammaIncRegInv, which loses the lower tail and can panic there.
//
// The density is at most y^(shape-1)/Γ(shape), and the integral of that gives a
// lower bound, with a relative error of its own size. From there, or from the
// cube-root approximation of Wilson and Hilferty (1931), Newton's method solves
// for the logarithm of the smaller tail as a function of log y. That function is
// concave, since log y has a log-concave density. A step that leaves the bracket,
// as when the tail underflows, is replaced by bisection.
func gammaQuantile(shape, p float64) float64 {
	logGamma, _ := math.Lgamma(shape + 1)
	bound := math.Exp((math.Log(p) + logGamma) / shape)
	if bound < 0x1p-53 {
		return bound
	}
	unit := &gamma{shape: shape, scale: 1}
	tail, target, direction := unit.CDF, p, 1.0
	if p > 0.5 {
		tail, target, direction = unit.Survival, 1-p, -1
	}
	lower, upper := bound/2, 2*shape+100
	root := 1 - 1/(9*shape) + mathext.NormalQuantile(p)/(3*math.Sqrt(shape))
	y := min(max(bound, shape*root*root*root), upper)
	for range 100 {
		mass := tail(y)
		excess := direction * math.Log(mass/target)
		if excess < 0 {
			lower = y
		} else {
			upper = y
		}
		step := -excess * mass / (y * unit.Density(y))
		y *= math.Exp(step)
		if math.Abs(step) < 1e-12 {
			break
		}
		if !(lower < y && y < upper) {
			y = math.Sqrt(lower) * math.Sqrt(upper)
		}
	}
	return y
}

func (g *gamma) Density(x float64) float64 {
	y := x / g.scale
	switch {
	case y < 0 || math.IsInf(y, 1):
		return 0
	case y == 0:
		return math.Pow(0, g.shape-1) / g.scale
	}
	logGamma, _ := math.Lgamma(g.shape)
	return math.Exp((g.shape-1)*math.Log(y)-y-logGamma) / g.scale
}
