package dsl

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/support/indexed"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

// A Formula is a result in closed form.
type Formula struct {
	Name string
	verify.Formula
}

// FormulaOptions choose the symbols of a formula. The name of a factor stands for its
// initial value, and that of a vector or a matrix for all its entries.
type FormulaOptions struct {
	// Keep names initial values, or parameters that follow others, to stay symbols.
	Keep []string
	// KeepInitial keeps every initial value that is not named otherwise.
	KeepInitial bool
	// Put names parameters to be replaced by their values.
	Put []string
	// PutAll puts in every parameter that has a value and is not named otherwise.
	PutAll bool
	// Where replaces parameters by formulas in the others, as b by "a". A vector or a
	// matrix is replaced by another, entry by entry, or by one formula throughout.
	Where []Assignment
}

// Formula writes a result in terms of the parameters.
func (m *Model) Formula(ctx context.Context, result string) (Formula, error) {
	return m.FormulaWith(ctx, result, FormulaOptions{})
}

// FormulaWith is like [Model.Formula], with a choice of the symbols.
func (m *Model) FormulaWith(ctx context.Context, result string, o FormulaOptions) (Formula, error) {
	u, _, err := m.validated(ctx)
	if err != nil {
		return Formula{}, err
	}
	s, err := u.Show(result)
	if err != nil {
		return Formula{}, public(err)
	}
	options, err := o.resolve(u)
	if err != nil {
		return Formula{}, public(err)
	}
	f, err := u.Verifier().FormulaWith(ctx, bridge.Expr(s.Node), options)
	if err != nil {
		return Formula{}, public(u.Fail(err, s.At))
	}
	for form := &f; form != nil; form = form.Limit {
		form.Assumptions = append(u.Sizes(ctx), form.Assumptions...)
	}
	return Formula{s.Name, f}, nil
}

// resolve looks the names up.
func (o FormulaOptions) resolve(u *compile.Unit) (options verify.FormulaOptions, err error) {
	kept, err := u.Movable(o.Keep...)
	if err != nil {
		return options, err
	}
	options.Keep = inputExprs(kept)
	options.Put, err = withValues(u, o.Put)
	if err != nil {
		return options, err
	}
	var replaced []expr.Expr
	for _, a := range o.Where {
		list, err := replacements(u, a)
		if err != nil {
			return options, err
		}
		options.Where = append(options.Where, list...)
		for _, r := range list {
			replaced = append(replaced, r.Input)
		}
	}
	named := map[*dag.Input]int{} // the list that has each, from 1
	for k, list := range [][]expr.Expr{options.Keep, options.Put, replaced} {
		for _, x := range list {
			in := bridge.Node(x).Input
			if named[in] != 0 && named[in] != k+1 {
				return options, argumentErrorf("%s can be kept, put in or replaced, but only one of these", in.Name)
			}
			named[in] = k + 1
		}
	}
	for _, in := range u.Inputs {
		switch {
		case named[in.Input] != 0:
		case in.IsFactor && o.KeepInitial:
			options.Keep = append(options.Keep, newInput(in).Expr)
		case o.PutAll && in.Input.Value != nil && !in.Input.Tied:
			options.Put = append(options.Put, newInput(in).Expr)
		}
	}
	return options, nil
}

func inputExprs(inputs []compile.Input) (list []expr.Expr) {
	for _, in := range inputs {
		list = append(list, newInput(in).Expr)
	}
	return list
}

// withValues returns the inputs with some names, which must have values. It leaves out
// those that are fixed, and so are numbers already.
func withValues(u *compile.Unit, names []string) (list []expr.Expr, err error) {
	for _, name := range names {
		inputs, err := u.Movable(name)
		if _, fixed := errors.AsType[*compile.FixedError](err); err != nil && !fixed {
			return nil, err
		}
		for _, in := range inputs {
			if missing := dag.Missing(dag.Param(in.Input)); missing != nil {
				return nil, argumentErrorf("%s has no value to put in", missing.Name)
			}
		}
		list = append(list, inputExprs(inputs)...)
	}
	return list, nil
}

// replacements reads an assignment whose value is a formula in the inputs.
func replacements(u *compile.Unit, a Assignment) (list []verify.Replacement, err error) {
	inputs, err := u.Movable(a.Name)
	if err != nil {
		return nil, err
	}
	value, err := sym.Parse(a.Value)
	if err != nil {
		return nil, argumentErrorf("%q is not a formula: %v", a.Value, err)
	}
	for _, in := range inputs {
		names := exact.Names{}
		for _, name := range value.Symbols() {
			source, err := u.Input(name)
			if _, indices, isEntry := indexed.Split(in.Name); err != nil && isEntry && len(inputs) > 1 {
				if entries, _ := u.Movable(name); slices.EqualFunc(entries, inputs, samePlace) {
					source, err = u.Input(indexed.Name(entries[0].Written.Name.Text, indices...))
				}
			}
			if err != nil {
				return nil, err
			}
			names[name] = bridge.Node(newInput(source).Expr)
		}
		list = append(list, verify.Replacement{Input: newInput(in).Expr, Value: bridge.Expr(names.Node(value))})
	}
	return list, nil
}

// samePlace reports whether two entries have the same indices.
func samePlace(a, b compile.Input) bool {
	_, i, _ := indexed.Split(a.Name)
	_, j, _ := indexed.Split(b.Name)
	return slices.Equal(i, j)
}
