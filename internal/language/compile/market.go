package compile

import (
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/pricing"
)

// marketSpec translates discount, dividends, bubble and bootstrap.
func (t *translator) marketSpec() (spec pricing.Spec) {
	seen := map[string]syntax.Span{}
	once := func(keyword string, at syntax.Span) {
		if first, twice := seen[keyword]; twice {
			t.errorf(at, "", "%s is given twice, first on line %d", keyword, t.line(first))
		}
		seen[keyword] = at
	}
	flow := func(keyword string, at syntax.Span, x syntax.Expr) expr.Expr {
		once(keyword, at)
		return bridge.Expr(t.label(t.node(x, &env{}), x.Pos()))
	}
	for _, stmt := range t.File.Stmts {
		switch s := stmt.(type) {
		case *syntax.Discount:
			spec.Discount = flow("discount", s.Span, s.Value)
		case *syntax.Dividends:
			spec.Dividends = flow("dividends", s.Span, s.Value)
		case *syntax.Bubble:
			spec.Bubble = flow("bubble", s.Span, s.Value)
		case *syntax.Bootstrap:
			once("bootstrap", s.Span)
			spec.Bootstrap = t.bootstrap(s)
		}
	}
	return spec
}

func (t *translator) bootstrap(s *syntax.Bootstrap) *pricing.Bootstrap {
	const usage = "write bootstrap futures = [...], weights = [...], and optionally floor = 0"
	b := &pricing.Bootstrap{}
	for _, o := range s.Options {
		switch o.Key.Text {
		case "futures":
			b.Futures = t.list(o.Value, "futures")
		case "weights":
			b.Weights = t.list(o.Value, "weights")
		case "floor":
			b.Floored = true
			b.Floor = bridge.Expr(t.constant(o.Value, "the floor"))
		default:
			t.errorf(o.Key.Span, usage, "bootstrap has no key %s", o.Key.Text)
		}
	}
	if b.Futures == nil {
		t.errorf(s.Span, usage, "bootstrap needs futures")
	}
	return b
}
