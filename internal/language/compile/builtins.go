package compile

import (
	"errors"
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/pricing"
)

// A builtin is a function of the language. One of its implementations is set.
type builtin struct {
	params    string // as in "t, T"; a final "..." admits more
	pure      func(a []*dag.Node) *dag.Node
	statistic func(s expect.Statistics, a []*dag.Node) *dag.Node
	market    func(m *pricing.Market, a []expr.Expr) expr.Expr
	// special translates a call whose arguments are not plain values.
	special func(t *translator, x *syntax.Call, in *env) *dag.Node
	// whole translates one that takes or makes vectors and matrices.
	whole func(t *translator, x *syntax.Call, in *env) value
}

// accepts reports whether the function takes n arguments.
func (b builtin) accepts(n int) bool {
	count := strings.Count(b.params, ",") + 1
	return n == count || strings.HasSuffix(b.params, "...") && n >= count-1
}

func unary(f func(*dag.Node) *dag.Node) builtin {
	return builtin{params: "x", pure: func(a []*dag.Node) *dag.Node { return f(a[0]) }}
}

func folding(f func(a, b *dag.Node) *dag.Node) builtin {
	return builtin{params: "x, y, ...", pure: func(a []*dag.Node) *dag.Node { return byHalves(a, f) }}
}

// abs leaves a constant one, so that it may be an exponent, as in rho^abs(i - j).
func abs(x *dag.Node) *dag.Node {
	if x.Op == dag.OpConst {
		return dag.Max(x, dag.Neg(x))
	}
	return dag.Abs(x)
}

func tan(x *dag.Node) *dag.Node { return dag.Quo(dag.Sin(x), dag.Cos(x)) }
func sinh(x *dag.Node) *dag.Node {
	return dag.Quo(dag.Sub(dag.Exp(x), dag.Exp(dag.Neg(x))), dag.Int(2))
}
func cosh(x *dag.Node) *dag.Node {
	return dag.Quo(dag.Add(dag.Exp(x), dag.Exp(dag.Neg(x))), dag.Int(2))
}

// tanh has one exponential, since the quotient of two that overflow has no value in float64.
func tanh(x *dag.Node) *dag.Node {
	return dag.Sub(dag.Int(1), dag.Quo(dag.Int(2), dag.Add(dag.Int(1), dag.Exp(dag.Mul(dag.Int(2), x)))))
}

func ofOne(f func(expect.Statistics, *dag.Node) *dag.Node) builtin {
	return builtin{params: "Y", statistic: func(s expect.Statistics, a []*dag.Node) *dag.Node { return f(s, a[0]) }}
}

func ofTwo(f func(s expect.Statistics, y, z *dag.Node) *dag.Node) builtin {
	return builtin{params: "Y, Z", statistic: func(s expect.Statistics, a []*dag.Node) *dag.Node { return f(s, a[0], a[1]) }}
}

type lawFunction = func(y, at *dag.Node) *dag.Node

// ofLaw returns a function of the law of its first argument.
func ofLaw(params string, choose func(expect.Statistics) lawFunction) builtin {
	return builtin{params: params, statistic: func(s expect.Statistics, a []*dag.Node) *dag.Node {
		if f := choose(s); f != nil {
			return f(a[0], a[1])
		}
		if failed := s.E(a[0]); failed.Op == dag.OpInvalid {
			return failed
		}
		return dag.Invalid(errors.New("densities and quantiles are those of the factors at later dates, and stand only in results and claims"))
	}}
}

func volatility(f func(price, forward, strike, T, df expr.Expr) expr.Expr) builtin {
	return builtin{params: "price, forward, strike, T, df", pure: func(nodes []*dag.Node) *dag.Node {
		a := bridge.Exprs(nodes...)
		return bridge.Node(f(a[0], a[1], a[2], a[3], a[4]))
	}}
}

