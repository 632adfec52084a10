package compile

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/indexed"
)

// statement returns the scalar declaration of an entry.
func (e *entity) statement() syntax.Stmt {
	of := func(x syntax.Expr) syntax.Expr {
		if x == nil {
			return nil
		}
		return &share{x, e}
	}
	named := func(name *syntax.Name) *syntax.Name {
		_, indices, _ := indexed.Split(e.name.Text)
		return &syntax.Name{Span: name.Span, Text: indexed.Name(name.Text, indices...)}
	}
	mark := func(s *syntax.Mark) *syntax.Mark {
		m := &syntax.Mark{Span: s.Span, Name: named(s.Name), Law: s.Law}
		for _, arg := range s.Args {
			m.Args = append(m.Args, of(arg))
		}
		return m
	}
	variable := func(v syntax.Variable) syntax.Variable {
		v = syntax.Variable{Span: v.Span, Name: e.name, Value: of(v.Value), Range: v.Range}
		if v.Range != nil {
			r := *v.Range
			r.Lo, r.Hi = of(r.Lo), of(r.Hi)
			v.Range = &r
		}
		return v
	}
	switch s := e.whole.stmt.(type) {
	case *syntax.Param:
		return &syntax.Param{Variable: variable(s.Variable)}
	case *syntax.Factor:
		return &syntax.Factor{Variable: variable(s.Variable)}
	case *syntax.Poisson:
		return &syntax.Poisson{Span: s.Span, Name: e.name, Rate: of(s.Rate)}
	case *syntax.Levy:
		return &syntax.Levy{Span: s.Span, Name: named(s.Name), Size: mark(s.Size), Rate: of(s.Rate)}
	case *syntax.Mark:
		return mark(s)
	}
	return e.whole.stmt
}

// A share is the part that falls to one entry of an expression in a declaration with sizes.
type share struct {
	syntax.Expr
	of *entity
}

// shared returns the value of the whole expression, which is translated once, and
// passed through adapt.
func (t *translator) shared(x *share, adapt func(value) value) value {
	whole := x.of.whole
	key := instance{of: whole, at: x.Expr, tying: t.tying}
	return t.remember(key, func() (v value, keep bool) {
		if failed := t.define(whole, x.Pos(), func() { v = adapt(t.plainValue(x.Expr, &env{})) }); failed != nil {
			return scalarNode(failed, x.Pos()), false
		}
		return v, true
	})
}

func (t *translator) share(x *share) value {
	whole := x.of.whole
	isValue := whole.kind <= kindFactor && variable(whole).Value == x.Expr
	v := t.shared(x, func(v value) value {
		v, misfit := t.conform(v, whole.name.Text, whole.array, isValue)
		if misfit != nil && whole.kind == kindMark && v.rank == rankMatrix {
			misfit.hint = "the entries of a mark are independent: for the covariance S, take z ~ normal(0, 1) and the size m + chol(S)*z"
		}
		if misfit != nil {
			return t.refuse(x.Pos(), misfit.hint, "%s", misfit.message)
		}
		return v
	})
	return scalar(v.at(x.of.position))
}

// A misfit is why a value does not suit a declaration.
type misfit struct{ message, hint string }

// conform returns v as a scalar, which fills every entry of an array, or in its shape.
// If strict, v must be 0 where the array has no entry.
func (t *translator) conform(v value, name string, a *array, strict bool) (value, *misfit) {
	switch {
	case v.rank == rankScalar:
		return v, nil
	case a.structure == syntax.Diagonal && v.isVector() && v.size() == a.rows:
		return t.diagonalMatrix(v, v.entries[0].at), nil
	case !v.matches(a.shape):
		hint := "give a scalar, which fills every entry, or a list of that shape; [... for i in 1..d] follows the size"
		return v, &misfit{fmt.Sprintf("the shapes differ: %s is %v, but this is %v", name, a.shape, v.shape), hint}
	}
	for k, f := range v.entries {
		i, j := k/a.cols, k%a.cols
		switch {
		case exists(a.structure, i, j):
		case a.structure == syntax.Symmetric:
			if !t.same(f, v.cell(j, i)) {
				return v, &misfit{fmt.Sprintf("%s is symmetric, but the entries [%d,%d] and [%[3]d,%[2]d] of this differ", name, j+1, i+1), "write the same in both"}
			}
		case strict && !t.same(f, plain(dag.Int(0), f.at)):
			return v, &misfit{fmt.Sprintf("%s is %v, but the entry [%d,%d] of this is not 0", name, a.structure, i+1, j+1), "write 0 there, or remove the word " + a.structure.String()}
		}
	}
	return v, nil
}
