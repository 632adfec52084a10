package compile

import (
	"context"
	"encoding/json"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/polyjump/polyjump/examples"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// FuzzRun compiles a file, evaluates its results and judges its claims. Whatever
// the file, that ends in numbers or in errors that point into it.
func FuzzRun(f *testing.F) {
	files, err := fs.Glob(examples.Models(), "*.pj")
	if err != nil {
		f.Fatal(err)
	}
	for _, file := range files {
		text, err := fs.ReadFile(examples.Models(), file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(withoutComments(string(text)))
	}
	for _, src := range chunks(f, "testdata/*.pj") {
		f.Add(withoutComments(src.Text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		defer cancel()
		values, problems := run(ctx, text)
		for name, r := range values {
			if value, err := r.Decimal().JSON(17); !json.Valid([]byte(value)) || !json.Valid([]byte(err)) {
				t.Errorf("%s = %s ± %s", name, value, err)
			}
		}
		for _, d := range problems {
			if d.Message == "" || strings.Contains(d.Message+d.Hint, "%!") && !strings.Contains(text, "%") {
				t.Errorf("bad message: %+v", d)
			}
			if d.Span != syntax.Nowhere && (d.Span.Start < 0 || d.Span.End < d.Span.Start) {
				t.Errorf("bad place: %+v", d)
			}
		}
	})
}

// withoutComments leaves the fuzzer only the bytes that matter.
func withoutComments(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if code := oneLine(line); code != "" {
			b.WriteString(code + "\n")
		}
	}
	return b.String()
}

// run does with a file what the commands run and check do together.
func run(ctx context.Context, text string) (values map[string]eval.Result, problems []syntax.Diagnostic) {
	const monomials = 5000
	program := &eval.Program{Monomials: monomials}
	u, err := Load(ctx, "", []byte(text), Options{Monomials: monomials})
	if err == nil {
		_, err = u.Validate(ctx, program)
	}
	if f, ok := err.(*Failure); ok {
		return nil, f.Diagnostics
	} else if err != nil {
		return nil, []syntax.Diagnostic{{Span: syntax.Nowhere, Message: err.Error()}}
	}
	values, problems = map[string]eval.Result{}, u.Problems
	for _, s := range u.Shows {
		r, err := program.Evaluate(ctx, s.Node, dag.Goal{Bits: 40})
		problems = append(problems, u.Diagnose(err, s.At)...)
		if err == nil {
			values[s.Name] = r
		}
	}
	u.Conditions(ctx)
	for _, c := range u.Claims {
		_, err := u.Judge(ctx, c)
		problems = append(problems, u.Diagnose(err, c.At)...)
	}
	return values, syntax.Tidy(problems)
}
