package infix_test

import (
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/algebra/infix"
)

// A power binds tighter than a leading minus, and decimals are exact.
func ExampleParse() {
	n, err := infix.Parse("-x^0.1")
	if err != nil {
		log.Fatal(err)
	}
	power := n.Args[0]
	fmt.Println(n.Op == infix.Neg, power.Op == infix.Power)
	fmt.Println(power.Args[0].Text, power.Args[1].Value)
	// Output:
	// true true
	// x 1/10
}
