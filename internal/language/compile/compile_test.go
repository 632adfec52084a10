package compile

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/language/syntax"
)

// chunks returns the models in the files, where lines of three dashes part them.
// Blank lines stand for the earlier chunks, so that line numbers are the file's.
func chunks(t testing.TB, pattern string) (list []syntax.Source) {
	files, _ := filepath.Glob(pattern)
	if files == nil {
		t.Fatal("no file matches", pattern)
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		skipped := 0
		for chunk := range strings.SplitSeq(strings.ReplaceAll(string(data), "\r", ""), "---\n") {
			list = append(list, syntax.Source{Name: file, Text: strings.Repeat("\n", skipped) + chunk})
			skipped += strings.Count(chunk, "\n") + 1
		}
	}
	return list
}

// TestFiles runs the models in testdata. A line says after three hashes what it
// must get, and gets nothing else:
//
//	show a = 1/4      ### = 0.25
//	show b = 1 + k    ### `k` `not declared`
//
// The second form has the text under the caret and a pattern for
// "severity: message | hint".
func TestFiles(t *testing.T) {
	expectation := regexp.MustCompile("### (?:= (.*)|`(.*?)` `(.*)`)$")
	for _, src := range chunks(t, "testdata/*.pj") {
		values, problems := run(t.Context(), src.Text)
		want := map[int][]string{}
		for i, line := range strings.Split(src.Text, "\n") {
			switch m := expectation.FindStringSubmatch(line); {
			case m == nil:
			case m[1] == "":
				want[i+1] = m[2:]
			default:
				x, err := strconv.ParseFloat(m[1], 64)
				r, ok := values[strings.Trim(strings.Fields(line)[1], `"`)]
				if err != nil || !ok {
					t.Errorf("%s:%d: want %s, got nothing", src.Name, i+1, m[1])
				} else if got, _ := r.Decimal().JSON(17); !near(got, x) {
					t.Errorf("%s:%d: want %v, got %s", src.Name, i+1, x, got)
				}
			}
		}
		for _, d := range problems {
			line, _ := src.Position(d.Span.Start)
			said := d.Severity.String() + ": " + d.Message + " | " + d.Hint
			if w := want[line]; w == nil || src.Slice(d.Span) != w[0] || !regexp.MustCompile(w[1]).MatchString(said) {
				t.Errorf("want %q, got\n%s", w, src.Render(d))
			}
			delete(want, line)
		}
		for line, w := range want {
			t.Errorf("%s:%d: want %q, got nothing", src.Name, line, w)
		}
	}
}

func near(text string, want float64) bool {
	got, err := strconv.ParseFloat(text, 64)
	return err == nil && math.Abs(got-want) <= 1e-10*math.Abs(want)
}

func TestOtherEncodingsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"param \xa6\xca = 1":           "save it as UTF-8", // κ in GBK
		"\x1b[32mparam a = 1\x1b[0m":   "colour code",
		"param a = 1\nparam b\x00 = 2": "NUL byte on line 2",
	} {
		if _, err := Load(t.Context(), "m.pj", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
