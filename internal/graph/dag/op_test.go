package dag_test

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/testing/dagtest"
)

// declared returns the names of the constants of type Op, in order, from the source.
func declared(t *testing.T) (names []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "op.go", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range file.Decls {
		if d, ok := d.(*ast.GenDecl); ok && d.Tok == token.CONST {
			for _, spec := range d.Specs {
				names = append(names, spec.(*ast.ValueSpec).Names[0].Name)
			}
		}
	}
	return names
}

// param returns an input with the value num/den, and its node.
func param(name string, num, den int64) (*dag.Input, *dag.Node) {
	in := &dag.Input{Name: name, Value: dag.Const(big.NewRat(num, den))}
	return in, dag.Param(in)
}

func value(t *testing.T, n *dag.Node) (float64, error) {
	r, err := new(eval.Program).Evaluate(t.Context(), n, dag.Goal{Bits: 40})
	v, _ := r.Float64()
	return v, err
}

func TestEveryOperationHasANameAndASample(t *testing.T) {
	_, x := param("x", 7, 10)
	samples, point := dagtest.Samples(x), new(eval.Program).Point(t.Context())
	for i, name := range declared(t) {
		op := dag.Op(i)
		if !strings.EqualFold("Op"+strings.ReplaceAll(op.String(), "_", ""), name) {
			t.Errorf("%s prints as %v", name, op)
		}
		k := slices.IndexFunc(samples, func(s dagtest.Sample) bool { return s.Op == op })
		if k < 0 {
			t.Errorf("%s has no sample in package dagtest", name)
			continue
		}
		roots := []*dag.Node{samples[k].Node}
		if expanded, err := point.Expanded(t.Context(), roots[0]); err == nil {
			roots = append(roots, expanded)
		}
		found := false
		dag.Walk(func(n *dag.Node) bool {
			found = found || n.Op == op
			return true
		}, roots...)
		if !found {
			t.Errorf("the sample of %s does not hold it", name)
		}
	}
	if got := dagtest.Unknown.String(); got != "Op(255)" {
		t.Errorf("an unknown operation prints as %s", got)
	}
}

// Central differences of the samples' values know nothing of graphs.
func TestDerivativesOfEveryOperation(t *testing.T) {
	in, x := param("x", 7, 10)
	for _, s := range dagtest.Samples(x) {
		n := s.Node
		if s.Value == nil {
			if v, err := value(t, dag.Diff(n, in)); err == nil {
				t.Errorf("%v has the derivative %v", s.Op, v)
			}
			continue
		}
		const h = 1e-4
		below, at, above := s.Value(0.7-h), s.Value(0.7), s.Value(0.7+h)
		for order, want := range []float64{(above - below) / (2 * h), (above - 2*at + below) / (h * h)} {
			n = dag.Diff(n, in)
			if got, err := value(t, n); err != nil || math.Abs(got-want) > 1e-6*(1+math.Abs(want)) {
				t.Errorf("%v: derivative %d is %v (%v), want %v", s.Op, order+1, got, err, want)
			}
		}
	}
}

func TestUnknownOperationHasNoDerivative(t *testing.T) {
	in, x := param("x", 7, 10)
	_, err := value(t, dag.Diff(dagtest.ApplyUnknown(x), in))
	if e, ok := errors.AsType[*dag.UnsupportedError](err); !ok || e.Where != "a derivative" {
		t.Errorf("got the error %v", err)
	}
}
