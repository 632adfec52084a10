package compile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/indexed"
)

// earlier returns the value of an earlier result, or of a family of them, under the
// options in force.
func (t *translator) earlier(e *entity, at syntax.Span, in *env) value {
	if e.whole != nil {
		return scalarNode(t.earlierScalar(e, at, in), at)
	}
	s, ok := familyShape(e.members)
	if !ok {
		return t.refuse(at, "name one of them, as in "+indexed.Name(e.name.Text, e.members[0]...),
			"the results %s make no vector or matrix, whose indices run from 1 without gaps", e.name.Text)
	}
	if e.isRow {
		s = s.transposed()
	}
	return t.tabulate(s, at, func(k int) form {
		return plain(t.earlierScalar(t.results[indexed.Name(e.name.Text, s.indices(k)...)], at, in), at)
	})
}

// familyShape returns the shape that has just the given entries, which all differ.
func familyShape(members [][]int) (shape, bool) {
	if len(members) == 0 {
		return scalarShape, false
	}
	lengths := []int{1, 1}
	for _, indices := range members {
		if len(indices) != len(members[0]) || len(indices) > 2 || slices.Min(indices) < 1 || slices.Max(indices) > len(members) {
			return scalarShape, false
		}
		for i, k := range indices {
			lengths[i] = max(lengths[i], k)
		}
	}
	s := matrixOf(lengths[0], lengths[1])
	if len(members[0]) == 1 {
		s.rank = rankColumn
	}
	return s, s.size() == len(members)
}

func (t *translator) earlierScalar(e *entity, at syntax.Span, in *env) *dag.Node {
	whole := e.whole
	t.usage |= whole.usage
	if in.options == (options{}) || reported(e.node) {
		t.height = t.height.max(whole.height)
		return e.node
	}
	if in.options.hasMethod && whole.options.hasMethod && in.options.Method != whole.options.Method {
		t.usage |= replacedMethod
	}
	// With locals, even none, the work counts against the limit on inlining.
	body := &env{locals: map[string]*local{}, options: in.options.over(whole.options), inner: in.inner}
	maps.Copy(body.locals, whole.locals)
	return t.instantiate(whole, e.stmt.(*syntax.Show).Value, at, body).at(e.position).plain
}

// resultFamily returns the family of results that x names, or nil.
func (t *translator) resultFamily(x syntax.Expr, in *env) *entity {
	var e *entity
	switch x := x.(type) {
	case *syntax.Name:
		if in.local(x.Text) == nil {
			e = t.names[x.Text]
		}
	case *syntax.String:
		e = t.results[x.Text]
	}
	if e == nil || e.members == nil {
		return nil
	}
	return e
}

// member translates m[i], where m is a family of results.
func (t *translator) member(family *entity, x *syntax.Index, in *env) value {
	indices, ok := t.indices(x.Indices, in)
	if !ok {
		return spoilt(x.Span)
	}
	name := indexed.Name(family.name.Text, indices...)
	if e := t.results[name]; e != nil {
		return t.earlier(e, x.Span, in)
	}
	first, last := family.members[0], family.members[len(family.members)-1]
	return t.refuse(x.Span, fmt.Sprintf("they run from %s to %s", indexed.Name(family.name.Text, first...), indexed.Name(family.name.Text, last...)),
		"the index is out of range: %s is not among the earlier results", name)
}
