package ballmat_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/ballmat"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// The mean of dX = 2 (1 - X) dt + noise at time 1, from X = 3.
func ExampleExp() {
	var ar ball.Float64
	p, values := sparse.New(), []ball.F64{ar.Int(2), ar.Int(-2)}
	p.EndRow() // the constant 1
	p.Add(0, 0)
	p.Add(1, 1)
	p.EndRow() // X

	var w ballmat.Workspace[ball.F64]
	now, later := []ball.F64{ar.Int(1), ar.Int(3)}, make([]ball.F64, 2)
	if err := ballmat.Exp(context.Background(), ar, &w, p, values, ar.Int(1), later, now); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.12f %v\n", later[1].Mid, later[1].Rad < 1e-13)
	// Output: 1.270670566473 true
}
