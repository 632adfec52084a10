package sweep_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/sweep"
)

func ExampleSweep_Run() {
	x := &dag.Input{Name: "x"}
	s := sweep.Sweep{
		Grid:  sweep.Grid{{Input: x, From: big.NewRat(-1, 3), To: big.NewRat(2, 3), Count: 4}},
		Valid: dag.Int(0), Results: []*dag.Node{dag.PowInt(dag.Param(x), -1)},
		Goal: dag.Goal{Bits: 40}, Jobs: 2,
	}
	err := s.Run(context.Background(), func(row sweep.Row) error {
		value, _ := row.Cells[0].Float64()
		_, err := fmt.Printf("%s %.3g %v\n", row.Point[0].RatString(), value, row.Cells[0].Err)
		return err
	})
	fmt.Println(err)
	// Output:
	// -1/3 -3 <nil>
	// 0 0 division by zero
	// 1/3 3 <nil>
	// 2/3 1.5 <nil>
	// <nil>
}
