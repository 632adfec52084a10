package mathml

import (
	"html"
	"html/template"
	"strings"
)

// Browsers do not break a line inside a math element. So markup is built as flat
// runs of elements, with a mark wherever a line may break, and math starts a new
// element at each mark. Whatever is wrapped in an element loses its marks.
const mayBreak = "\x00"

const (
	thinSpace  = `<mspace width="0.17em"></mspace>`
	wideSpace  = `<mspace width="0.6em"></mspace>`
	uprightD   = `<mi mathvariant="normal">d</mi>`
	mathPrefix = `<math displaystyle="true">`
)

// math returns a run as formulas between which a line may break.
func math(run string) template.HTML {
	run = strings.Trim(run, mayBreak)
	return template.HTML(mathPrefix + strings.ReplaceAll(run, mayBreak, "</math><wbr>"+mathPrefix) + "</math>")
}

func unbroken(run string) string { return strings.ReplaceAll(run, mayBreak, "") }

func wrap(tag string, runs ...string) string {
	return "<" + tag + ">" + unbroken(strings.Join(runs, "")) + "</" + tag + ">"
}

func element(tag, text string) string { return wrap(tag, html.EscapeString(text)) }

// row makes one element of a run, as scripts and fractions need.
func row(run string) string { return wrap("mrow", run) }

// operator names its form, since its place in a flat run does not tell.
func operator(form, text string) string {
	return `<mo form="` + form + `" stretchy="false">` + html.EscapeString(text) + "</mo>"
}

func infix(text string) string { return operator("infix", text) }

// fenced puts a run in brackets, which grow around a fraction. Only a long run
// without one may break.
func fenced(open, inner, close string) string {
	const longRun = 30 // symbols
	switch {
	case strings.Contains(inner, "<mfrac>"):
		return row(element("mo", open) + row(inner) + element("mo", close))
	case strings.Count(inner, "</mi>")+strings.Count(inner, "</mn>")+strings.Count(inner, "</mo>") < longRun:
		inner = unbroken(inner)
	}
	return operator("prefix", open) + inner + operator("postfix", close)
}
