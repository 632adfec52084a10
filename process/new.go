package process

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// New returns the process of a specification, or every reason why it is not a
// polynomial jump-diffusion. That holds for all values of the parameters or for
// none. What depends on their values, such as a correlation matrix being
// positive semidefinite, is checked whenever an expectation is evaluated.
//
// A positive factor S that is not polynomial while its logarithm is, as in
// dS = S*sqrt(v) dW, is accepted. The generator then has the factor log(S), and all else
// is written in S.
func New(ctx context.Context, s Spec) (*Process, error) {
	p, err := NewGeneral(ctx, s)
	if err == nil && p.model().NotPolynomial != nil {
		return nil, p.model().NotPolynomial
	}
	return p, err
}

// NewGeneral is like [New], but also takes dynamics that are not polynomial. Such a
// process can be simulated, and has expectations by the methods [MonteCarlo],
// [QuasiMonteCarlo] and [Grid]. What needs the moments of a factor that has no moment
// formula fails with the error of New.
func NewGeneral(ctx context.Context, s Spec) (*Process, error) {
	b := build(ctx, s, nil)
	if b.Covariation != nil && !b.isPolynomial() {
		b = cmp.Or(b.inLogarithms(), b)
	}
	if b.errs != nil {
		return nil, errors.Join(b.errs...)
	}
	p := Process(expect.New(b.Model))
	return &p, nil
}

// buildWith is [build] for one timing.
func buildWith(ctx context.Context, s Spec, prices []*dag.Input, t timing) *builder {
	b := &builder{ctx: ctx, spec: s.clone(), prices: prices, timing: t, forms: exact.Opaque(), Model: &model.Model{Names: exact.Names{}}}
	for _, step := range []func(){b.declare, b.read, b.publishSteps, b.publishSwitches, b.applyIto, b.generate} {
		step()
		if b.errs != nil {
			return b
		}
	}
	b.gatherChecks()
	b.gatherTimed()
	b.Extend = b.extend
	return b
}

// extend implements [model.Model.Extend].
func (b *builder) extend(ctx context.Context, extra []model.Integrator) (*model.Model, error) {
	s := b.spec
	s.Factors = slices.Clone(s.Factors)
	for i := range s.Factors {
		s.Factors[i].Initial = bridge.Expr(dag.Param(b.Factors[i].Initial))
	}
	for _, f := range extra {
		drift := model.InLogarithms(f.Drift, b.Prices())
		s.Factors = append(s.Factors, Factor{Name: f.Name, Initial: bridge.Expr(f.Initial), Drift: bridge.Expr(drift)})
	}
	extended := build(ctx, s, b.prices)
	if extended.errs != nil {
		return nil, errors.Join(extended.errs...)
	}
	if b.NotPolynomial == nil && extended.NotPolynomial != nil {
		extended.NotPolynomial = b.notPolynomialIntegrand(extended, extra)
	}
	return extended.Model, nil
}

// notPolynomialIntegrand words why a polynomial model is none once it is extended.
func (b *builder) notPolynomialIntegrand(extended *builder, extra []model.Integrator) error {
	for _, f := range extra {
		if !extended.Factors[extended.Index(f.Name)].General {
			continue
		}
		factors := "the factors"
		if b.HasPrices() {
			factors += ", of which a price counts by its logarithm"
		}
		return dag.At(f.Drift.Label, dag.Hint(fmt.Errorf("%s has no exact moments: its integrand is not a polynomial in %s", f.Name, factors),
			"name a method: `with method = mc`, `qmc` or `grid`"))
	}
	return extended.NotPolynomial
}

// A builder turns a specification into a model.
type builder struct {
	*model.Model
	ctx     context.Context
	spec    Spec
	prices  []*dag.Input // see [build]
	forms   *exact.Evaluator
	motions int         // the number of Brownian motions
	written []*dag.Node // every coefficient, as given
	errs    []error

	timing    timing
	stepNames map[string]string // by the text of the step
	switches  switches
}

func (b *builder) fail(at expr.Expr, err error) {
	if err != nil {
		b.errs = append(b.errs, dag.At(bridge.Node(at).Label, err))
	}
}
