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
			shift, curve := t.bootstrap(s)
			if shift != nil {
				once("bootstrap", s.Span)
				spec.Bootstrap = shift
			}
			if curve != nil {
				once("a bootstrap of bonds", s.Span)
				spec.Curve = curve
			}
		}
	}
	return spec
}

// bootstrap translates the keys for dividends and those for bonds. Either may be absent.
func (t *translator) bootstrap(s *syntax.Bootstrap) (shift *pricing.Bootstrap, curve *pricing.Curve) {
	const usage = "write bootstrap futures = [...], weights = [...], and optionally floor = 0; or bootstrap dates = [...], bonds = [...]"
	var b pricing.Bootstrap
	var c pricing.Curve
	for _, o := range s.Options {
		switch o.Key.Text {
		case "futures":
			b.Futures = t.list(o.Value, "futures")
		case "weights":
			b.Weights = t.list(o.Value, "weights")
		case "floor":
			b.Floored = true
			b.Floor = bridge.Expr(t.constant(o.Value, "the floor"))
		case "dates":
			c.Dates = t.list(o.Value, "dates")
		case "bonds":
			c.Bonds = t.list(o.Value, "bonds")
		default:
			t.errorf(o.Key.Span, usage, "bootstrap has no key %s", o.Key.Text)
		}
	}
	if c.Dates != nil || c.Bonds != nil {
		curve = &c
		if len(c.Dates) != len(c.Bonds) {
			t.errorf(s.Span, usage, "bootstrap needs a bond for each date, but has %s and %s", count(len(c.Dates), "date"), count(len(c.Bonds), "bond"))
		}
	}
	if curve == nil || b.Futures != nil || b.Weights != nil || b.Floored {
		shift = &b
		if b.Futures == nil {
			t.errorf(s.Span, usage, "bootstrap needs futures")
		}
	}
	return shift, curve
}
