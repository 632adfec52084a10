package admit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
)

// An open end of a range needs Feller's condition, which these values break.
func ExampleJudge_StateSpace() {
	ctx := context.Background()
	unit, err := compile.Load(ctx, "model.pj", []byte(`
param kappa = 1, theta = 0.04, sigma = 0.5
factor v = 0.04 in (0, inf)
brownian W
dv = kappa*(theta - v) dt + sigma*sqrt(v) dW
`), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	finding := admit.NewJudge(ctx, unit.Model()).StateSpace()
	fmt.Println(finding.Verdict == admit.Fails)
	fmt.Println(finding.Detail)
	// Output:
	// true
	// at v = 0 Feller's condition fails, so the open end is reached (this needs 2*kappa*theta >= sigma^2)
}
