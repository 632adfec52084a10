package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// plain returns the ASCII character that a typographic one stands for, or r itself.
func plain(r rune) rune {
	switch r {
	case '\n', '\r', '\u0085', '\u2028', '\u2029':
		return '\n'
	case '−', '–', '—', '‐', '‑', '‒', '﹣':
		return '-'
	case '·', '⋅', '∙', '×', '∗', '⨯', invisibleTimes:
		return '*'
	case '÷', '∕', '⁄':
		return '/'
	case '∼', '˜':
		return '~'
	case '∣':
		return '|'
	case '“', '”', '„', '«', '»':
		return '"'
	case '‘', '’', '′':
		return '\''
	}
	switch {
	case unicode.IsSpace(r):
		return ' '
	case '！' <= r && r <= '～': // the full-width forms of East Asian keyboards
		return r - '！' + '!'
	}
	return r
}

const invisibleTimes = '\u2062'

// invisible reports whether r takes no room and means nothing, like a
// zero-width space, a soft hyphen or a byte-order mark.
func invisible(r rune) bool {
	return r >= utf8.RuneSelf && r != invisibleTimes && unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

// lowered returns the character that r is the superscript of, or 0.
func lowered(r rune) rune {
	switch {
	case r == '¹':
		return '1'
	case r == '²', r == '³':
		return r - '²' + '2'
	case r == '⁰', '⁴' <= r && r <= '⁹':
		return r - '⁰' + '0'
	case r == '⁻':
		return '-'
	}
	return 0
}

// Canonical returns the one spelling that the parser gives to all the ways of
// encoding a name: composed (NFC), without invisible characters, with the micro
// sign as μ, π as pi, and the ligatures and mathematical italics of typeset
// text as ordinary letters. Variants such as ϑ and θ stay different names.
func Canonical(name string) string {
	if strings.IndexFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) < 0 {
		return name
	}
	var b strings.Builder
	for _, r := range name {
		switch {
		case invisible(r):
		case r == 'µ', r == 'ℎ', 'ﬀ' <= r && r <= 'ﬆ', '𝐀' <= r && r <= '𝟿':
			b.WriteString(ordinary(r))
		default:
			b.WriteRune(plain(r))
		}
	}
	name = norm.NFC.String(b.String())
	if name == "π" {
		return "pi"
	}
	return name
}

// ordinary returns the letters that a styled character shows.
func ordinary(r rune) string {
	// Each of the five styled Greek alphabets ends in six variant letters,
	// which NFKC would merge with ε, θ, κ, φ, ρ and π.
	const firstGreek, lastGreek, size, variants = '𝚨', '𝟉', 58, "ϵϑϰϕϱϖ"
	if i := int(r-firstGreek)%size - (size - 6); firstGreek <= r && r <= lastGreek && i >= 0 {
		return string([]rune(variants)[i])
	}
	return norm.NFKC.String(string(r))
}

// label returns the content of a string as it looks: composed, with every kind
// of space as a space, and without invisible characters.
func label(content string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case invisible(r):
			return -1
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, content))
}
