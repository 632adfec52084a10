package dsl_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/dsl"
)

func ExampleSetVector() {
	ctx := context.Background()
	m, err := dsl.Load(ctx, "m.pj", []byte("param d = 1, A[d, d] = 1, x[d] = 1\nshow y = A*x\n"))
	if err != nil {
		log.Fatal(err)
	}
	m, err = m.With(ctx, dsl.Set("d", 2), dsl.SetMatrix("A", [][]float64{{1, 2}, {3, 4}}), dsl.SetVector("x", []float64{5, 6}))
	if err != nil {
		log.Fatal(err)
	}
	run, err := m.Run(ctx, dsl.RunOptions{Results: []string{"y"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range run.Values {
		fmt.Println(v.Name, v)
	}
	fmt.Printf("%s", m.File())
	// Output:
	// y[1] 17
	// y[2] 39
	// param d = 2, A[d, d] = [[1, 2], [3, 4]], x[d] = [5, 6]
	// show y = A*x
}
