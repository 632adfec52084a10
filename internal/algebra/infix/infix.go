package infix

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyjump/polyjump/internal/support/indexed"
)

const (
	maxDepth  = 200
	maxDigits = 301_029 // a million bits
)

// An Op is the kind of a node.
type Op int

// The kinds of nodes. Sums and products are flat, so that the depth of a tree is
// that of its brackets.
const (
	Number  Op = iota // Value
	Name              // Text; "E[...]" is one name, and so is "kappa[2,1]"
	Call              // Text(Args...)
	Sum               // of Args
	Product           // of Args
	Neg               // -Args[0]
	Inverse           // 1/Args[0]
	Power             // Args[0]^Args[1]
)

// A Node is a part of a formula.
type Node struct {
	Op     Op
	Text   string
	Value  *big.Rat
	Args   []*Node
	Source string // of a call, as written
	column int
}

// Errorf returns an error that names the column of n.
func (n *Node) Errorf(format string, args ...any) error {
	return fmt.Errorf("column %d: %w", n.column, fmt.Errorf(format, args...))
}

// Parse returns the tree of a formula.
func Parse(text string) (*Node, error) {
	p := parser{rest: text, column: 1}
	n := p.sum()
	p.skipSpace()
	if p.rest != "" {
		p.expected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return n, nil
}

// A parser descends recursively. At its first error it drops the rest of the
// text, which ends every loop.
type parser struct {
	rest   string
	column int
	depth  int
	err    error
}

func (p *parser) fail(message string) {
	if p.err == nil {
		p.err = fmt.Errorf("column %d: %s", p.column, message)
		p.rest = ""
	}
}

func (p *parser) expected(what string) {
	if r, size := utf8.DecodeRuneInString(p.rest); size > 0 {
		p.fail(fmt.Sprintf("expected %s, found %q", what, r))
	}
	p.fail("expected " + what + ", found the end")
}

func (p *parser) take(bytes int) string {
	s := p.rest[:bytes]
	p.rest, p.column = p.rest[bytes:], p.column+utf8.RuneCountInString(s)
	return s
}

func (p *parser) takeWhile(ok func(rune) bool) string {
	return p.take(len(p.rest) - len(strings.TrimLeftFunc(p.rest, ok)))
}

func (p *parser) skipSpace() { p.takeWhile(unicode.IsSpace) }

func (p *parser) accept(token string) bool {
	p.skipSpace()
	if !strings.HasPrefix(p.rest, token) {
		return false
	}
	p.take(len(token))
	return true
}

func (p *parser) require(token string) {
	if !p.accept(token) {
		p.expected("'" + token + "'")
	}
}

func join(op Op, args ...*Node) *Node { return &Node{Op: op, Args: args, column: args[0].column} }

// chain parses operands between two operators, of which the second applies
// the inverse operation.
func (p *parser) chain(operand func() *Node, op Op, plain string, inverse Op, inverted string) *Node {
	args := []*Node{operand()}
	for {
		switch {
		case p.accept(plain):
			args = append(args, operand())
		case p.accept(inverted):
			args = append(args, join(inverse, operand()))
		case len(args) == 1:
			return args[0]
		default:
			return join(op, args...)
		}
	}
}

func (p *parser) sum() *Node     { return p.chain(p.product, Sum, "+", Neg, "-") }
func (p *parser) product() *Node { return p.chain(p.unary, Product, "*", Inverse, "/") }

func (p *parser) unary() *Node {
	defer func() { p.depth-- }()
	p.depth++
	if p.depth > maxDepth {
		p.fail(fmt.Sprintf("nesting exceeds the limit of %d", maxDepth))
	}
	switch {
	case p.accept("-"):
		return join(Neg, p.unary())
	case p.accept("+"):
		return p.unary()
	}
	base := p.operand()
	if p.accept("^") || p.accept("**") {
		return join(Power, base, p.unary())
	}
	return base
}

func (p *parser) operand() *Node {
	if p.accept("(") {
		defer p.require(")")
		return p.sum()
	}
	n := &Node{column: p.column}
	switch r, _ := utf8.DecodeRuneInString(p.rest); {
	case isDigit(r) || r == '.':
		n.Value = p.number()
	case unicode.IsLetter(r) || r == '_':
		p.name(n)
	default:
		p.expected("a number, a name or '('")
	}
	return n
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (p *parser) number() *big.Rat {
	digits, fraction, exponent := p.takeWhile(isDigit), "", "0"
	if strings.HasPrefix(p.rest, ".") {
		p.take(1)
		fraction = p.takeWhile(isDigit)
	}
	if strings.IndexAny(p.rest[:min(1, len(p.rest))], "eE") == 0 {
		p.take(1)
		exponent = p.takeWhile(func(r rune) bool { return r == '+' || r == '-' }) + p.takeWhile(isDigit)
	}
	e, err := strconv.ParseInt(exponent, 10, 32)
	if int64(len(digits)+len(fraction))+max(e, -e) > maxDigits {
		p.fail("the number exceeds the limit of a million bits")
		return nil
	}
	value, ok := new(big.Rat).SetString(digits + "." + fraction + "e" + exponent)
	if err != nil || !ok {
		p.fail("malformed number")
	}
	return value
}

func (p *parser) name(n *Node) {
	start := p.rest
	n.Op = Name
	n.Text = p.takeWhile(func(r rune) bool {
		return r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
	})
	if strings.HasPrefix(p.rest, "[") {
		base, indices, isEntry := indexed.Split(n.Text + p.brackets())
		n.Text = indexed.Name(base, indices...)
		if !isEntry {
			return
		}
	}
	if p.accept("(") {
		n.Op, n.Args = Call, []*Node{p.sum()}
		for p.accept(",") {
			n.Args = append(n.Args, p.sum())
		}
		p.require(")")
		n.Source = start[:len(start)-len(p.rest)]
	}
}

// brackets takes the text up to the matching square bracket.
func (p *parser) brackets() string {
	open := 0
	for i, r := range p.rest {
		switch r {
		case '[':
			open++
		case ']':
			open--
			if open == 0 {
				return p.take(i + 1)
			}
		}
	}
	p.fail("unclosed '['")
	return ""
}
