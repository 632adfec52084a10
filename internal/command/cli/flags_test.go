package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/command/cli"
)

const walk = "param s = 1\nfactor X = 0\nbrownian W\ndX = s dW\nshow v = var(X(1))\n"

func TestOnlyAPrefixNamesAnotherBase(t *testing.T) {
	path := func(seed string) output {
		return polyjump(t.Context(), walk, "simulate", "-", "--paths", "1", "--seed", seed)
	}
	want := path("16")
	for _, seed := range []string{"016", "0x10", "0o20", "0b1_0000"} {
		if got := path(seed); got != want || got.status != 0 {
			t.Errorf("--seed %s gives %+v", seed, got)
		}
	}
}

func writeTable(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "quotes.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRelativeFitNamesAQuoteThatOverflows(t *testing.T) {
	o := polyjump(t.Context(), walk, "fit", "-", writeTable(t, "date,v\n1,1e-320\n"), "--free", "s", "--relative")
	if o.status != 1 || !strings.Contains(o.stderr, "v is quoted at 1e-320, and the model gives 1") {
		t.Errorf("got %+v", o)
	}
}

func TestFittedModelFollowsTheFitInOneStream(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	name := fmt.Sprint("/dev/fd/", log.Fd())
	if _, err := os.Stat(name); err != nil {
		t.Skip("descriptors have no names here")
	}
	args := []string{"fit", "-", writeTable(t, "date,v\n1,4\n"), "--free", "s", "--out", name}
	status := cli.Main(t.Context(), args, strings.NewReader(walk), log, log)
	text, err := os.ReadFile(log.Name())
	if err != nil || status != 0 || !strings.Contains(string(text), "over 1 quotes\nparam s = ") {
		t.Errorf("exit status %d, %v:\n%s", status, err, text)
	}
}
