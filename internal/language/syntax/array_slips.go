package syntax

import (
	"fmt"
	"strings"

	"github.com/polyjump/polyjump/internal/support/spell"
)

// This file is like slips.go, for the slips in vectors, matrices and loops.

// checkPowerEnd looks at the end of an exponent. A paper's transpose there is that of the
// power, and the grammar's that of the exponent, so neither is assumed.
func (p *parser) checkPowerEnd() {
	for _, t := range []token{p.last(), p.peek()} {
		if t.kind == tPrime {
			p.fail(t.Span, "this ' could transpose the power or its exponent", "write (A^k)' or x^(v')")
		}
	}
	if t := p.peek(); t.kind == tLBracket && p.last().touches(t) {
		p.fail(t.Span, "an index cannot follow an exponent", "write (A^k)[i, j] for an entry of the power, and *(...) for a product")
	}
}

// arrayHint returns the cure if the next token, which does not fit, is the notation of
// some other language for vectors or loops. Otherwise it returns "".
func (p *parser) arrayHint() string {
	t, last, following := p.peek(), p.last(), p.st.at(p.pos+1)
	isStray := func(text string) bool { return t.kind == tStray && t.text == text }
	kind := keyword(p.st.at(0))
	declares := kind == KindParam || kind == KindFactor
	switch {
	case isStray(":") && (last.kind == tComma || last.kind == tLBracket):
		return "a row of A is [A[1, j] for j in 1..d]', and a column [A[i, 1] for i in 1..d]"
	case isStray(".") && last.kind == tDots:
		return "a range has two points, as in 1..d"
	case isStray(".") && following.is("T"):
		return "the transpose of A is A'"
	case isStray(".") && following.kind.isArithmetic():
		return "/ and ^ take vectors entry by entry, and diag(v)*w multiplies them so; for matrices, write a list with for"
	case isStray("@"):
		return "the matrix product is *"
	case t.kind == tComma && p.names.isDifferential(p.st.at(0)) && following.kind == tName && p.st.at(1).kind == tLBracket:
		return fmt.Sprintf("end the equation with for %s in 1..d", p.quote(following.Span))
	case !declares:
	case t.kind == tLBracket && last.kind == tRBracket:
		return "the two sizes of a matrix share their brackets, as in A[d, d]"
	case t.kind == tDots && p.st.at(p.pos-2).kind == tLBracket && !p.insideList():
		return "give the size alone, as in x[d]; indices count from 1"
	case t.kind == tCaret && last.kind.closes():
		return "a range holds for each entry, and takes no power"
	case t.kind == tName && structureOf(last) != Full && !p.names.has(t.text):
		return fmt.Sprintf("one word follows the sizes, as in A[d, d] %s = 1", last.text)
	case t.kind == tName && last.kind == tRBracket && p.afterSum != p.pos:
		if near := spell.Suggest(t.text, structures[Lower:]); near != "" {
			return "did you mean " + near + "?"
		}
		return "the sizes of a matrix may be followed by " + strings.Join(structures[Lower:], ", ")
	}
	return ""
}
