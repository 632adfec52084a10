package powers

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// Expect takes from a random variable y the terms with symbols in their exponents. It returns
// their expectation given a date, and the rest of y. If they have no formula for all values, it
// returns nil and y at the symbols' own.
//
// If G x^a = λ x^a, the moment formula gives E[X(T)^a | s] = X(s)^a exp(λ (T - s)). Going back
// through the dates, the exponents of those that have been passed add up.
func Expect(x *dag.Expander, m *model.Model, y, given *dag.Node) (mean, rest *dag.Node, err error) {
	if x.General == nil || y.Has(dag.Unbound) {
		return nil, y, nil
	}
	general := false
	y = rewritePowers(y, dag.Random, func(base, exponent *dag.Node) *dag.Node {
		if base.Op == dag.OpExp {
			return dag.Exp(dag.Mul(exponent, base.Args[0]))
		}
		general = true
		return dag.Pow(base, exponent)
	})
	if !general {
		return nil, y, nil
	}
	mean, rest, err = expectProducts(x, m, y, given)
	if errors.Is(err, mark.ErrPower) {
		rest, _, err = settle(x, y, dag.Random, never)
		return nil, rest, err
	}
	return mean, rest, err
}

// A product is a coefficient times powers of factors at dates.
type product struct {
	coef              *dag.Node
	states, exponents []*dag.Node
}

func (p product) times(q product) product {
	return product{dag.Mul(p.coef, q.coef), slices.Concat(p.states, q.states), slices.Concat(p.exponents, q.exponents)}
}

// An expectation is one given a position on a timeline.
type expectation struct {
	x     *dag.Expander
	model *model.Model
	line  *moment.Timeline
	given int
}

func expectProducts(x *dag.Expander, m *model.Model, y, given *dag.Node) (mean, rest *dag.Node, err error) {
	later, err := model.IsLater(x, given)
	if err != nil {
		return nil, nil, err
	}
	var extra []*dag.Node
	if later {
		extra = append(extra, given)
	}
	e := expectation{x: x, model: m}
	e.line, err = moment.NewTimeline(x, m, []*dag.Node{y}, extra...)
	if err != nil {
		return nil, nil, err
	}
	if later {
		e.given = e.line.Position(given)
	}
	products, ok := e.multiplyOut(y)
	if !ok || e.line.Dates[e.line.Last()].Op == dag.OpInf || m.NeedMomentsOf(y) != nil {
		return nil, nil, mark.ErrPower
	}
	var means, others []*dag.Node
	for _, p := range products {
		if !slices.ContainsFunc(p.exponents, x.Stays) {
			factors := []*dag.Node{p.coef}
			for k, state := range p.states {
				factors = append(factors, dag.Pow(state, p.exponents[k]))
			}
			others = append(others, dag.Mul(factors...))
			continue
		}
		mean, err := e.of(p)
		if err != nil {
			return nil, nil, err
		}
		means = append(means, mean)
	}
	rest, _, err = settle(x, dag.Add(others...), dag.Random, x.Stays)
	return dag.Add(means...), rest, err
}

// maxProducts bounds the terms that a random variable is multiplied out to.
const maxProducts = 256

// multiplyOut writes y as a sum of products, whose coefficients are known at the given date.
func (e expectation) multiplyOut(y *dag.Node) (sum []product, ok bool) {
	factors := y.Args
	switch {
	case e.line.Latest(y) <= e.given:
		return []product{{coef: y}}, true
	case y.Op == dag.OpState:
		return []product{{dag.Int(1), []*dag.Node{y}, []*dag.Node{dag.Int(1)}}}, true
	case y.Op == dag.OpAdd:
		for _, term := range y.Args {
			products, ok := e.multiplyOut(term)
			if !ok {
				return nil, false
			}
			sum = append(sum, products...)
		}
		return sum, true
	case isPower(y, dag.Random):
		base, ok := e.multiplyOut(y.Args[0])
		if !ok || len(base) != 1 {
			return nil, false
		}
		p := product{coef: dag.Pow(base[0].coef, y.Args[1]), states: base[0].states}
		for _, exponent := range base[0].exponents {
			p.exponents = append(p.exponents, dag.Mul(exponent, y.Args[1]))
		}
		return []product{p}, true
	case y.Op == dag.OpPowInt && y.K > 0 && y.K <= maxProducts:
		factors = slices.Repeat(y.Args, y.K)
	case y.Op != dag.OpMul:
		return nil, false
	}
	sum = []product{{coef: dag.Int(1)}}
	for _, factor := range factors {
		terms, ok := e.multiplyOut(factor)
		if !ok || len(sum)*len(terms) > maxProducts {
			return nil, false
		}
		var next []product
		for _, p := range sum {
			for _, q := range terms {
				next = append(next, p.times(q))
			}
		}
		sum = next
	}
	return sum, true
}

// of returns the expectation of a product.
func (e expectation) of(p product) (*dag.Node, error) {
	exponents := slices.Repeat([]*dag.Node{dag.Int(0)}, len(e.model.Factors))
	factors := []*dag.Node{p.coef}
	for date := e.line.Last(); date > e.given; date-- {
		for k, state := range p.states {
			if i := e.model.Index(state.Name); e.line.Position(state.Args[0]) == date {
				exponents[i] = dag.Add(exponents[i], p.exponents[k])
			}
		}
		f, err := newMonomial(e.x, e.model, exponents, e.x.Stays)
		if err != nil {
			return nil, err
		}
		if !f.isEigenfunction() {
			return nil, mark.ErrPower
		}
		rate, err := f.diagonal()
		if err != nil {
			return nil, err
		}
		if rate.Has(dag.Unbound) {
			return nil, mark.ErrPower
		}
		factors = append(factors, dag.Exp(dag.Mul(rate, dag.Sub(e.line.Dates[date], e.line.Dates[date-1]))))
	}
	for i, exponent := range exponents {
		factors = append(factors, dag.Pow(e.model.State(i, e.line.Dates[e.given]), exponent))
	}
	return dag.Mul(factors...), nil
}
