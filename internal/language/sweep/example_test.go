package sweep_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
)

func ExampleSweep_Run() {
	ctx := context.Background()
	u, err := compile.Load(ctx, "", []byte("param x\nshow inverse = 1/x\n"), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s := sweep.Sweep{
		Unit: u, Results: u.Shows, Goal: dag.Goal{Bits: 40}, Jobs: 2,
		Grid: sweep.Grid{{Input: u.Inputs[0], From: big.NewRat(-1, 3), To: big.NewRat(2, 3), Count: 4}},
	}
	err = s.Run(ctx, func(row sweep.Row) error {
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
