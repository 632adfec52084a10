package exact_test

import (
	"errors"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// secondRow returns the form of y1(2), where y0' = a y0, y1' = b y0 + c y1 and y(0) = (1, 1).
func secondRow(t *testing.T, a, b, c *dag.Node) (sym.Expr, error) {
	p := sparse.New()
	p.Add(0, 0)
	p.EndRow()
	p.Add(0, 1)
	p.Add(1, 2)
	p.EndRow()
	one, span := dag.Int(1), dag.Int(2)
	terms := dag.Pack(dag.Mul(span, a), dag.Mul(span, b), dag.Mul(span, c))
	return new(exact.Evaluator).Scalar(t.Context(), dag.Element(dag.Evolve(p, terms, dag.Pack(one, one), dag.Int(0), span), 1))
}

func TestEvolutionsInClosedForm(t *testing.T) {
	zero, one, time := dag.Int(0), dag.Int(1), dag.Ramp(dag.Int(0), dag.Int(2))
	for want, terms := range map[string][3]*dag.Node{
		"exp(2)":                     {zero, zero, time},
		"exp(1 - cos(2))":            {zero, zero, dag.Sin(time)},
		"exp(2*sin(2) + cos(2) - 1)": {zero, zero, dag.Mul(time, dag.Cos(time))},
		"2*exp(2) - 1":               {one, dag.PowInt(time, 2), zero},
		"3*exp(2)":                   {time, time, time},
	} {
		form, err := sym.Parse(want)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := secondRow(t, terms[0], terms[1], terms[2]); err != nil || !got.Equal(form) {
			t.Errorf("got %v and the error %v, want %s", got, err, want)
		}
	}
	// The first needs the error function, and the second has a pole.
	for _, terms := range [][3]*dag.Node{{time, one, zero}, {zero, dag.PowInt(dag.Sub(time, one), -2), zero}} {
		if got, err := secondRow(t, terms[0], terms[1], terms[2]); !errors.Is(err, exact.ErrNoForm) {
			t.Errorf("got %v and the error %v, want no form", got, err)
		}
	}
}
