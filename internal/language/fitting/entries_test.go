package fitting

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/language/compile"
)

func TestRewriteEntries(t *testing.T) {
	for _, c := range []struct{ file, set, want string }{
		{"v[2] = [1,  2*a]", "v[1]=5", "v[2] = [5,  2*a]"},
		{"v[2] = 2*a in (0, 9)", "v[1]=5", "v[2] = [5, 2*a] in (0, 9)"},
		{"v[3] = [a/i for i in 1..3]", "v[ 3 ]=5", "v[3] = [a, 0.5*a, 5]"},
		{"v[2] in (0, 9)", "v=[3,4]", "v[2] = [3,4] in (0, 9)"},
		{"v[2] = [1, 2]", "v[1]=5 ; v=7", "v[2] = 7"},
		{"v[2] = [1, 2]", "v=7 ; v[1]=5", "v[2] = [5, 7]"},
		{"v = [1, 2]", "v=7", "v = [7, 7]"},
		{"v = [1, 2]", "v=[3,4,5]", "v = [3, 4, 5]"},
		{"v[2]", "v[2]=5", "v[2] = [v_1, 5]\nparam v_1\n"},
		{"A[2, 2] lower = 1", "A[2,1]=5", "A[2, 2] lower = [[1, 0], [5, 1]]"},
		{"A[2, 2] symmetric = [[1, 2], [2, 3]]", "A[2,1]=5", "A[2, 2] symmetric = [[1, 5], [5, 3]]"},
		{"A[2, 2] diagonal = [1, 2]", "A[2,2]=5", "A[2, 2] diagonal = [1, 5]"},
		{"d = 1, v[d] = 1/d", "d=2 ; v[2]=5", "d = 2, v[d] = [1/d, 5]"},
	} {
		const before = "param a = 1, "
		var o compile.Options
		for text := range strings.SplitSeq(c.set, " ; ") {
			name, value, _ := strings.Cut(text, "=")
			o.Set = append(o.Set, compile.Assignment{Name: name, Value: value})
		}
		u, err := compile.Load(t.Context(), "", []byte(before+c.file), o)
		if err != nil {
			t.Fatal(err)
		}
		got := Rewrite(u)
		if _, err := compile.Load(t.Context(), "", got, compile.Options{}); err != nil || string(got) != before+c.want {
			t.Errorf("%s with %s: got %q and %v, want %q", c.file, c.set, got, err, c.want)
		}
	}
}
