// Package sympytest runs Python programs that need SymPy, for tests.
package sympytest

import (
	"os/exec"
	"strings"
	"sync"
	"testing"
)

// python finds an interpreter that has SymPy. A system's packages serve its own
// Python, which need not be the first on the path.
var python = sync.OnceValue(func() string {
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(name, "-c", "import importlib.util as u; assert u.find_spec('sympy')").Run() == nil {
			return name
		}
	}
	return ""
})

// Run runs a program and returns the lines that it prints. The test fails if the program
// does, and is skipped if there is no Python with SymPy.
func Run(t *testing.T, program string) []string {
	t.Helper()
	if python() == "" {
		t.Skip("there is no python3 with SymPy")
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), python(), "-")
	cmd.Stdin = strings.NewReader(program)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %.3000s", err, stderr.String())
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}
