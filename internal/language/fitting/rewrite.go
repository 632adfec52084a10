package fitting

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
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
	texts := map[string]string{} // the last value assigned to each name, unless its whole vector came later
	for _, a := range u.Options.Set {
		name := syntax.Canonical(strings.TrimSuffix(a.Name, "(0)"))
		if in, err := u.Input(a.Name); err == nil {
			name = in.Name
		} else {
			maps.DeleteFunc(texts, func(other, _ string) bool { return strings.HasPrefix(other, name+"[") })
		}
		texts[name] = strings.TrimSpace(a.Value)
	}
	declared := map[*syntax.Variable][]compile.Input{}
	for _, in := range u.Inputs {
		declared[in.Written] = append(declared[in.Written], in)
	}
	var edits []edit
	for v, inputs := range declared {
		switch {
		case !slices.ContainsFunc(inputs, func(in compile.Input) bool { return in.Assigned }):
		case inputs[0].Name == v.Name.Text, v.Sizes != nil && !slices.ContainsFunc(inputs, func(in compile.Input) bool { return texts[in.Name] != "" }):
			edits = append(edits, setValue(v, texts[v.Name.Text]))
		default:
			edits = append(edits, newDeclaration(u, inputs, texts).edits()...)
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.text, a.text)) })
	var b strings.Builder
	done := 0
	for _, e := range edits {
		b.WriteString(u.Source.Text[done:e.Start] + e.text)
		done = e.End
	}
	return []byte(savedLike(u.Saved, b.String()+u.Source.Text[done:]))
}

// An edit is a text that replaces a span.
type edit struct {
	syntax.Span
	text string
}

// setValue returns the edit that gives a declaration a value.
func setValue(v *syntax.Variable, value string) edit {
	if v.Value != nil {
		return edit{v.Value.Pos(), value}
	}
	end := v.Name.End
	if v.Sizes != nil {
		end = v.Sizes.End
	}
	return edit{syntax.Span{Start: end, End: end}, " = " + value}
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
