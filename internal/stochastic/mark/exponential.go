package mark

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// Exponential is the family of exponential laws, by their mean.
var Exponential = register(exponentialFamily{})

type exponentialFamily struct{}

func (exponentialFamily) Syntax() Syntax {
	return Syntax{Name: "exponential", Params: []string{"mean"}}
}

func (exponentialFamily) Support(args []sym.Expr) Support {
	if args[0].IsZero() {
		return only(sym.Int(0))
	}
	return positiveNumbers()
}

func (exponentialFamily) conditions(args []*dag.Node) []condition {
	return []condition{nonNegative(args[0], "its mean")}
}

// moment is that of a gamma law of shape 1.
func (exponentialFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	return gammaMoment(k, c, sym.Int(1), z.Args[0]), nil
}

func (exponentialFamily) distribution(args []float64) Distribution {
	switch mean := args[0]; {
	case mean > 0:
		return &exponential{mean: mean}
	case mean == 0:
		return pointMass(0)
	}
	return nil
}

type exponential struct {
	noAtoms
	mean float64
}

func (d *exponential) Draw(v Variates) float64 { return -d.mean * math.Log(v.Uniform()) }

func (d *exponential) Transform(k int, c complex128) (complex128, error) {
	return exponentialTransform(k, c, d.mean)
}

// exponentialTransform returns the transform of scale times an exponential
// variate of mean 1: the k-th derivative of 1/(1 - c scale). The scale may have
// any sign.
func exponentialTransform(k int, c complex128, scale float64) (complex128, error) {
	base := 1 - cplx.Scale(scale, c)
	if real(base) <= 0 {
		return 0, ErrInfinite
	}
	value := 1 / base
	for j := range k {
		value = cplx.Scale(float64(j+1)*scale, value) / base
	}
	return value, nil
}

func (d *exponential) Strip() (lower, upper float64) { return math.Inf(-1), 1 / d.mean }

func (d *exponential) CDF(x float64) float64      { return -math.Expm1(-max(x, 0) / d.mean) }
func (d *exponential) Survival(x float64) float64 { return math.Exp(-max(x, 0) / d.mean) }

func (d *exponential) Quantile(p float64) float64 {
	if !isProbability(p) {
		return math.NaN()
	}
	return -d.mean * math.Log1p(-p)
}

func (d *exponential) Density(x float64) float64 {
	if x < 0 {
		return 0
	}
	return d.Survival(x) / d.mean
}
