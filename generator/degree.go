package generator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// A Part is a kind of coefficient of a [Spec].
type Part int

// The kinds of coefficient.
const (
	Drift Part = iota
	Covariation
	Intensity
	JumpSize
)

// An Error says which coefficient keeps a model from being polynomial.
type Error struct {
	Part Part
	// I is the factor, where the part has one. J is the second factor of a
	// covariation, or the source of a jump.
	I, J int
	Err  error
}

// Error returns the text of the cause.
func (e *Error) Error() string {
	if e.Unwrap() == nil {
		return "the model is not polynomial"
	}
	return e.Err.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.Err
}

// A bound demands that a term of a local moment m_b has no higher weighted
// degree than x^b, where b lists its one or two factors.
type bound struct {
	*coefficient
	*closure.Summand
}

// A coefficient is a part of the local moment m_b.
type coefficient struct {
	at   Error // without its Err
	what string
	b    []int
}

func (c bound) excess(weights []int) int {
	degree := c.Power.WeightedDegree(weights)
	for _, i := range c.b {
		degree -= weights[i]
	}
	return degree
}

// bounds returns the demands of all local moments. Those of order one and two
// stand for the rest: if a jump size δ_i has the degree of x_i at most, and
// λ δ_i² that of x_i², then λ δ^b has the degree of x^b at most for |b| >= 2.
func (g *Generator) bounds() ([]bound, error) {
	var bounds []bound
	var errs []error
	names := g.spec.Factors
	demand := func(at Error, what string, a sym.Expr, b ...int) bool {
		summands, err := g.collect(a)
		if err != nil {
			if np, ok := errors.AsType[*sym.NotPolynomialError](err); ok {
				err = fmt.Errorf("%s is not a polynomial in the factors: it holds %v", what, np.Part)
			}
			at.Err = err
			errs = append(errs, &at)
			return false
		}
		c := &coefficient{at, what, b}
		for k := 0; k < len(summands) && b != nil; k++ {
			bounds = append(bounds, bound{c, &summands[k]})
		}
		if at.Part == Drift || at.Part == Covariation {
			g.remember(b, summands)
		}
		return true
	}
	sound := true
	for k, j := range g.spec.Jumps {
		ok := demand(Error{Part: Intensity, J: k}, "the intensity", j.Intensity)
		for i, size := range j.Size {
			if size.IsZero() {
				continue
			}
			at := Error{Part: JumpSize, I: i, J: k}
			if !demand(at, "the jump size of "+names[i], size, i) {
				ok = false
			} else if ok {
				demand(at, "the intensity times the squared jump size of "+names[i], j.Intensity.Mul(size).Mul(size), i, i)
			}
		}
		sound = sound && ok
	}
	for i, drift := range g.spec.Drift {
		if sound {
			var err error
			drift, err = g.localMoment(monomial.Variable(i))
			if err != nil {
				errs = append(errs, &Error{Part: Drift, I: i, Err: err})
				continue
			}
		}
		demand(Error{Part: Drift, I: i}, "the drift of "+names[i], drift, i)
	}
	// Variances come first: they settle the weights, and imply most covariances.
	for gap := range g.spec.Covariation {
		for j := range len(names) - gap {
			if g.spec.Covariation[j][j+gap].IsZero() {
				continue
			}
			what := fmt.Sprintf("the covariation d[%s, %s]", names[j], names[j+gap])
			demand(Error{Part: Covariation, I: j, J: j + gap}, what, g.spec.Covariation[j][j+gap], j, j+gap)
		}
	}
	return bounds, errors.Join(errs...)
}

// leastWeights starts from weights of 1 and raises a factor's weight while one
// of its bounds is broken. A bound that raising cannot mend, or weights that
// chase each other past the largest degree, show that no weights exist.
func leastWeights(names []string, bounds []bound) ([]int, error) {
	unit := slices.Repeat([]int{1}, len(names))
	weights := slices.Clone(unit)
	var errs []error
	for raised := true; raised; {
		raised = false
		for k := 0; k < len(bounds); k++ {
			c := bounds[k]
			excess := c.excess(weights)
			if excess <= 0 {
				continue
			}
			i, gain := c.bestWeight()
			if gain > 0 {
				weights[i] += (excess + gain - 1) / gain
			}
			raised = true
			if gain > 0 && weights[i] <= limit.Degree {
				continue
			}
			// Blame a term that is too high by plain degree, and go on without its coefficient.
			if c.excess(unit) <= 0 {
				c = bounds[slices.IndexFunc(bounds, func(o bound) bool { return o.excess(unit) > 0 && feeds(o, c, bounds) })]
			}
			errs = append(errs, c.broken(names))
			bounds = slices.DeleteFunc(bounds, func(o bound) bool { return o.at == c.at })
			copy(weights, unit)
			break
		}
	}
	return weights, errors.Join(errs...)
}

// bestWeight returns the factor whose weight does most to mend the bound, and by how
// much a unit of it lowers the excess.
func (c bound) bestWeight() (factor, gain int) {
	factor, gain = c.b[0], 0
	for _, i := range c.b {
		g := -c.Power.Exponent(i)
		for _, j := range c.b {
			if j == i {
				g++
			}
		}
		if g > gain {
			factor, gain = i, g
		}
	}
	return factor, gain
}

// feeds reports whether the weights that from raises lead to those in to's term.
func feeds(from, to bound, bounds []bound) bool {
	raised := slices.Clone(from.b)
	touches := func(c bound) bool {
		return slices.ContainsFunc(raised, func(i int) bool { return c.Power.Exponent(i) > 0 })
	}
	for n := 0; n < len(raised); {
		n = len(raised)
		for _, c := range bounds {
			for _, i := range c.b {
				if touches(c) && !slices.Contains(raised, i) {
					raised = append(raised, i)
				}
			}
		}
	}
	return touches(to)
}

func (c bound) broken(names []string) error {
	at := c.at
	at.Err = fmt.Errorf("the model is not polynomial: %s has the term %v of degree %d, where %d is the most, and no weights on the factors mend that",
		c.what, times(c.Coef, c.Power, names), c.Power.Degree(), len(c.b))
	return &at
}
