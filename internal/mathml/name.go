package mathml

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

// greek lists the letters that names may spell out; longer names come first where
// one begins another.
const greek = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π " +
	"rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Sigma Σ Phi Φ Psi Ψ Omega Ω"

// name typesets an identifier. A letter or a Greek name that goes on with a digit,
// a capital or an underscore takes the rest as a subscript: kappa1D is κ with 1D.
func name(text string) string {
	if text == "inf" {
		return element("mi", "∞")
	}
	_, size := utf8.DecodeRuneInString(text)
	letter, rest := text[:size], text[size:]
	words := strings.Fields(greek)
	for i := 0; i < len(words); i += 2 {
		if tail, ok := strings.CutPrefix(text, words[i]); ok && subscript(tail) {
			letter, rest = words[i+1], tail
		}
	}
	switch {
	case !subscript(rest) || rest == "_":
		return element("mi", text)
	case rest == "":
		return element("mi", letter)
	}
	rest = strings.TrimPrefix(rest, "_")
	below := element("mi", rest)
	if unicode.IsDigit(rune(rest[0])) {
		below = element("mn", rest)
	}
	return wrap("msub", element("mi", letter), below)
}

func subscript(rest string) bool {
	r, _ := utf8.DecodeRuneInString(rest)
	return rest == "" || r == '_' || unicode.IsDigit(r) || unicode.IsUpper(r)
}

func element(tag, text string) string { return wrap(tag, html.EscapeString(text)) }

func wrap(tag string, parts ...string) string {
	return "<" + tag + ">" + strings.Join(parts, "") + "</" + tag + ">"
}

func row(parts ...string) string { return wrap("mrow", parts...) }

func operator(text string) string { return element("mo", text) }

func fenced(open, inner, close string) string {
	tight := func(fence string) string { return `<mo stretchy="false">` + fence + "</mo>" }
	if strings.Contains(inner, "<mfrac>") {
		tight = operator
	}
	return row(tight(open), inner, tight(close))
}

const (
	thinSpace  = `<mspace width="0.17em"></mspace>`
	wideSpace  = `<mspace width="0.6em"></mspace>`
	uprightD   = `<mi mathvariant="normal">d</mi>`
	mathPrefix = `<math displaystyle="true">`
)
