package syntax

type tokenKind uint8

const (
	tEnd       tokenKind = iota // of the statement
	tStray                      // a character that is not in the language
	tUnquoted                   // a string without its closing quote
	tName                       // keywords and differentials too
	tNumber                     // text is in ASCII
	tString                     // text is the content
	tRaised                     // a superscript integer; text is in ASCII
	tPrime                      // ' after an operand
	tRParen                     // )
	tRBracket                   // ]
	tRBrace                     // }
	tLParen                     // (
	tLBracket                   // [
	tLBrace                     // {
	tSemicolon                  // ;
	tComma                      // , and from here on, all that need something after them
	tPlus                       // +
	tMinus                      // -
	tStar                       // *
	tSlash                      // /
	tCaret                      // ^ or **
	tAssign                     // =
	tTilde                      // ~
	tBar                        // |
	tDots                       // ..
	tEqual                      // == and from here on, the relations in their order
	tNotEqual                   // !=
	tLess                       // <
	tLessEq                     // <=
	tGreater                    // >
	tGreaterEq                  // >=
)

func (k tokenKind) opens() bool        { return tLParen <= k && k <= tLBrace }
func (k tokenKind) closes() bool       { return tRParen <= k && k <= tRBrace }
func (k tokenKind) isOperator() bool   { return k >= tComma }
func (k tokenKind) isArithmetic() bool { return tPlus <= k && k <= tCaret }
func (k tokenKind) isRelation() bool   { return k >= tEqual }

// closer returns the partner of an opening bracket, and how it is written.
func (k tokenKind) closer() (tokenKind, string) {
	return k - tLParen + tRParen, ")]}"[k-tLParen:][:1]
}

// nesting returns the number of brackets that are open after k, if depth are before it.
func (k tokenKind) nesting(depth int) int {
	switch {
	case k.opens():
		return depth + 1
	case k.closes():
		return max(depth-1, 0)
	}
	return depth
}

type token struct {
	Span
	text       string // the plain form
	kind       tokenKind
	startsLine bool
}

// is reports whether t is the given name or keyword.
func (t token) is(word string) bool { return t.kind == tName && t.text == word }

// touches reports whether nothing lies between t and the token after it.
func (t token) touches(next token) bool { return t.End == next.Start }

// tokens is a statement or a whole text.
type tokens []token

// at returns token i. Outside the list it returns tEnd, placed after the last token.
func (ts tokens) at(i int) token {
	switch {
	case len(ts) == 0:
		return token{}
	case i < 0 || i >= len(ts):
		end := ts[len(ts)-1].End
		return token{Span: Span{end, end}}
	}
	return ts[i]
}

// match reports whether the tokens from i on are of the given kinds.
func (ts tokens) match(i int, kinds ...tokenKind) bool {
	for j, k := range kinds {
		if ts.at(i+j).kind != k {
			return false
		}
	}
	return true
}

// past returns the index after the group in brackets that opens at i. If none opens
// there, or it does not close on its line, that is i.
func (ts tokens) past(i int) int {
	depth := 0
	for j := i; j < len(ts) && !ts[j].startsLine && ts[i].kind.opens(); j++ {
		depth = ts[j].kind.nesting(depth)
		if depth == 0 {
			return j + 1
		}
	}
	return i
}

// afterName returns the token after the name at i and its square brackets, if it has any.
func (ts tokens) afterName(i int) token {
	switch {
	case ts.at(i).kind != tName:
		return token{}
	case ts.at(i+1).kind == tLBracket:
		return ts.at(ts.past(i + 1))
	}
	return ts.at(i + 1)
}

func (ts tokens) span() Span { return ts.at(0).To(ts.at(len(ts) - 1).Span) }

type symbol struct {
	spelling string
	kind     tokenKind
	text     string
}

// symbols lists the tokens of fixed spelling, each before those it starts with.
var symbols = [...]symbol{
	{"(", tLParen, "("}, {")", tRParen, ")"}, {",", tComma, ","}, {"+", tPlus, "+"}, {"-", tMinus, "-"},
	{"**", tCaret, "^"}, {"*", tStar, "*"}, {"/", tSlash, "/"}, {"^", tCaret, "^"},
	{"[", tLBracket, "["}, {"]", tRBracket, "]"}, {"{", tLBrace, "{"}, {"}", tRBrace, "}"},
	{"==", tEqual, "=="}, {"=", tAssign, "="}, {"!=", tNotEqual, "!="}, {"≠", tNotEqual, "!="},
	{"<=", tLessEq, "<="}, {"≤", tLessEq, "<="}, {"⩽", tLessEq, "<="}, {"<", tLess, "<"},
	{">=", tGreaterEq, ">="}, {"≥", tGreaterEq, ">="}, {"⩾", tGreaterEq, ">="}, {">", tGreater, ">"},
	{"~", tTilde, "~"}, {"|", tBar, "|"}, {";", tSemicolon, ";"}, {"..", tDots, ".."}, {"'", tPrime, "'"},
	{"∞", tName, "inf"}, {"∈", tName, "in"},
}
