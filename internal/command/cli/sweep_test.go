package cli_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/polyjump/polyjump/internal/command/cli"
)

// The order of the dates, the number of periods and the validity of this model
// all change within the grid below.
const sweptModel = `
param sigma = 0.2 in (0, 0.35), T = 1
factor S = 1 in (0, inf), Z = 1 in (0, inf)
brownian W
dS = (1 - S) dt + sigma*S dW
dZ = 0.1*(S - Z) dt
discount = exp(-0.03*t)*Z
show link = cov(S(T), S(1))
show rate = swap_rate(0, 0, T, 0.5)
show call = E[max(S(T) - 1, 0)] with method = maxent, moments = 4
`

var grid = []string{"sweep", "-", "--vary", "sigma=0.1:0.4:4", "--vary", "T=0.5:1.5:5"}

func TestSweepDoesNotDependOnJobsOrShards(t *testing.T) {
	whole := polyjump(t.Context(), sweptModel, grid...)
	if n := strings.Count(whole.stdout, "\n"); n != 21 || whole.status != 1 {
		t.Fatalf("%d lines and the exit status %d: %s", n, whole.status, whole.stderr)
	}
	if diff := cmp.Diff(whole.stdout, polyjump(t.Context(), sweptModel, append(grid, "--jobs", "7")...).stdout); diff != "" {
		t.Errorf("seven jobs: %s", diff)
	}
	for _, n := range []int{3, 23} {
		header, _, _ := strings.Cut(whole.stdout, "\n")
		joined := header + "\n"
		for i := range n {
			part := polyjump(t.Context(), sweptModel, append(grid, "--shard", fmt.Sprintf("%d/%d", i+1, n))...)
			joined += strings.TrimPrefix(part.stdout, header+"\n")
		}
		if diff := cmp.Diff(whole.stdout, joined); diff != "" {
			t.Errorf("%d shards: %s", n, diff)
		}
	}
}

func TestSweepAgreesWithRun(t *testing.T) {
	type row struct {
		Sigma, T         float64
		Link, Rate, Call *float64
		Error            string
	}
	rows := decode[struct{ Rows []row }](t, polyjump(t.Context(), sweptModel, append(grid, "--format", "json")...)).Rows
	// A run computes further moments to sharpen the call's error, and so may fit
	// the density to more precise ones. The fit itself is good to nine digits.
	tolerance := map[string]float64{"link": 1e-12, "rate": 1e-12, "call": 1e-9}
	for _, r := range rows {
		if r.Sigma > 0.35 {
			if r.Link != nil || !strings.Contains(r.Error, "outside its range") {
				t.Errorf("sigma = %v gives %+v", r.Sigma, r)
			}
			continue
		}
		o := polyjump(t.Context(), sweptModel, "run", "-", "--format", "json", "--set", fmt.Sprint("sigma=", r.Sigma), "--set", fmt.Sprint("T=", r.T))
		swept := map[string]*float64{"link": r.Link, "rate": r.Rate, "call": r.Call}
		for _, result := range decode[document](t, o).Results {
			if want, _ := result.Value.Float64(); swept[result.Name] == nil || math.Abs(*swept[result.Name]-want) > tolerance[result.Name]*want {
				t.Errorf("%s in %+v is not %v", result.Name, r, want)
			}
		}
		if broken := math.Mod(r.T, 0.5) != 0; broken != (r.Rate == nil) || broken != strings.HasPrefix(r.Error, "rate: the period") {
			t.Errorf("T = %v gives %+v", r.T, r)
		}
	}
}

// An interrupter cancels a run at its first output.
type interrupter struct {
	strings.Builder
	cancel context.CancelFunc
}

func (w *interrupter) Write(p []byte) (int, error) {
	w.cancel()
	return w.Builder.Write(p)
}

func TestInterruptedSweepKeepsItsRows(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	out := &interrupter{cancel: cancel}
	args := []string{"sweep", "-", "--vary", "sigma=0.1:0.3:100000000", "--format", "json"}
	status := cli.Main(ctx, args, strings.NewReader(sweptModel), struct{ io.Writer }{out}, io.Discard)
	rows := decode[struct{ Rows []map[string]json.Number }](t, output{stdout: out.String()}).Rows
	if status != 130 || len(rows) == 0 || rows[0]["sigma"] != "0.1" || rows[len(rows)-1]["call"] == "" {
		t.Errorf("exit status %d with %d rows", status, len(rows))
	}
}
