package cli_test

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/command/cli"
)

// An output is what one run of the command left.
type output struct {
	stdout, stderr string
	status         int
}

func polyjump(ctx context.Context, stdin string, args ...string) output {
	var stdout, stderr strings.Builder
	status := cli.Main(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return output{stdout.String(), stderr.String(), status}
}

// decode reads the standard output as JSON.
func decode[T any](t *testing.T, o output) (document T) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &document); err != nil {
		t.Fatalf("%v in %q; exit status %d, with %s", err, o.stdout, o.status, o.stderr)
	}
	return document
}
