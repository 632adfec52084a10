package sym

import "strconv"

// A Func is a function that a formula may call.
type Func int

// The functions. FuncMax and FuncPow take two arguments. So do FuncPolygamma and
// FuncExprel, of which the first is the order. The others take one.
const (
	FuncSqrt Func = iota + 1
	FuncExp
	FuncLog
	FuncSin
	FuncCos
	FuncAbs
	FuncMax
	FuncPow
	FuncNormalCDF
	FuncGamma
	FuncPolygamma
	FuncExprel
	// FuncWholePow is what [Expr.Call] gives for a [WholePow]. [Fold] calls FuncPow for it.
	FuncWholePow
)

// String returns the name of f, such as "sqrt".
func (f Func) String() string {
	if f < FuncSqrt || f > FuncWholePow {
		return "Func(" + strconv.Itoa(int(f)) + ")"
	}
	return [...]string{"sqrt", "exp", "log", "sin", "cos", "abs", "max", "pow", "normal_cdf", "gamma", "polygamma", "exprel", "pow"}[f-FuncSqrt]
}

func (f Func) apply(args []Expr) Expr {
	switch f {
	case FuncMax:
		return Max(args[0], args[1])
	case FuncPow:
		return Pow(args[0], args[1])
	case FuncNormalCDF:
		return NormalCDF(args[0])
	case FuncGamma:
		return Gamma(args[0])
	case FuncPolygamma:
		return Polygamma(orderOf(args[0]), args[1])
	case FuncExprel:
		return Exprel(orderOf(args[0]), args[1])
	}
	return [...]func(Expr) Expr{Sqrt, Exp, Log, Sin, Cos, Abs}[f-FuncSqrt](args[0])
}

// An application is a call as users see it.
type application struct {
	f    Func
	args []Expr
}

// calls returns an atom with arguments as a product of calls. It has one factor,
// except that an exponential gives each b log(a) in it back as a^b.
func (x *atom) calls() []application {
	if x.kind != kindExp {
		f := [...]Func{
			kindLog: FuncLog, kindMax: FuncMax, kindPow: FuncPow, kindNormalCDF: FuncNormalCDF, kindI: FuncSqrt, kindSurd: FuncSqrt,
			kindSqrt: FuncSqrt, kindAbs: FuncAbs, kindCos: FuncCos, kindSin: FuncSin,
			kindGamma: FuncGamma, kindPolygamma: FuncPolygamma, kindExprel: FuncExprel,
		}[x.kind]
		return []application{{f, x.args}}
	}
	arg := x.args[0]
	isLog := func(a *atom) bool { return a.kind == kindLog }
	if arg.num.find(isLog) == nil {
		return []application{{FuncExp, x.args}}
	}
	var calls []application
	var rest polynomial
	for _, g := range arg.num.groupBy(isLog) {
		if m := g.key.mono; len(m) == 1 && m[0].n == 1 {
			calls = append(calls, application{FuncPow, []Expr{m[0].atom.args[0], lowest(g.rest, arg.den)}})
		} else {
			rest = rest.add(g.rest.mulTerm(g.key))
		}
	}
	if len(rest) > 0 {
		calls = append(calls, application{FuncExp, []Expr{lowest(rest, arg.den)}})
	}
	return calls
}

// atom returns the atom that a is, or nil.
func (a Expr) atom() *atom {
	switch t, ok := a.term(); {
	case !ok || t.coef != one:
	case len(t.mono) == 0:
		return t.exp
	case len(t.mono) == 1 && t.mono[0].n == 1 && t.exp == nil:
		return t.mono[0].atom
	}
	return nil
}

// Name returns the name of a, if it is exactly one symbol.
func (a Expr) Name() (string, bool) {
	if x := a.atom(); x != nil && x.kind == kindSymbol {
		return x.name, true
	}
	return "", false
}

// Call returns the function and the arguments of a, if it is exactly one call.
// [I] is the square root of -1. A lone power a^b is FuncPow, while a product of
// powers and exponentials is FuncExp of a sum with logarithms in it.
func (a Expr) Call() (f Func, args []Expr, ok bool) {
	x := a.atom()
	if x == nil || len(x.args) == 0 || x.kind == kindBracket {
		return 0, nil, false
	}
	if x.kind == kindPow {
		return FuncWholePow, append(args, x.args...), true
	}
	c := application{FuncExp, x.args}
	if calls := x.calls(); len(calls) == 1 {
		c = calls[0]
	}
	return c.f, append(args, c.args...), true
}