// builtins returns the functions of the language.
func builtins() map[string]builtin {
	type market = *pricing.Market
	type args = []expr.Expr
	return map[string]builtin{
		"exp": unary(dag.Exp), "log": unary(dag.Log), "sqrt": unary(dag.Sqrt), "abs": unary(abs),
		"sin": unary(dag.Sin), "cos": unary(dag.Cos), "max": folding(dag.Max), "min": folding(dag.Min),
		"tan": unary(tan), "sinh": unary(sinh), "cosh": unary(cosh), "tanh": unary(tanh), "normal_cdf": unary(dag.NormalCDF),
		"gamma": unary(dag.Gamma),

		"var": ofOne(expect.Statistics.Var), "sd": ofOne(expect.Statistics.SD),
		"skew": ofOne(expect.Statistics.Skew), "kurt": ofOne(expect.Statistics.Kurt),
		"cov": ofTwo(expect.Statistics.Cov), "corr": ofTwo(expect.Statistics.Corr),

		"density":  ofLaw("Y, x", func(s expect.Statistics) lawFunction { return s.Density }),
		"quantile": ofLaw("Y, p", func(s expect.Statistics) lawFunction { return s.Quantile }),

		"black_vol": volatility(pricing.BlackVol), "normal_vol": volatility(pricing.NormalVol),
		"black_put_vol": volatility(pricing.BlackPutVol), "normal_put_vol": volatility(pricing.NormalPutVol),

		"discount":         {params: "t", market: func(m market, a args) expr.Expr { return m.Discount(a[0]) }},
		"short_rate":       {params: "t", market: func(m market, a args) expr.Expr { return m.ShortRate(a[0]) }},
		"bond":             {params: "t, T", market: func(m market, a args) expr.Expr { return m.Bond(a[0], a[1]) }},
		"annuity":          {params: "t, T0, Tn, period", market: func(m market, a args) expr.Expr { return m.Annuity(a[0], a[1], a[2], a[3]) }},
		"swap_rate":        {params: "t, T0, Tn, period", market: func(m market, a args) expr.Expr { return m.SwapRate(a[0], a[1], a[2], a[3]) }},
		"swap":             {params: "t, T0, Tn, period, K", market: func(m market, a args) expr.Expr { return m.Swap(a[0], a[1], a[2], a[3], a[4]) }},
		"dividends":        {params: "T1, T2", market: func(m market, a args) expr.Expr { return m.Dividends(a[0], a[1]) }},
		"dividend_rate":    {params: "t", market: func(m market, a args) expr.Expr { return m.DividendRate(a[0]) }},
		"dividend_future":  {params: "t, T1, T2", market: func(m market, a args) expr.Expr { return m.DividendFuture(a[0], a[1], a[2]) }},
		"dividend_forward": {params: "t, T1, T2", market: func(m market, a args) expr.Expr { return m.DividendForward(a[0], a[1], a[2]) }},
		"stock":            {params: "t", market: func(m market, a args) expr.Expr { return m.Stock(a[0]) }},
		"stock_forward":    {params: "t, T", market: func(m market, a args) expr.Expr { return m.StockForward(a[0], a[1]) }},
		"duration":         {params: "t", market: func(m market, a args) expr.Expr { return m.Duration(a[0]) }},
		"price":            {params: "payoff, T", market: func(m market, a args) expr.Expr { return m.Price(a[0], a[1]) }},

		"american": {params: "payoff, T", whole: (*translator).american},
		"bermudan": {params: "payoff, [dates]", whole: (*translator).bermudan},
		"highest":  {params: "g, T1, T2", whole: (*translator).highest},
		"lowest":   {params: "g, T1, T2", whole: (*translator).lowest},

		"piecewise":   {params: "[dates], [values]", whole: (*translator).piecewise},
		"compensated": {params: "... dN"},
		"integral":    {params: "g, T1, T2", special: (*translator).integral},
		"diff":        {params: "expression, name", whole: (*translator).diff},

		"generator":   {params: "f", special: (*translator).generator},
		"abscissa":    {params: "n", special: (*translator).abscissa},
		"eigenvalue":  {params: "monomial", special: (*translator).eigenvalue},
		"eigenvalues": {params: "n", special: (*translator).eigenvalues},
	}
}
