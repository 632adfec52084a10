package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// A Set is a finite set of complex numbers that depend on the parameters. The zero
// value is empty.
type Set struct {
	members  []*dag.Node
	spectrum bool
	degree   int
}

// Eigenvalues returns the set of the eigenvalues of G_n.
func Eigenvalues(n int) Set { return Set{spectrum: true, degree: n} }

// List returns the set of the given numbers, whose order and repetitions do not
// count. The square root of a negative number is imaginary here.
func List(members ...expr.Expr) Set { return Set{members: bridge.Nodes(members...)} }

// CompareSets decides the claim that two sets are [Equal] or [NotEqual], as
// [Verifier.Compare] does for numbers. It divides characteristic polynomials by
// x - c for each listed c, so the eigenvalues need not have been found first.
func (v Verifier) CompareSets(ctx context.Context, a Set, r Relation, b Set) (Outcome, error) {
	if r != Equal && r != NotEqual {
		return Outcome{}, fmt.Errorf("sets are compared with == or !=, not with %v", r)
	}
	// The side whose members must have formulas goes second.
	c := setClaim{a, b, [2]string{"left", "right"}, r == Equal}
	if b.spectrum && (!a.spectrum || a.degree < b.degree) {
		c = setClaim{b, a, [2]string{"right", "left"}, r == Equal}
	}
	return v.decide(ctx, c, r)
}

// A setClaim compares two sets.
type setClaim struct {
	first, second Set
	sides         [2]string
	equal         bool
}

func (setClaim) enclose(context.Context, *calculator, sign.Point, float64) (reading, error) {
	return reading{}, nil
}

// A spectral is a set as the spectrum of a matrix, which is diagonal for a list.
type spectral struct {
	pattern *sparse.Pattern
	values  []sym.Expr
	name    func(row int) string // nil for a list
}

func (a Set) matrix(ctx context.Context, s *scope) (spectral, error) {
	if a.spectrum {
		g, err := s.structure(ctx, a.degree, s.limit())
		if err != nil {
			return spectral{}, err
		}
		values, err := g.forms(ctx, s, func(string) bool { return false })
		return spectral{g.matrix.Pattern, values, g.name}, err
	}
	s.forms.Complex = true
	defer func() { s.forms.Complex = false }()
	m := spectral{pattern: sparse.New()}
	for i, n := range a.members {
		n, err := s.expand(ctx, n)
		if err != nil {
			return m, err
		}
		if err := dag.Deterministic(n, "a member of a set"); err != nil {
			return m, err
		}
		x, err := s.forms.Scalar(ctx, n)
		if err != nil {
			return m, err
		}
		m.values = append(m.values, x)
		m.pattern.Add(int32(i), int32(i))
		m.pattern.EndRow()
	}
	return m, nil
}

// members returns the set as a list of formulas.
func (m spectral) members(ctx context.Context, near sign.Point) (members []sym.Expr, err error) {
	if m.name == nil {
		return m.values, nil
	}
	blocks, err := spectrum.Symbolic(ctx, m.pattern, m.values)
	for _, g := range spectrum.Merge(blocks) {
		roots := rootsOf(g.Poly, near)
		if roots == nil {
			return nil, exact.NoFormula(g.Rows, m.name)
		}
		members = append(members, roots...)
	}
	return members, exact.NameBlock(err, m.name)
}

func (c setClaim) state(ctx context.Context, s *scope) (statement, error) {
	st := &setStatement{scope: s, setClaim: c}
	first, errFirst := c.first.matrix(ctx, s)
	second, errSecond := c.second.matrix(ctx, s)
	if err := cmp.Or(errFirst, errSecond); err != nil {
		return nil, err
	}
	var err error
	st.spectral = first
	if c.second.spectrum && c.first.degree == c.second.degree {
		return st, nil
	}
	st.listed, err = second.members(ctx, s.own)
	if err == nil {
		st.difference, err = spectrum.Compare(ctx, first.pattern, first.values, st.listed)
	}
	return st, exact.NameBlock(err, first.name)
}

// A setStatement compares the spectrum of a matrix with a list of formulas.
type setStatement struct {
	*scope
	setClaim
	spectral
	listed     []sym.Expr
	difference spectrum.Difference // for general values
}

func (st *setStatement) prove(ctx context.Context) bool {
	d := st.difference
	if st.equal || d.Equal() || d.Certain {
		return st.equal == d.Equal()
	}
	// The sets differ everywhere if one member always avoids the whole other set.
	avoids := func(g spectrum.Group, x sym.Expr) bool {
		return st.follows(ctx, sign.Condition{Expr: g.Poly.At(x), Relation: sign.NonZero})
	}
	blocks, err := spectrum.Symbolic(ctx, st.pattern, st.values)
	groups := spectrum.Merge(blocks)
	for _, i := range d.Extra {
		if err == nil && all(groups, func(g spectrum.Group) bool { return avoids(g, st.listed[i]) }) {
			return true
		}
	}
	return slices.ContainsFunc(d.Missing, func(g spectrum.Group) bool {
		return all(st.listed, func(x sym.Expr) bool { return avoids(g, x) })
	})
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// setPoints bounds the points at which two sets are compared, for each law of the marks.
const setPoints = 200

func (st *setStatement) refute(ctx context.Context) (Outcome, bool) {
	var symbols []string
	formulas := slices.Clone(st.listed)
	for _, g := range st.difference.Missing {
		formulas = append(formulas, g.Poly...)
	}
	for _, x := range formulas {
		symbols = append(symbols, x.Symbols()...)
	}
	for at := range st.search(ctx, nowhere, st.assumed(), st.own, setPoints) {
		d, err := st.difference, error(nil)
		if !d.Equal() {
			d, err = spectrum.Compare(ctx, st.pattern, substitute(st.values, at), substitute(st.listed, at))
		}
		if err != nil || st.equal && !d.Certain || !st.equal && !d.Equal() {
			continue
		}
		o := Outcome{Verdict: Refuted, Counterexample: st.bindings(at, symbols), Detail: "the sets are equal"}
		if st.equal {
			o.Detail = st.describe()
		}
		return o, true
	}
	return Outcome{}, false
}

func substitute(formulas []sym.Expr, at sign.Point) []sym.Expr {
	out := make([]sym.Expr, len(formulas))
	for i, x := range formulas {
		out[i] = x.Substitute(at)
	}
	return out
}

func (*setStatement) isLong() bool { return false }

// describe lists the first few formulas that only one side has.
func (st *setStatement) describe() string {
	var only [2][]string
	for _, g := range st.difference.Missing {
		text := list(rootsOf(g.Poly, st.own))
		if text == "" {
			text = "the roots of " + g.Poly.At(sym.Symbol(unusedName(st.values))).String()
		}
		if st.name != nil {
			text += " on " + exact.Block(g.Rows, st.name)
		}
		only[0] = append(only[0], text)
	}
	for _, i := range st.difference.Extra {
		only[1] = append(only[1], constantText(st.listed[i]))
	}
	const shown = 4
	var parts []string
	for side, members := range only {
		if len(members) > shown {
			members = append(members[:shown], fmt.Sprintf("and %d more", len(members)-shown))
		}
		if members != nil {
			parts = append(parts, "only the "+st.sides[side]+" side has "+strings.Join(members, ", "))
		}
	}
	return strings.Join(parts, "; ")
}
