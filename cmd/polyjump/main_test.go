package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/polyjump/polyjump/examples"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"polyjump": main})
}

// TestScripts runs the command as a user would. Each script finds the example
// models in its directory, under examples.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup:               func(env *testscript.Env) error { return copyExamples(env.WorkDir, examples.Models()) },
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": status},
	})
}

func copyExamples(dir string, models fs.FS) error {
	return os.CopyFS(filepath.Join(dir, "examples"), models)
}

// status runs a program and checks its exit status: `status 2 polyjump run`.
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program args...")
	}
	got, err := "exit status 0", ts.Exec(args[1], args[2:]...)
	if err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}
