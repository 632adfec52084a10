package fitting

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/indexed"
)

// A declaration is a vector or a matrix of which some entries have been assigned.
type declaration struct {
	*syntax.Variable
	source    syntax.Source
	structure syntax.Structure
	lengths   []int
	entries   map[string]compile.Input // by name
	texts     map[string]string        // the values of entries as they were assigned, by name
	added     []string                 // new parameters, for the entries that have no value
}

func newDeclaration(u *compile.Unit, inputs []compile.Input, texts map[string]string) *declaration {
	d := &declaration{Variable: inputs[0].Written, source: u.Source, entries: map[string]compile.Input{}, texts: texts}
	if d.Sizes != nil {
		d.structure = d.Sizes.Structure
	}
	_, d.lengths, _ = indexed.Split(inputs[len(inputs)-1].Name)
	for _, in := range inputs {
		d.entries[in.Name] = in
	}
	return d
}

// edits replaces the assigned entries where each is written out, and otherwise the whole value.
func (d *declaration) edits() []edit {
	if edits, ok := d.inPlace(d.Value, nil); ok {
		return edits
	}
	whole := setValue(d.Variable, d.list(nil))
	if d.added == nil {
		return []edit{whole}
	}
	end := len(d.source.Text)
	return []edit{whole, {syntax.Span{Start: end, End: end}, "\nparam " + strings.Join(d.added, ", ") + "\n"}}
}

// input returns the entry with the given indices, if it exists.
func (d *declaration) input(indices []int) (compile.Input, bool) {
	if d.structure == syntax.Symmetric {
		indices = slices.Sorted(slices.Values(indices))
	}
	in, ok := d.entries[indexed.Name(d.Name.Text, indices...)]
	return in, ok
}

// inPlace returns the edits within x, the part of the value whose indices start as given.
func (d *declaration) inPlace(x syntax.Expr, indices []int) (edits []edit, ok bool) {
	if _, isLoop := x.(*syntax.Comprehension); isLoop {
		return nil, false
	}
	if len(indices) == len(d.lengths) {
		if in, ok := d.input(indices); ok && in.Assigned {
			edits = []edit{{x.Pos(), d.text(indices)}}
		}
		return edits, true
	}
	list, ok := x.(*syntax.List)
	if !ok || len(list.Items) != d.lengths[len(indices)] {
		return nil, false
	}
	for i, item := range list.Items {
		more, ok := d.inPlace(item, append(slices.Clip(indices), i+1))
		if !ok {
			return nil, false
		}
		edits = append(edits, more...)
	}
	return edits, true
}

// list writes out the part of the value whose indices start as given.
func (d *declaration) list(indices []int) string {
	items := make([]string, d.lengths[len(indices)])
	for i := range items {
		switch own := append(slices.Clip(indices), i+1); {
		case d.structure == syntax.Diagonal:
			items[i] = d.text([]int{i + 1, i + 1})
		case len(own) == len(d.lengths):
			items[i] = d.text(own)
		default:
			items[i] = d.list(own)
		}
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// text returns the value of an entry. One that follows other parameters goes on doing so.
func (d *declaration) text(indices []int) string {
	in, ok := d.input(indices)
	switch {
	case !ok:
		return "0"
	case d.texts[in.Name] != "":
	case in.Input.Value != nil:
		d.texts[in.Name] = dag.Text(in.Input.Value)
		if strings.HasSuffix(d.texts[in.Name], "...") && !in.Assigned { // it is too long to print
			d.texts[in.Name] = indexed.Name("("+d.source.Slice(d.Value.Pos())+")", indices...)
		}
	default:
		// A list has no gaps, so a new parameter without a value stands in.
		name := fmt.Sprint(d.Name.Text, "_", strings.ReplaceAll(indexed.Subscript(indices), ",", "_"))
		for strings.Contains(d.source.Text, name) {
			name += "_"
		}
		d.added = append(d.added, name)
		d.texts[in.Name] = name
	}
	return d.texts[in.Name]
}
