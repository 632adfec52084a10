package dag_test

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/graph/exact"
)

// A macro may ask about the parameters, and is expanded again when the answer changes.
func ExampleDefer() {
	n := &dag.Input{Name: "n"}
	harmonic := dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		count, _, err := x.Whole(args[0])
		var terms []*dag.Node
		for k := range count {
			terms = append(terms, dag.PowInt(dag.Int(k+1), -1))
		}
		return dag.Add(terms...), err
	}, dag.Param(n))

	var program eval.Program
	for _, count := range []int64{2, 4} {
		program.Set(n, big.NewRat(count, 1))
		r, err := program.Evaluate(context.Background(), harmonic, dag.Goal{Bits: 40})
		value, _ := r.Float64()
		fmt.Printf("%.4f %v\n", value, err)
	}
	// Output:
	// 1.5000 <nil>
	// 2.0833 <nil>
}

func rational(t *rapid.T, depth int) *dag.Node {
	if depth == 0 {
		return rapid.SampledFrom([]*dag.Node{dag.Var("x"), dag.Var("y"), dag.Int(1), dag.Int(2)}).Draw(t, "leaf")
	}
	a, b := rational(t, depth-1), rational(t, depth-1)
	return rapid.SampledFrom([]*dag.Node{a, dag.Add(a, b), dag.Mul(a, b), dag.Sub(a, b), dag.Quo(a, b)}).Draw(t, "op")
}

// Small expressions in two variables are often equal without looking so.
func TestFingerprintsAgreeWithNormalForms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, seen := dag.NewExpander(nil), map[string]dag.Fingerprint{}
		owner := map[dag.Fingerprint]string{}
		for range 30 {
			n := rational(t, 2)
			form, err := exact.Opaque().Scalar(context.Background(), n)
			if err != nil {
				continue
			}
			text, id := form.String(), x.Fingerprint(n)
			if old, ok := seen[text]; ok && old != id {
				t.Fatalf("%s has two fingerprints", text)
			}
			if other, ok := owner[id]; ok && other != text {
				t.Fatalf("%s and %s have one fingerprint", text, other)
			}
			seen[text], owner[id] = id, text
		}
	})
}
