package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// FormulaOptions choose the symbols of a formula. They name inputs, which are parameters
// and initial values. If one is named twice, Where comes before Put, and Put before Keep.
//
// Values enter the model before it is solved. So the formula is right also where the
// general one would divide by zero, as it does where two rates coincide.
type FormulaOptions struct {
	// Keep lists inputs that stay symbols, although they would be replaced by what they
	// are defined as: initial values, and parameters that follow others.
	Keep []expr.Expr
	// Put lists inputs that are replaced by their own values.
	Put []expr.Expr
	// Where replaces inputs by numbers, or by expressions in other inputs.
	Where []Replacement
}

// A Replacement puts a value in the place of an input.
type Replacement struct{ Input, Value expr.Expr }

// A choice says what becomes of the inputs that are not treated as usual, by their names.
type choice map[string]treatment

// A treatment puts in an input's own value, or another, or else keeps its symbol.
type treatment struct {
	own   bool
	other *dag.Node
}

func (o FormulaOptions) choice() (choice, error) {
	c := choice{}
	var err error
	add := func(input expr.Expr, t treatment) {
		if n := bridge.Node(input); n.Op == dag.OpParam {
			c[n.Name] = t
		} else {
			err = errors.New("only a parameter or an initial value can be kept or replaced")
		}
	}
	for _, input := range o.Keep {
		add(input, treatment{})
	}
	for _, input := range o.Put {
		add(input, treatment{own: true})
	}
	for _, r := range o.Where {
		value := bridge.Node(r.Value)
		if value.Has(dag.Random | dag.Unbound) {
			return nil, errors.New("what replaces an input may depend on inputs only")
		}
		add(r.Input, treatment{other: value})
	}
	return c, err
}

// A chooser gives the forms of the inputs of a scope, by a choice.
type chooser struct {
	*scope
	choice   choice
	replaced map[string]sym.Expr
	pending  map[string]bool // the inputs whose replacements are being evaluated
}

func (v Verifier) newChooser(ctx context.Context, c choice) (*chooser, error) {
	s := &chooser{scope: v.emptyScope(nil, false), choice: c, replaced: map[string]sym.Expr{}, pending: map[string]bool{}}
	s.forms.Input = s.chosen
	return s, s.admitModel(ctx)
}

// chosen gives the form of an input; see [exact.Evaluator].
func (s *chooser) chosen(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error) {
	t, ok := s.choice[in.Name]
	if !ok {
		return s.input(ctx, in, value)
	}
	if t.other != nil {
		return s.replace(ctx, in, t.other)
	}
	var own sym.Expr
	if value != nil {
		defined, err := s.forms.Scalar(ctx, value)
		if err != nil {
			return defined, err
		}
		own = defined.Substitute(s.own)
	}
	known := value != nil && own.Err() == nil && len(own.Symbols()) == 0
	switch {
	case !t.own:
		return s.symbol(ctx, in, own, known)
	case !known:
		return own, dag.At(in.Label, &dag.MissingError{Name: in.Name})
	}
	s.replaced[in.Name] = own
	return own, nil
}

func (s *chooser) replace(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error) {
	if s.pending[in.Name] {
		return sym.Expr{}, fmt.Errorf("what replaces %s depends on %[1]s itself", in.Name)
	}
	s.pending[in.Name] = true
	defer delete(s.pending, in.Name)
	x, err := s.form(ctx, value)
	if err == nil && in.Range.Whole && !s.forms.IsWhole(x) {
		err = fmt.Errorf("%s is a whole number, which %v is not known to be", in.Name, x)
	}
	s.replaced[in.Name] = x
	return x, err
}

// where lists the inputs that have been replaced.
func (s *chooser) where() (list []Binding) {
	for _, name := range slices.Sorted(maps.Keys(s.replaced)) {
		list = append(list, Binding{name, s.replaced[name]})
	}
	return list
}
