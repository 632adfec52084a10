package mark

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// LogNormal is the family of the laws of exp(y), for a normal y, by the mean and
// the standard deviation of y.
var LogNormal = register(logNormalFamily{})

type logNormalFamily struct{}

func (logNormalFamily) Syntax() Syntax {
	return Syntax{Name: "lognormal", Params: []string{"mean of log", "sd of log"}}
}

func (logNormalFamily) Support(args []sym.Expr) Support {
	if args[1].IsZero() {
		return only(sym.Exp(args[0]))
	}
	return positiveNumbers()
}

func (logNormalFamily) conditions(args []*dag.Node) []condition { return Normal.conditions(args) }

// moment uses E[z^k] = E[exp(k y)].
func (logNormalFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	if !c.IsZero() {
		return moment{}, fmt.Errorf("E[exp(c*%s)] of a lognormal mark is infinite for c > 0 and has no closed form for c < 0", z.Name)
	}
	return moment{value: normalMoment(0, sym.Int(int64(k)), z.Args[0], z.Args[1])}, nil
}

func (logNormalFamily) distribution(args []float64) Distribution {
	switch mean, sd := args[0], args[1]; {
	case sd > 0:
		return &logNormal{log: normal{mean: mean, sd: sd}}
	case sd == 0:
		return pointMass(math.Exp(mean))
	}
	return nil
}

type logNormal struct {
	noAtoms
	log normal
}

func (d *logNormal) Draw(v Variates) float64 { return math.Exp(d.log.Draw(v)) }

// Transform has a closed form at c = 0 alone. It is finite for Re c ≤ 0, where a
// caller that needs it can integrate against the density.
func (d *logNormal) Transform(k int, c complex128) (complex128, error) {
	switch {
	case c == 0:
		return d.log.Transform(0, complex(float64(k), 0))
	case real(c) > 0:
		return 0, ErrInfinite
	}
	return 0, ErrNoClosedForm
}

func (d *logNormal) Strip() (lower, upper float64) { return math.Inf(-1), 0 }

func (d *logNormal) CDF(x float64) float64      { return d.log.CDF(math.Log(max(x, 0))) }
func (d *logNormal) Survival(x float64) float64 { return d.log.Survival(math.Log(max(x, 0))) }
func (d *logNormal) Quantile(p float64) float64 { return math.Exp(d.log.Quantile(p)) }

func (d *logNormal) Density(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return d.log.Density(math.Log(x)) / x
}

// Logarithm returns the law of the logarithm of a lognormal mark, and nil for any other.
func Logarithm(d Distribution) Distribution {
	if l, ok := d.(*logNormal); ok {
		return &l.log
	}
	return nil
}
