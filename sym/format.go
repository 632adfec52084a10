package sym

import (
	"math/big"
	"strconv"
	"strings"
)

// String returns a in the model language.
func (a Expr) String() string {
	if a.err != nil {
		return "invalid(" + a.err.Error() + ")"
	}
	return Fold(a, plain{})
}

// LaTeX returns a as LaTeX.
func (a Expr) LaTeX() string { return a.String() }

// LaTeXName returns a name as LaTeX.
func LaTeXName(name string) string { return name }

type plain struct{}

func (plain) Rat(x *big.Rat) string         { return x.RatString() }
func (plain) Symbol(name string) string     { return name }
func (plain) Pi() string                    { return "pi" }
func (plain) Add(a, b string) string        { return "(" + a + " + " + b + ")" }
func (plain) Mul(a, b string) string        { return a + "*" + b }
func (plain) Quo(a, b string) string        { return a + "/(" + b + ")" }
func (plain) PowInt(a string, n int) string { return a + "^" + strconv.Itoa(n) }
func (plain) Call(f Func, args ...string) string {
	if f == FuncPow {
		return "(" + args[0] + ")^(" + args[1] + ")"
	}
	return f.String() + "(" + strings.Join(args, ", ") + ")"
}
