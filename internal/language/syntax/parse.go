package syntax

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// Parse returns the statements of a model file and, in the order of [Tidy],
// what is wrong with them. The file is never nil: a statement with an error
// becomes a [Broken] and does not disturb the others. Warnings leave their
// statements whole.
func Parse(src string) (*File, []Diagnostic) {
	file := new(File)
	p := &parser{src: src}
	ts := p.scan()
	p.names = survey(split(ts, nil))
	for _, st := range split(ts, p.names) {
		file.Stmts = append(file.Stmts, p.statement(st)...)
	}
	return file, Tidy(p.log.list)
}

// ParseExpr parses a text that is one expression, such as a value given on the
// command line. The result is nil if there is an error.
func ParseExpr(src string) (Expr, []Diagnostic) {
	p := &parser{src: src, names: new(names)}
	var x Expr
	if ts := p.scan(); len(p.log.list) == 0 {
		p.attempt(ts, func() { x = p.sum() })
	}
	if p.log.errors > 0 {
		x = nil
	}
	return x, Tidy(p.log.list)
}

// A log collects one more error, and one more warning, than anyone will be shown.
type log struct {
	list             []Diagnostic
	errors, warnings int
}

func (l *log) add(d Diagnostic) {
	count := &l.errors
	if d.Severity != Error {
		count = &l.warnings
	}
	*count++
	if *count <= maxDiagnostics+1 {
		l.list = append(l.list, d)
	}
}

// A parser reads one statement at a time by recursive descent.
type parser struct {
	src       string
	names     *names
	log       log
	largeBits float64 // spent of largeBudget

	st       tokens // the statement
	pos      int    // the index of the next token
	depth    int    // of nesting
	afterSum int    // the index of the token that ended the latest sum
}

func (p *parser) scan() tokens {
	if len(p.src) > limit.ModelBytes {
		p.log.add(Diagnostic{Span: Span{}, Message: fmt.Sprintf("the text is longer than the limit of %d MiB", limit.ModelBytes>>20)})
		return nil
	}
	return scan(p.src, &p.log)
}

// abandon is the panic that carries the parser from an error out to attempt.
type abandon struct{}

// attempt runs parse on a statement, and reports whether it read all of it without error.
func (p *parser) attempt(st tokens, parse func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandon{}) {
			panic(r)
		}
	}()
	p.st = st
	p.pos = 0
	p.depth = 0
	p.afterSum = -1
	parse()
	if p.peek().kind != tEnd {
		p.unexpected("the end of the statement")
	}
	return true
}

// fail reports an error and abandons the statement.
func (p *parser) fail(at Span, message, hint string) {
	p.log.add(Diagnostic{Span: at, Message: message, Hint: hint})
	panic(abandon{})
}

// giveUpIfFlooded abandons the statement if its error would never be shown,
// which spares the search for a hint.
func (p *parser) giveUpIfFlooded() {
	if p.log.errors > maxDiagnostics {
		panic(abandon{})
	}
}

func (p *parser) peek() token { return p.st.at(p.pos) }
func (p *parser) last() token { return p.st.at(p.pos - 1) }

func (p *parser) next() token {
	p.pos++
	return p.last()
}

// since returns the span from the start of first to the end of the last token read.
func (p *parser) since(first token) Span { return first.To(p.last().Span) }

// accept reads the next token if it is of the given kind.
func (p *parser) accept(kind tokenKind) bool {
	ok := p.peek().kind == kind
	if ok {
		p.pos++
	}
	return ok
}

// acceptWord reads the next token if it is the given word.
func (p *parser) acceptWord(word string) bool { return p.peek().is(word) && p.accept(tName) }

// expect reads a token of the given kind, which want describes to the user.
func (p *parser) expect(kind tokenKind, want string) token {
	if p.peek().kind != kind {
		p.unexpected(want)
	}
	return p.next()
}

// close reads the partner of an opening bracket.
func (p *parser) close(open token) {
	kind, text := open.kind.closer()
	if t := p.peek(); t.kind != kind && t.kind.closes() {
		p.unclosed(open, fmt.Sprintf("it needs a %s before the %s", text, t.text))
	}
	p.expect(kind, text)
}

// enter goes one level deeper at t; leave comes back.
func (p *parser) enter(t token) {
	p.depth++
	if p.depth > limit.Nesting {
		p.fail(t.Span, fmt.Sprintf("this is nested deeper than the limit of %d", limit.Nesting), "give the inner parts names with let")
	}
}

func (p *parser) leave() { p.depth-- }
