package mathml

import (
	"html"
	"html/template"
	"strings"
)

// Prose typesets the formulas in a sentence, and escapes the rest. A formula is
// words joined by operators that stand apart, as in "kappa*theta >= 0", or one word
// with an operator inside. What does not parse stays text.
func Prose(sentence string) template.HTML {
	var out []string
	for words := strings.Fields(sentence); len(words) > 0; {
		n := 1
		for n+1 < len(words) && (words[n] == "+" || words[n] == "-" || relation(words[n]) != "") {
			n += 2
		}
		before, inner, after := punctuation(strings.Join(words[:n], " "))
		set := html.EscapeString(inner)
		if run, ok := statement(inner); ok && (n > 1 || strings.ContainsAny(inner, "*^") || strings.HasPrefix(inner, "G_")) {
			set = string(math(run))
		}
		out = append(out, html.EscapeString(before)+set+html.EscapeString(after))
		words = words[n:]
	}
	return template.HTML(strings.Join(out, " "))
}

// relation returns the sign of a word that is a relation, or else "".
func relation(word string) string {
	return map[string]string{"=": "=", "==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}[word]
}

// punctuation splits off the stops and the unmatched brackets around a formula.
func punctuation(text string) (before, inner, after string) {
	inner = strings.TrimRight(text, ".,;:")
	for strings.HasSuffix(inner, ")") && strings.Count(inner, ")") > strings.Count(inner, "(") {
		inner = inner[:len(inner)-1]
	}
	after = text[len(inner):]
	if strings.HasPrefix(inner, "(") && strings.Count(inner, "(") > strings.Count(inner, ")") {
		before, inner = "(", inner[1:]
	}
	return before, inner, after
}

// statement typesets formulas with relations between them.
func statement(text string) (run string, ok bool) {
	words := strings.Fields(text)
	from := 0
	for i := range len(words) + 1 {
		if i < len(words) && relation(words[i]) == "" {
			continue
		}
		side, ok := formula(strings.Join(words[from:i], " "))
		if !ok {
			return "", false
		}
		run += side
		from = i + 1
		if i < len(words) {
			run += infix(relation(words[i]))
		}
	}
	return run, true
}
