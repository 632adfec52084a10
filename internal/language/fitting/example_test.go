package fitting_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/fitting"
	"github.com/polyjump/polyjump/internal/language/quotes"
)

func ExampleJob() {
	ctx := context.Background()
	u, err := compile.Load(ctx, "", []byte("param a = 1 in [0, 2]  # a slope\nshow y = 3*a\n"), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	table := &quotes.Table{Dates: []string{"2015-03-02"}, Columns: []string{"y"}, Values: [][]float64{{9}}}
	job := &fitting.Job{Unit: u, Free: u.Inputs, Table: table}
	r, err := job.Fit(ctx, calibrate.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fitted, err := u.Recompile(ctx, compile.Options{Set: job.Assignments(r.Result, r.Dates[0])})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", fitting.Rewrite(fitted))
	// Output:
	// param a = 2 in [0, 2]  # a slope
	// show y = 3*a
}
