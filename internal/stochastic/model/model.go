package model

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// A Model is a polynomial jump-diffusion. It is read-only, and goroutines may
// share it. In its normal forms every input is a symbol, tied or not.
type Model struct {
	Factors []Factor // the declared ones, then the hidden ones
	// Correlation is the matrix of the Brownian motions.
	Correlation [][]sym.Expr
	// Direct is the part of the covariation that was given directly, or nil.
	// Covariation is the whole.
	Direct, Covariation [][]sym.Expr
	Jumps               []Jump
	Marks               *mark.Set
	// Breaks are the dates at which a coefficient that holds the time may jump or have a
	// kink. They are in no order, and some may be equal or past.
	Breaks []*dag.Node

	Generator *generator.Generator
	Operator  closure.Operator
	// Finite returns the checks that the local moment m_b exists.
	Finite func(b poly.Monomial) []*dag.Node
	Names  exact.Names

	// Defined fails unless the coefficients and laws make sense at the
	// parameters' values. Semidefinite fails unless the correlations, and the
	// covariations at the initial state, are positive semidefinite.
	Defined, Semidefinite *dag.Node
	// Timed lists the requirements that move with the time, and so must be judged
	// over the dates that are used. CheckDate does that; it is nil if there are none.
	Timed     []Requirement
	CheckDate func(x *dag.Expander, date *dag.Node) error

	// Extend returns the model with further factors. The two models agree on the
	// dated values of the factors that they share.
	Extend func(ctx context.Context, extra []Integrator) (*Model, error)
}

// An Integrator is a factor without noise. Its drift is an expression in the
// declared factors, the other integrators and the time.
type Integrator struct {
	Name           string
	Initial, Drift *dag.Node
}

// A Factor is a state variable.
type Factor struct {
	Name    string
	Initial *dag.Input // its range is the factor's state space
	// Clock is the function of time that a hidden factor equals, or nil.
	Clock *dag.Node
	Drift sym.Expr   // between jumps, with the compensators
	Noise []sym.Expr // the loading on each Brownian motion
	// Deterministic says that neither noise nor jumps reach the factor, whatever
	// the parameters' values. Every hidden factor is deterministic.
	Deterministic bool
}

// A Jump is a source of jumps.
type Jump struct {
	Intensity sym.Expr
	Size      []sym.Expr // by factor
}

// InitialName returns the name of the input that holds a factor's initial value.
func InitialName(factor string) string { return factor + "(0)" }

// Index returns the position of the named factor, or -1.
func (m *Model) Index(name string) int {
	return slices.IndexFunc(m.Factors, func(f Factor) bool { return f.Name == name })
}

// Valid returns value behind the checks that the model is a process.
func (m *Model) Valid(value *dag.Node) *dag.Node {
	return dag.After(value, m.Semidefinite, m.Defined)
}

// At returns y with its factors and the time taken at a date.
func (m *Model) At(y, date *dag.Node) *dag.Node {
	states := map[string]*dag.Node{dag.TimeName: date}
	return dag.Rewrite(y, dag.Unbound, func(n *dag.Node) *dag.Node {
		if n.Op != dag.OpVar {
			return nil
		}
		s, ok := states[n.Name]
		if i := m.Index(n.Name); !ok && i >= 0 {
			s = m.State(i, date)
			states[n.Name] = s
		}
		return s
	})
}

// Apply returns the drift of f(t, X_t), for a polynomial f in the declared factors.
func (m *Model) Apply(ctx context.Context, f *dag.Node) (*dag.Node, error) {
	names := maps.Clone(m.Names)
	if err := names.Learn(f); err != nil {
		return nil, err
	}
	a, err := exact.Opaque().Scalar(ctx, f)
	if err != nil {
		return nil, err
	}
	// The time may be a hidden factor, so f's own goes by another name for now.
	const clock = "time itself"
	names[clock] = dag.Var(dag.TimeName)
	a = a.Substitute(map[string]sym.Expr{dag.TimeName: sym.Symbol(clock)})
	image, err := m.Generator.Apply(ctx, a)
	if err != nil {
		return nil, err
	}
	return m.unhide(names.Node(image.Add(a.Diff(clock)))), nil
}

// Vanishes reports whether a polynomial in the factors is zero at the parameters'
// present values.
func (m *Model) Vanishes(x *dag.Expander, a sym.Expr) bool {
	p, err := sym.Collect(a, m.Generator.Factors())
	for _, c := range p.Terms() {
		if sign, err := x.Side(m.Names.Node(c)); sign != 0 || err != nil {
			return false
		}
	}
	return err == nil
}

// unhide returns y with its hidden factors written as functions of the time.
func (m *Model) unhide(y *dag.Node) *dag.Node {
	return dag.Rewrite(y, dag.Unbound, func(n *dag.Node) *dag.Node {
		if n.Op == dag.OpVar && m.Index(n.Name) >= 0 {
			return m.Factors[m.Index(n.Name)].Clock
		}
		return nil
	})
}

// State returns factor i at a date: a number today, and random later.
func (m *Model) State(i int, date *dag.Node) *dag.Node {
	f := m.Factors[i]
	switch {
	case f.Clock != nil:
		return m.At(f.Clock, date)
	case date.IsZero():
		return dag.Param(f.Initial)
	}
	return dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		later, err := IsLater(x, args[0])
		if later {
			return dag.State(f.Name, f.Initial, args[0]), nil
		}
		return dag.Param(f.Initial), err
	}, date).Printed(f.Name + "($0)")
}

// IsLater reports whether an expanded date is after today. An earlier one is an error.
func IsLater(x *dag.Expander, date *dag.Node) (bool, error) {
	if date.Op == dag.OpInf {
		return true, nil
	}
	sign, err := x.Sign(date)
	if sign < 0 {
		err = dag.At(date.Label, dag.Hint(errors.New("the date is negative"), "dates count years from today, which is 0"))
	}
	return sign > 0, err
}
