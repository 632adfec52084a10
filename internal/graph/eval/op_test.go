package eval_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/testing/dagtest"
)

// The goals start the evaluation in float64, double-double and big floats.
func TestEveryOperationInEveryPrecision(t *testing.T) {
	x := &dag.Input{Name: "x"}
	samples := dagtest.Samples(dag.Param(x))
	for _, bits := range []int{30, 80, 300} {
		var program eval.Program
		for _, tenths := range []int64{7, 2} {
			program.Set(x, big.NewRat(tenths, 10))
			for _, s := range samples {
				r, err := program.Evaluate(t.Context(), s.Node, dag.Goal{Bits: bits})
				if s.Value == nil {
					if err == nil {
						t.Errorf("%v has the value %v", s.Op, r)
					}
					continue
				}
				got, radius := r.Float64()
				want := s.Value(float64(tenths) / 10)
				if err != nil || math.Abs(got-want) > radius+4e-15*math.Abs(want) || radius > 1e-9*math.Abs(want) {
					t.Errorf("%v at %d bits is %v ± %v (%v), want %v", s.Op, bits, got, radius, err, want)
				}
			}
		}
	}
}

func TestUnknownOperationIsAnError(t *testing.T) {
	r, err := new(eval.Program).Evaluate(t.Context(), dagtest.ApplyUnknown(dag.Int(1)), dag.Goal{})
	if _, ok := errors.AsType[*dag.UnsupportedError](err); !ok {
		t.Errorf("got %v, %v", r, err)
	}
}
