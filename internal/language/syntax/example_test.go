package syntax_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/language/syntax"
)

func ExampleParse() {
	src := syntax.Source{Name: "cir.pj", Text: `factor X = 0,04
brownian W
dX = 2*(0.04 - X dt
show m = E(X(1))`}
	_, diagnostics := syntax.Parse(src.Text)
	for _, d := range diagnostics {
		fmt.Print(src.Render(d))
	}
	// Output:
	// cir.pj:1:13: a comma cannot stand in a number
	//   1 | factor X = 0,04
	//     |             ^
	//   hint: write 0.04 with a decimal point
	// cir.pj:3:8: this ( is never closed
	//   3 | dX = 2*(0.04 - X dt
	//     |        ^
	//   hint: add the missing )
	// cir.pj:4:10: an expectation takes square brackets
	//   4 | show m = E(X(1))
	//     |          ^~
	//   hint: write E[...]
}
