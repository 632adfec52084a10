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

// Rewrite returns the model's text with the fitted parameters, and with the states
// of the last date that has any. Values that were set from outside the file are
// written too, since the fit rests on them. Everything else stays as it is.
func (j *Job) Rewrite(r *calibrate.Result) string {
	values := map[compile.Input]string{}
	for _, a := range j.Set {
		if in, err := j.Unit.Input(a.Name); err == nil {
			values[in] = strings.TrimSpace(a.Value)
		}
	}
	record := func(inputs []compile.Input, estimates []calibrate.Estimate) {
		for i, e := range estimates {
			values[inputs[i]] = strconv.FormatFloat(e.Value, 'g', -1, 64)
		}
	}
	record(j.Free, r.Parameters)
	for _, date := range r.Dates {
		record(j.Latent, date.States)
	}

	var b strings.Builder
	text, done := j.Unit.Source.Text, 0
	byPlace := func(a, b compile.Input) int { return cmp.Compare(a.Written.Start, b.Written.Start) }
	for _, in := range slices.SortedFunc(slices.Values(j.Unit.Inputs), byPlace) {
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
	return b.String() + text[done:]
}

// SavedLike returns text in UTF-8, with the line ends of the file that it came
// from. It gets a byte-order mark if that file had one, in whatever encoding.
func SavedLike(file []byte, text string) string {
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
