//go:build !race

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// The cube has 3.7 million monomials, which is within their limit, and needs a gigabyte.
func TestWhatWillNotFitIsRefused(t *testing.T) {
	var model strings.Builder
	var sum []string
	for i := range 280 {
		fmt.Fprintf(&model, "factor X%d = 1\ndX%[1]d = (1 - 2*X%[1]d) dt\n", i)
		sum = append(sum, fmt.Sprint("X", i))
	}
	fmt.Fprintf(&model, "show cube = E[(%s)(1)^3]\n", strings.Join(sum, " + "))
	cmd := exec.Command("sh", "-c", "ulimit -d 400000 && exec polyjump run -")
	cmd.Stdin = strings.NewReader(model.String())
	out, _ := cmd.CombinedOutput()
	if text := string(out); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(text, "of memory or more, over the limit") {
		t.Errorf("%v:\n%.500s", cmd.ProcessState, text)
	}
}
