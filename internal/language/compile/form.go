package compile

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// A form is a scalar, or an entry of a [value]: a plain part plus multiples of
// differentials. Outside the dynamics it must be plain.
type form struct {
	plain *dag.Node
	at    syntax.Span // of the first term of the plain part
	terms []differential
}

// A differential is a coefficient times dt, dW or dN.
type differential struct {
	of   *entity // nil for dt
	coef *dag.Node
	at   syntax.Span
}

func plain(n *dag.Node, at syntax.Span) form { return form{plain: n, at: at} }

// failed reports whether an error in the form has been reported.
func (f form) failed() bool {
	return reported(f.plain) || slices.ContainsFunc(f.terms, func(d differential) bool { return reported(d.coef) })
}

func (f form) isZero() bool { return len(f.terms) == 0 && f.plain.IsZero() }

// sum adds forms.
func (t *translator) sum(forms []form, at syntax.Span) form {
	sum := form{at: at}
	var plains []*dag.Node
	var coefs [][]*dag.Node
	position := map[*entity]int{}
	for _, f := range forms {
		if !f.plain.IsZero() {
			plains = append(plains, f.plain)
			if len(plains) == 1 {
				sum.at = f.at
			}
		}
		for _, d := range f.terms {
			i, ok := position[d.of]
			if !ok {
				i = len(coefs)
				position[d.of] = i
				sum.terms = append(sum.terms, d)
				coefs = append(coefs, nil)
			}
			coefs[i] = append(coefs[i], d.coef)
		}
	}
	sum.plain = t.fold(dag.Add, plains, at)
	for i := range sum.terms {
		sum.terms[i].coef = t.fold(dag.Add, coefs[i], at)
	}
	return sum
}

// times returns f times a plain factor, as a term that stands at the given place.
func (f form) times(c *dag.Node, at syntax.Span) form {
	out := form{plain: dag.Mul(c, f.plain), at: at}
	for _, d := range f.terms {
		out.terms = append(out.terms, differential{d.of, dag.Mul(c, d.coef), at})
	}
	return out
}
