package report_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/report"
)

func ExampleNew() {
	ctx := context.Background()
	m, err := dsl.Load(ctx, "line.pj", []byte("# A straight line.\nfactor X = 1\ndX = dt\nclaim E[X(2)] == X(0) + 2\n"))
	if err != nil {
		log.Fatal(err)
	}
	page, err := report.New(ctx, m, "v1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(page.Title, page.About, page.Claims[0].Verdict)
	// Output: line.pj A straight line. proved
}
