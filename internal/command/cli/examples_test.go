package cli_test

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/examples"
)

func TestExamples(t *testing.T) {
	names, _ := fs.Glob(examples.Models(), "*.pj")
	if len(names) < 8 {
		t.Fatalf("only %d examples", len(names))
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, _ := fs.ReadFile(examples.Models(), name)
			model := string(data)
			o := polyjump(t.Context(), model, "run", "-", "--format", "json")
			if got, want := len(decode[document](t, o).Results), strings.Count(model, "\nshow "); o.status != 0 || got < want { // a vector has several
				t.Errorf("run gave %d of %d results and the exit status %d: %s", got, want, o.status, o.stderr)
			}
			refuted := 0
			for _, c := range decode[document](t, polyjump(t.Context(), model, "check", "-", "--format", "json")).Claims {
				if c.Verdict != "proved" && c.Verdict != "holds" {
					refuted++
				}
			}
			if (refuted > 0) != strings.Contains(name, "slip") {
				t.Errorf("%d claims do not stand", refuted)
			}
		})
	}
}
