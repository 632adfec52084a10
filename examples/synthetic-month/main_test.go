package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/command/cli"
)

type estimate struct{ Value, StdErr float64 }

// fit runs the command of the example on a table, with any further arguments.
func fit(t *testing.T, table string, more ...string) (parameters map[string]estimate, warnings string) {
	t.Helper()
	args := strings.Fields("fit ../synthetic-month.pj - --relative --format json --free kappa1D,kappa1I,gamma,sigmaD,sigmaI,rho --latent X0I,X1I,X1D")
	var stdout, stderr strings.Builder
	if status := cli.Main(t.Context(), append(args, more...), strings.NewReader(table), &stdout, &stderr); status != 0 {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	var out struct{ Parameters map[string]estimate }
	if err := json.Unmarshal([]byte(stdout.String()), &out); err != nil {
		t.Fatal(err)
	}
	return out.Parameters, stderr.String()
}

func TestRecoveryWithoutNoise(t *testing.T) {
	table, err := quotes(t.Context(), 4, 0)
	if err != nil {
		t.Fatal(err)
	}
	// From the second start the index is far too high, and the states run off at first.
	for _, start := range []string{"gamma=0.053", "gamma=0.01"} {
		got, warnings := fit(t, table, "--set", start)
		for name, want := range truth {
			if math.Abs(got[name].Value/want-1) > 1e-5 { // the quotes have eight digits
				t.Errorf("from %s: %s = %v, want %v", start, name, got[name].Value, want)
			}
		}
		if warnings != "" {
			t.Error(warnings)
		}
	}
	if _, warnings := fit(t, table, "--free", "beta"); !strings.Contains(warnings, "cannot tell kappa1D and beta apart") {
		t.Errorf("with beta free, the warnings are %q", warnings)
	}
}

func TestRecoveryFromTheShippedTable(t *testing.T) {
	table, err := os.ReadFile("../synthetic-month.csv")
	if err != nil {
		t.Fatal(err)
	}
	got, _ := fit(t, string(table))
	for name, want := range truth {
		if e := got[name]; math.Abs(e.Value-want) > 3*e.StdErr || e.StdErr > want/50 {
			t.Errorf("%s = %v ± %v, want %v", name, e.Value, e.StdErr, want)
		}
	}
}
