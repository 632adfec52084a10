package mark

import (
	"math"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// DoubleExponential is the family of the laws that are exponential with some
// probability, and otherwise minus an exponential. The arguments are that
// probability and the two means. See Kou, "A jump-diffusion model for option
// pricing", Management Science 48 (2002).
var DoubleExponential = register(doubleExponentialFamily{})

type doubleExponentialFamily struct{}

func (doubleExponentialFamily) Syntax() Syntax {
	return Syntax{Name: "double_exponential", Params: []string{"p up", "mean up", "mean down"}}
}

func (doubleExponentialFamily) Support(args []sym.Expr) Support {
	p, up, down := args[0], args[1], args[2]
	var values sign.Interval
	if p.IsZero() || up.IsZero() {
		values.Hi = sign.Closed(sym.Int(0))
	}
	if p.Equal(sym.Int(1)) || down.IsZero() {
		values.Lo = sign.Closed(sym.Int(0))
	}
	return Support{Interval: values}
}

func (doubleExponentialFamily) conditions(args []*dag.Node) []condition {
	p, up, down := args[0], args[1], args[2]
	return []condition{
		nonNegative(p, "its probability"),
		{dag.Sub(dag.Int(1), p), dag.IsNonNegative, p, "its probability, %s, is above 1"},
		nonNegative(up, "its mean up"),
		nonNegative(down, "its mean down"),
	}
}

// moment mixes those of the two sides. A side that is never taken need not have one.
func (doubleExponentialFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	p, up, down := z.Args[0], z.Args[1], z.Args[2]
	var mixed moment
	for _, side := range []struct{ weight, scale sym.Expr }{{p, up}, {sym.Int(1).Sub(p), down.Neg()}} {
		if !side.weight.IsZero() {
			m := gammaMoment(k, c, sym.Int(1), side.scale)
			mixed.value = mixed.value.Add(side.weight.Mul(m.value))
			mixed.positive = append(mixed.positive, m.positive...)
		}
	}
	return mixed, nil
}

func (doubleExponentialFamily) distribution(args []float64) Distribution {
	p, up, down := args[0], args[1], args[2]
	if !isProbability(p) || up < 0 || down < 0 {
		return nil
	}
	d := &doubleExponential{p: p, up: up, down: down}
	if up > 0 {
		d.above = p
	} else {
		d.atZero += p
	}
	if down > 0 {
		d.below = 1 - p
	} else {
		d.atZero += 1 - p
	}
	return d
}

type doubleExponential struct {
	p, up, down float64
	// The probabilities of the three signs. A side of mean 0 is an atom at zero.
	below, atZero, above float64
}

// Draw inverts the survival function of each side, so that it is continuous in p.
func (d *doubleExponential) Draw(v Variates) float64 {
	u := v.Uniform()
	if u < d.p {
		return -d.up * math.Log(u/d.p)
	}
	return d.down * math.Log((1-u)/(1-d.p))
}

func (d *doubleExponential) Transform(k int, c complex128) (complex128, error) {
	var mixed complex128
	for _, side := range [...]struct{ weight, scale float64 }{{d.p, d.up}, {1 - d.p, -d.down}} {
		if side.weight > 0 {
			value, err := exponentialTransform(k, c, side.scale)
			if err != nil {
				return 0, err
			}
			mixed += cplx.Scale(side.weight, value)
		}
	}
	return mixed, nil
}

func (d *doubleExponential) Strip() (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if d.below > 0 {
		lower = -1 / d.down
	}
	if d.above > 0 {
		upper = 1 / d.up
	}
	return lower, upper
}

func (d *doubleExponential) CDF(x float64) float64 {
	switch {
	case x < 0 && d.below == 0:
		return 0
	case x < 0:
		return d.below * math.Exp(x/d.down)
	case d.above == 0:
		return 1
	}
	return min(d.below+d.atZero-d.above*math.Expm1(-x/d.up), 1)
}

func (d *doubleExponential) Survival(x float64) float64 {
	switch {
	case x >= 0 && d.above == 0:
		return 0
	case x >= 0:
		return d.above * math.Exp(-x/d.up)
	case d.below == 0:
		return 1
	}
	return min(d.above+d.atZero-d.below*math.Expm1(x/d.down), 1)
}

func (d *doubleExponential) Quantile(p float64) float64 {
	notAbove := d.below + d.atZero
	switch {
	case !isProbability(p):
		return math.NaN()
	case p < d.below:
		return d.down * math.Log(p/d.below)
	case d.above == 0:
		return 0
	case p > 0.5:
		return max(d.up*math.Log(d.above/(1-p)), 0)
	}
	return max(-d.up*math.Log1p((notAbove-p)/d.above), 0)
}

func (d *doubleExponential) Atoms() []Atom {
	if d.atZero == 0 {
		return nil
	}
	return []Atom{{0, d.atZero}}
}

func (d *doubleExponential) Density(x float64) float64 {
	switch {
	case x < 0 && d.below > 0:
		return d.CDF(x) / d.down
	case x >= 0 && d.above > 0:
		return d.Survival(x) / d.up
	}
	return 0
}
