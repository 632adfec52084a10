package bridge_test

import (
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
)

func ExampleNode() {
	fmt.Println(bridge.Node(expr.Num(0.1).Add(expr.Num(0.2))).Rat)
	// Output: 3/10
}
