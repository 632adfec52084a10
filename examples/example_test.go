package examples_test

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/polyjump/polyjump/examples"
)

func ExampleModels() {
	text, err := fs.ReadFile(examples.Models(), "cir.pj")
	about, _, _ := strings.Cut(string(text), "\n")
	fmt.Println(about, err)
	// Output: # The square-root process of Cox, Ingersoll and Ross. <nil>
}
