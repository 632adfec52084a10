package fitting

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/compile"
)

// Assignments returns the values with which the unit was compiled, followed by the
// fitted parameters, and the states of a date.
func (j *Job) Assignments(r *calibrate.Result, date calibrate.Date) []compile.Assignment {
	list := slices.Clone(j.Unit.Options.Set)
	for _, e := range slices.Concat(r.Parameters, date.States) {
		list = append(list, compile.Assignment{Name: e.Name, Value: shortest(e.Value)})
	}
	return list
}

func shortest(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Rewrite returns the file of a unit with the values that were assigned from
// outside it in place of its own. Everything else stays as it is.
func Rewrite(u *compile.Unit) []byte {
	values := map[compile.Input]string{}
	for _, a := range u.Options.Set {
		if in, err := u.Input(a.Name); err == nil {
			values[in] = strings.TrimSpace(a.Value)
		}
	}
	var b strings.Builder
	text := u.Source.Text
	done := 0
	byPlace := func(a, b compile.Input) int { return cmp.Compare(a.Written.Start, b.Written.Start) }
	for _, in := range slices.SortedFunc(slices.Values(u.Inputs), byPlace) {
		value, changed := values[in]
		if !changed {
			continue
		}
		from, to := in.Written.Name.End, in.Written.Name.End
		if old := in.Written.Value; old != nil {
			from, to = old.Pos().Start, old.Pos().End
		} else {
			value = " = " + value
		}
		b.WriteString(text[done:from] + value)
		done = to
	}
	return []byte(savedLike(u.Saved, b.String()+text[done:]))
}

// savedLike returns text in UTF-8, with the line ends of the file that it came
// from. It gets a byte-order mark if that file had one, in whatever encoding.
func savedLike(file []byte, text string) string {
	if bytes.Contains(bytes.ReplaceAll(file, []byte{0}, nil), []byte("\r\n")) { // UTF-16 has zeros between
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	for _, mark := range []string{"\ufeff", "\xff\xfe", "\xfe\xff"} {
		if bytes.HasPrefix(file, []byte(mark)) {
			return "\ufeff" + text
		}
	}
	return text
}
