package syntax

import (
	"strings"

	"github.com/polyjump/polyjump/internal/support/glyph"
)

func (p *parser) show() Stmt {
	s := &Show{Span: p.st.span()}
	switch t := p.peek(); {
	case p.st.match(p.pos, tString, tAssign) && strings.TrimSpace(t.text) == "":
		p.fail(t.Span, "the name of this result is empty", "")
	case p.st.match(p.pos, tString, tAssign), p.st.match(p.pos, tName, tAssign) && p.names.isDifferential(t):
		s.Name = nameOf(p.next())
	case p.st.match(p.pos, tName, tAssign):
		s.Name = p.newName("")
	case p.st.afterName(p.pos).kind == tAssign && !t.is("E") && !t.is("P"):
		s.Name = p.newName("")
		s.Indices = p.indices()
	default:
		p.checkBareShow()
		s.Bare = true
	}
	p.accept(tAssign)
	start := p.pos
	s.Value = p.value()
	if written := p.st[start:p.pos]; s.Bare {
		s.Name = &Name{written.span(), p.oneLine(written)}
	}
	s.Loops, s.Options = p.ending()
	return s
}

// oneLine returns tokens as they were written, with a space for each gap.
func (p *parser) oneLine(ts tokens) string {
	var b strings.Builder
	for i, t := range ts {
		if i > 0 && !ts[i-1].touches(t) {
			b.WriteByte(' ')
		}
		b.WriteString(p.src[t.Start:t.End])
	}
	return glyph.Harmless(label(b.String()))
}

// ending parses the loops and the options of a show or a claim, in either order.
func (p *parser) ending() ([]Loop, []Option) {
	loops := p.loops()
	options := p.with()
	if loops == nil {
		loops = p.loops()
	}
	return loops, options
}

func (p *parser) with() []Option {
	if !p.acceptWord("with") {
		return nil
	}
	return p.options()
}

func (p *parser) options() []Option {
	var list []Option
	seen := make(map[string]bool)
	for more := true; more; more = p.accept(tComma) {
		first := p.expect(tName, "a setting, written as key = value")
		o := Option{Key: nameOf(first)}
		p.once(seen, o.Key)
		p.expect(tAssign, "= and a value")
		o.Value = p.value()
		o.Span = p.since(first)
		list = append(list, o)
	}
	return list
}
