package compile

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// minors computes the minors of a square matrix by expansion along their first row,
// and remembers them. That divides by nothing, so the formulas hold wherever the matrix
// is defined. A full matrix of n rows has 2^n of them, and a triangular or banded one few.
type minors struct {
	t     *translator
	of    value
	at    syntax.Span
	known map[[2]string]*dag.Node // by their rows and columns
}

// operationsPerCofactor is what it costs to name a minor, to look it up and to multiply by it.
const operationsPerCofactor = 8

func (t *translator) minorsOf(a value, at syntax.Span) (m *minors, all []rune) {
	for i := range a.rows {
		all = append(all, rune(i))
	}
	return &minors{t, t.withoutDifferentials(a, at), at, map[[2]string]*dag.Node{}}, all
}

func without(list []rune, i int) []rune { return slices.Concat(list[:i], list[i+1:]) }

func (m *minors) minor(rows, cols []rune) *dag.Node {
	if len(rows) == 0 {
		return dag.Int(1)
	}
	key := [2]string{string(rows), string(cols)}
	if n := m.known[key]; n != nil {
		return n
	}
	if m.of.failed() || !m.t.afford(len(cols), m.at) {
		return dag.Invalid(ErrReported)
	}
	var terms []*dag.Node
	if slices.ContainsFunc(rows, func(i rune) bool { return !m.of.cell(int(i), int(cols[0])).isZero() }) {
		for k, j := range cols {
			f := m.of.cell(int(rows[0]), int(j))
			if f.isZero() {
				continue
			}
			if !m.t.afford(operationsPerCofactor, m.at) {
				return dag.Invalid(ErrReported)
			}
			terms = append(terms, m.t.spend(dag.Mul(dag.Int(1-k%2*2), f.plain, m.minor(rows[1:], without(cols, k))), m.at))
		}
	}
	m.known[key] = dag.Add(terms...)
	return m.known[key]
}

func (t *translator) determinant(a value, at syntax.Span) value {
	m, all := t.minorsOf(a, at)
	return scalarNode(m.minor(all, all), at)
}

// inverse returns the adjugate over the determinant.
func (t *translator) inverse(a value, at syntax.Span) value {
	m, all := t.minorsOf(a, at)
	det := m.minor(all, all)
	if det.IsZero() {
		return t.refuse(at, "", "the matrix is singular, and has no inverse")
	}
	scale := t.label(dag.PowInt(det, -1), at)
	return t.tabulate(a.shape, at, func(k int) form {
		i, j := k/a.cols, k%a.cols
		return plain(dag.Mul(dag.Int(1-(i+j)%2*2), m.minor(without(all, j), without(all, i)), scale), at)
	})
}

// cholesky returns the lower triangular L with L*L' = a.
func (t *translator) cholesky(a value, at syntax.Span) value {
	a, misfit := t.conform(t.withoutDifferentials(a, at), "the argument of chol", &array{shape: a.shape, structure: syntax.Symmetric}, true)
	n := a.rows
	if misfit != nil {
		return t.refuse(at, misfit.hint, "chol needs a symmetric matrix")
	} else if a.failed() || !t.afford(n*n*n/6, at) {
		return spoilt(at)
	}
	// With a = U*diag(D)*U' and ones on the diagonal of U, no root stands under another.
	u := make([]*dag.Node, n*n)
	d := make([]*dag.Node, n)
	return t.tabulate(a.shape, at, func(position int) form {
		i, j := position/n, position%n
		if j > i {
			return plain(dag.Int(0), at)
		}
		terms := []*dag.Node{a.cell(i, j).plain}
		for k := range j {
			terms = append(terms, dag.Mul(dag.Int(-1), u[i*n+k], u[j*n+k], d[k]))
		}
		rest := t.spend(dag.Add(terms...), at)
		switch {
		case i == j:
			d[j] = rest
			u[position] = dag.Int(1)
		case rest.IsZero(): // as it is below a zero pivot of a semidefinite matrix
			u[position] = rest
		default:
			u[position] = t.label(dag.Quo(rest, d[j]), at)
		}
		return plain(dag.Mul(u[position], t.label(dag.Sqrt(d[j]), at)), at)
	})
}
