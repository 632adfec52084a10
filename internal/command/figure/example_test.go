package figure_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/chart"
	"github.com/polyjump/polyjump/internal/command/figure"
)

// A Brownian motion with drift has the mean 1 + 2t and the deviation √t.
func ExampleFactors() {
	ctx := context.Background()
	m, err := dsl.Load(ctx, "", []byte("factor X = 1\nbrownian W\ndX = 2 dt + dW\n"))
	if err != nil {
		log.Fatal(err)
	}
	s := figure.Factors(ctx, m).Charts[0].(chart.Lines).Series[0]
	last := len(s.X) - 1
	fmt.Printf("after %v years: %.3f ± %.3f\n", s.X[last], s.Y[last], s.Error[last])
	// Output: after 5 years: 11.000 ± 2.236
}
