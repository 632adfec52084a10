package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const endOfText = -1

// A scanner cuts a text into tokens. It sees only the plain forms of the
// visible characters. What it cannot read it passes on as a token, for the
// parser to report; only comments in another language's style end here.
type scanner struct {
	src        string
	pos        int
	startsLine bool // no token has been met on this line
	tokens     tokens
	log        *log
}

func scan(src string, log *log) tokens {
	s := scanner{src: src, startsLine: true, log: log}
	for s.pos < len(src) {
		s.step()
	}
	return s.tokens
}

// read returns the first visible character from offset i on, and its end.
func (s *scanner) read(i int) (r rune, end int) {
	for i < len(s.src) {
		r, size := utf8.DecodeRuneInString(s.src[i:])
		i += size
		if !invisible(r) {
			return plain(r), i
		}
	}
	return endOfText, i
}

// skip returns the end of the run of characters from offset i on that satisfy ok.
func (s *scanner) skip(i int, ok func(rune) bool) int {
	for {
		r, end := s.read(i)
		if r == endOfText || !ok(r) {
			return i
		}
		i = end
	}
}

// spelt returns the end of word if it stands at the current position, and otherwise 0.
func (s *scanner) spelt(word string) int {
	i := s.pos
	for _, want := range word {
		var r rune
		r, i = s.read(i)
		if r != want {
			return 0
		}
	}
	return i
}

func (s *scanner) emit(kind tokenKind, end int, text string) {
	if len(s.tokens) == cap(s.tokens) {
		s.tokens = slices.Grow(s.tokens, len(s.tokens)) // append would copy a long list many times
	}
	s.tokens = append(s.tokens, token{Span{s.pos, end}, text, kind, s.startsLine})
	s.pos = end
	s.startsLine = false
}

func (s *scanner) skipLine() { s.pos = s.skip(s.pos, func(r rune) bool { return r != '\n' }) }

// step reads one token, comment or blank.
func (s *scanner) step() {
	raw, size := utf8.DecodeRuneInString(s.src[s.pos:])
	if invisible(raw) {
		s.pos += size
		return
	}
	r := plain(raw)
	end := s.pos + size
	following, _ := s.read(end)
	switch {
	case r == '\n':
		s.pos = end
		s.startsLine = true
	case r == ' ':
		s.pos = end
	case r == '#':
		s.skipLine()
	case r == '/' && (following == '/' || following == '*'), r == '%' && !s.isPercent(end):
		s.foreignComment(r, following)
	case startsName(r):
		end = s.skip(end, continuesName)
		s.emit(tName, end, Canonical(s.src[s.pos:end]))
	case isDigit(r), r == '.' && isDigit(following):
		s.number()
	case lowered(r) != 0:
		end = s.skip(end, func(r rune) bool { return isDigit(lowered(r)) })
		s.emit(tRaised, end, s.ascii(end, lowered))
	case r == '"', r == '\'' && !s.afterOperand():
		s.quoted(r, end)
	default:
		for _, sym := range symbols {
			if end := s.spelt(sym.spelling); end > 0 {
				s.emit(sym.kind, end, sym.text)
				return
			}
		}
		s.emit(tStray, end, string(r))
	}
}

// ascii returns the visible characters up to end, each passed through convert.
func (s *scanner) ascii(end int, convert func(rune) rune) string {
	return strings.Map(func(r rune) rune {
		if invisible(r) {
			return -1
		}
		return convert(r)
	}, s.src[s.pos:end])
}

func (s *scanner) number() {
	end := s.skip(s.pos, isDigit)
	if r, next := s.read(end); r == '.' {
		if following, _ := s.read(next); following != '.' { // as it is in 1..d
			end = s.skip(next, isDigit)
		}
	}
	if r, digits := s.read(end); r == 'e' || r == 'E' {
		if r, next := s.read(digits); r == '+' || r == '-' {
			digits = next
		}
		if last := s.skip(digits, isDigit); last > digits {
			end = last
		}
	}
	s.emit(tNumber, end, s.ascii(end, plain))
}

func (s *scanner) quoted(quote rune, start int) {
	stop := s.skip(start, func(r rune) bool { return r != quote && r != '\n' })
	if r, end := s.read(stop); r == quote {
		s.emit(tString, end, label(s.src[start:stop]))
		return
	}
	s.emit(tUnquoted, stop, string(quote))
}

// afterOperand reports whether an operand ends right here, as before a prime.
func (s *scanner) afterOperand() bool {
	last := s.tokens.at(len(s.tokens) - 1)
	return last.End == s.pos && (last.kind == tName || last.kind == tNumber || last.kind == tRaised || last.kind == tPrime || last.kind.closes())
}

// isPercent tells "5%" from "5 % a comment"; end is the end of the sign.
func (s *scanner) isPercent(end int) bool {
	last := s.tokens.at(len(s.tokens) - 1)
	if s.startsLine || last.kind != tNumber {
		return false
	}
	r, _ := s.read(s.skip(end, func(r rune) bool { return r == ' ' }))
	return last.End == s.pos || !startsName(r) && r != '%'
}

// foreignComment reports and skips a comment that starts with //, /* or %.
func (s *scanner) foreignComment(first, second rune) {
	opener := string(first)
	if first == '/' {
		opener += string(second)
	}
	at := Span{s.pos, s.spelt(opener)}
	s.log.add(Diagnostic{Span: at, Message: opener + " does not start a comment", Hint: "comments start with # and end with the line"})
	if opener != "/*" {
		s.skipLine()
	} else if length := strings.Index(s.src[at.End:], "*/"); length >= 0 {
		s.pos = at.End + length + len("*/")
	} else {
		s.pos = len(s.src)
	}
}
