package dag

import (
	"strconv"
	"strings"
)

// printedBytes is the length at which a text is cut. A graph shares its parts, so
// its whole text can be exponentially longer than the graph is large.
const printedBytes = 2000

// Text returns n in the model language, as it was built and with parameters by name.
// It leaves out checks, and ends in "..." after about 2000 bytes.
//
// The text of each node that is visited has at least a byte, and no node is visited
// past the limit, so the time is bounded whatever the graph shares.
func Text(n *Node) string {
	var p printer
	p.print(n, sum)
	if p.cut {
		return strings.ToValidUTF8(p.text.String(), "") + "..."
	}
	return p.text.String()
}

// Printed gives a macro that has just been made its form in [Text], in which $0 to $9
// stand for its arguments. They get no brackets. Neither does the whole, unless it
// starts with an argument; so "E[$0]" and "$0/sqrt($1)" are forms.
func (n *Node) Printed(form string) *Node {
	if n.Op == OpMacro {
		n.Name = form
	}
	return n
}

// A precedence says how tightly a text binds. It needs brackets in a place that
// asks for a higher one.
type precedence int

const (
	sum precedence = iota
	product
	power
	atom
)

type printer struct {
	text strings.Builder
	cut  bool
}

func (p *printer) write(s string) {
	if room := printedBytes - p.text.Len(); len(s) > room {
		s = s[:room]
		p.cut = true
	}
	p.text.WriteString(s)
}

// print writes n in a place that asks for a precedence.
func (p *printer) print(n *Node, place precedence) {
	if p.cut {
		return
	}
	n = bare(n)
	if precedenceOf(n) < place {
		p.write("(")
		defer p.write(")")
	}
	switch n.Op {
	case OpConst:
		p.write(rationalText(n.Rat))
	case OpPi, OpInf:
		p.write(n.Op.String())
	case OpParam, OpInput, OpVar, OpPath:
		p.write(n.Name)
	case OpInvalid:
		p.write("invalid(" + strconv.Quote(n.Err.Error()) + ")")
	case OpState:
		p.call(n.Name, n.Args...)
	case OpMacro:
		p.macro(n)
	case OpAdd:
		p.sum(n.Args)
	case OpMul:
		p.product(n)
	case OpPowInt:
		if n.K < 0 {
			p.write("1/")
			p.print(PowInt(n.Args[0], -n.K), power)
			return
		}
		p.power(n.Args[0], Int(n.K))
	case OpPow:
		p.power(n.Args[0], n.Args[1])
	case OpPolygamma, OpExprel:
		p.call(n.Op.String(), Int(n.K), n.Args[0])
	case OpStep:
		p.comparison(n.Args[0], n.K == 1)
	default:
		// A function of the language has the name of its operation. The rest, known
		// or not, have no notation, and show as what they are.
		p.call(n.Op.String(), n.Args...)
	}
}

// bare returns n without its checks and promises.
func bare(n *Node) *Node {
	for n.Op == OpAfter || n.Op == OpPositive {
		n = n.Args[0]
	}
	return n
}

func precedenceOf(n *Node) precedence {
	_, _, isMinimum := minimum(n)
	switch {
	case isMinimum:
		return atom
	case n.Op == OpAdd, negated(n) != nil:
		return sum
	case n.Op == OpMul, n.Op == OpPowInt && n.K < 0, n.Op == OpMacro && strings.HasPrefix(n.Name, "$"):
		return product
	case n.Op == OpConst && strings.Contains(rationalText(n.Rat), "/"):
		return product
	case n.Op == OpPowInt, n.Op == OpPow:
		return power
	}
	return atom
}

func (p *printer) call(name string, args ...*Node) {
	p.write(name + "(")
	for i, a := range args {
		if i > 0 {
			p.write(", ")
		}
		p.print(a, sum)
	}
	p.write(")")
}

func (p *printer) macro(n *Node) {
	if n.IsPiecewise() {
		p.piecewise(n)
		return
	}
	if n.Name == "" {
		p.call("deferred", n.Args...)
		return
	}
	for form := n.Name; form != ""; form = form[1:] {
		if len(form) > 1 && form[0] == '$' && int(form[1]-'0') < min(len(n.Args), 10) {
			form = form[1:]
			p.print(n.Args[form[0]-'0'], sum)
		} else {
			p.write(form[:1])
		}
	}
}
