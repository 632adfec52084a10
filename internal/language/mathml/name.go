package mathml

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

// greek lists the letters that names may spell out.
const greek = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π " +
	"rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Sigma Σ Phi Φ Psi Ψ Omega Ω"

// name typesets an identifier.
func name(text string) string {
	base, below := nameParts(text)
	if below == "" {
		return base
	}
	return wrap("msub", base, below)
}

// nameParts returns the base of an identifier, and its subscript or "". A letter
// or a Greek name that goes on with a digit, a capital or an underscore takes the
// rest as a subscript: kappa1D is κ with 1D.
func nameParts(text string) (base, below string) {
	const longest, ends = 32, 12 // a longer name loses its middle
	if runes := []rune(text); len(runes) > longest {
		return element("mi", string(runes[:ends])+"…"+string(runes[len(runes)-ends:])), ""
	}
	if text == "inf" {
		return element("mi", "∞"), ""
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
		return element("mi", text), ""
	case rest == "":
		return element("mi", letter), ""
	}
	rest = strings.TrimPrefix(rest, "_")
	if first, _ := utf8.DecodeRuneInString(rest); unicode.IsLower(first) {
		return element("mi", letter), element("mi", rest)
	}
	return element("mi", letter), `<mi mathvariant="normal">` + html.EscapeString(rest) + "</mi>"
}

func subscript(rest string) bool {
	r, _ := utf8.DecodeRuneInString(rest)
	return rest == "" || r == '_' || unicode.IsDigit(r) || unicode.IsUpper(r)
}
