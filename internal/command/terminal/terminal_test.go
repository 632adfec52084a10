package terminal

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/polyjump/polyjump/internal/support/glyph"
	"github.com/polyjump/polyjump/internal/support/progress"
)

func ExampleTable() {
	t := Table{Columns: []Column{{Title: "name"}, {Title: "value", Align: Point}, {Title: "points", Align: Right}, {Title: "method"}}}
	t.Add("κ", "-0.125", "3", "exact")
	t.Add("利率", "4000.5", "12", "mc")
	t.Add("a\tb", "1e-7", "", "exact")
	t.Write(os.Stdout)
	// Output:
	// name     value  points  method
	// κ       -0.125       3  exact
	// 利率  4000.5        12  mc
	// a b      1e-7           exact
}

func TestTable(t *testing.T) {
	long := strings.Repeat("x", widest+5)
	verdict := func(cell string) Style { return map[string]Style{"no": Bad}[cell] }
	table := Table{Columns: []Column{{Style: verdict}}, Indent: 1, Painter: Painter{true}}
	table.Add("no", "\x1b[2J")
	table.Add(long, "b", "")
	table.Add("yes")
	var b strings.Builder
	if err := table.Write(&b); err != nil {
		t.Fatal(err)
	}
	want := " \x1b[1;31mno\x1b[0m" + strings.Repeat(" ", widest) + "\ufffd[2J\n " + long + "  b\n yes\n"
	if diff := cmp.Diff(want, b.String()); diff != "" {
		t.Error(diff)
	}
}

func TestCSV(t *testing.T) {
	for cell, want := range map[string]string{
		"-1.5": "-1.5", "+.5E-5000": "+.5E-5000", "-1.": "-1.", "": "", "a-b": "a-b", `a,"b"`: `a,"b"`, "2015-02-02": "2015-02-02",
		"=1+1": "'=1+1", "-kappa": "'-kappa", "-1+2": "'-1+2", "@A1": "'@A1", "-1e": "'-1e", "-.": "'-.", "-": "'-",
		"\t=1": "' =1", "\u200b+a": "'\u200b+a", "＝1": "'＝1", "a;=1": "a;'=1", "a\nb": "a b",
	} {
		var b strings.Builder
		w := NewCSV(&b)
		if err := errors.Join(w.Write(cell, "x"), w.Flush()); err != nil {
			t.Fatal(err)
		}
		if row, err := csv.NewReader(strings.NewReader(b.String())).Read(); err != nil || row[0] != want {
			t.Errorf("%q is read back as %q (%v), want %q", cell, row, err, want)
		}
	}
}

func TestFilesGetNoEscapes(t *testing.T) {
	f, err := os.Create(t.TempDir() + "/log")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	synctest.Test(t, func(t *testing.T) {
		p := NewProgress(f)
		time.Sleep(time.Minute)
		p.Report("work", 0.5)
		fmt.Fprint(p.Share(f), NewPainter(f).Paint(Bad, "plain"))
		p.Close()
	})
	if got, _ := os.ReadFile(f.Name()); string(got) != "plain" {
		t.Errorf("the file holds %q", got)
	}
}

func TestProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		columns := 41
		p := &Progress{out: &screen, columns: func() int { return columns }, due: time.Now().Add(firstDraw)}
		var report progress.Listener = p.Report
		expect := func(when, want string) {
			t.Helper()
			if got := screen.String(); got != want {
				t.Errorf("%s: got %q, want %q", when, got, want)
			}
			screen.Reset()
		}
		report("sweep", 0)
		expect("at first", "")

		time.Sleep(3 * time.Second)
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() { report("sweep", 0.25) })
		}
		wg.Wait()
		expect("many at once", eraseLine+"sweep [==        ]  25%, 9s left")

		fmt.Fprint(p.Share(&screen), "half")
		time.Sleep(redraw)
		report("sweep", 0.3)
		fmt.Fprintln(p.Share(&screen), " a row")
		report("step 3", -1)
		expect("with other output", eraseLine+"half a row\n"+eraseLine+"step 3")

		for columns = 1; columns < 30; columns++ {
			screen.Reset()
			time.Sleep(redraw)
			report("利率利率利率利率利率利率", 7)
			if line := strings.TrimPrefix(screen.String(), eraseLine); glyph.Width(line) >= columns {
				t.Errorf("%q does not fit in %d columns", line, columns)
			}
		}
		screen.Reset()
		p.Close()
		time.Sleep(redraw)
		report("late", 1)
		expect("after Close", eraseLine)
	})
}
