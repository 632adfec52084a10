package cli_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/command/cli"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// The file comes as the standard input, whose offset shows whether it was read.
func TestLargeFilesAreRefusedUnread(t *testing.T) {
	for size, args := range map[int64][]string{
		limit.ModelFileBytes + 1: {"run", "-"},
		limit.TableBytes + 1:     {"fit", "../../../examples/cir.pj", "-"},
	} {
		file, err := os.Create(filepath.Join(t.TempDir(), "large"))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if err := file.Truncate(size); err != nil {
			t.Fatal(err)
		}
		var stderr strings.Builder
		status := cli.Main(t.Context(), args, file, io.Discard, &stderr)
		if read, _ := file.Seek(0, io.SeekCurrent); status != 1 || read != 0 || !strings.Contains(stderr.String(), "over the limit") {
			t.Errorf("%v: exit status %d after %d bytes, with %s", args, status, read, &stderr)
		}
	}
}

func TestFlagsSettleATable(t *testing.T) {
	model := filepath.Join(t.TempDir(), "m.pj")
	if err := os.WriteFile(model, []byte("param a = 1\nshow y = a\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]string{
		"--date-order DMY --decimal comma --percent number --delimiter ;":           "2005-04-03,1.25",
		"--date-order mdy --decimal point --percent fraction --delimiter semicolon": "2005-03-04,12.5",
		"--date-order ymd --decimal point --percent number":                         "2003-04-05,1250",
		`--date-order ymd --decimal point --percent number --delimiter \t`:          "",
		"--date-order other": "",
	} {
		o := polyjump(t.Context(), "date;y\n03/04/05;1,250%\n", append([]string{"fit", model, "-", "--free", "a", "--format", "csv"}, strings.Fields(flags)...)...)
		if want == "" {
			if o.status == 0 {
				t.Errorf("%s is accepted", flags)
			}
			continue
		}
		date, quote, _ := strings.Cut(want, ",")
		_, row, _ := strings.Cut(o.stdout, "\n"+date+",")
		var got float64
		fmt.Sscan(strings.ReplaceAll(row, ",", " "), &got)
		if fmt.Sprintf("%.6g", got) != quote {
			t.Errorf("%s gives %q and %q, want %s", flags, o.stdout, o.stderr, want)
		}
	}
}
