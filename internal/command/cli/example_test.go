package cli_test

import (
	"context"
	"os"
	"strings"

	"github.com/polyjump/polyjump/internal/command/cli"
)

func ExampleMain() {
	model := "param a\nfactor X\ndX = a*X dt"
	cli.Main(context.Background(), []string{"matrix", "-", "--degree", "1", "--symbolic", "--format", "csv"}, strings.NewReader(model), os.Stdout, os.Stdout)
	// Output:
	// row,column,of,at,value,error
	// 1,1,X,X,a,0
}
