package exact

import (
	"context"
	"math/big"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// positiveFactors writes a as a product of powers of positive bases. It returns nil
// unless the evaluator takes products apart, and every sign is known.
func (e *Evaluator) positiveFactors(ctx context.Context, a sym.Expr) []sym.Power {
	if !e.Apart {
		return nil
	}
	content, factors := a.Factors()
	for i, f := range factors {
		switch {
		case e.has(ctx, f.Base, sign.Positive):
		case e.has(ctx, f.Base, sign.Negative):
			factors[i].Base = f.Base.Neg()
			if f.Exp%2 != 0 {
				content = new(big.Rat).Neg(content)
			}
		default:
			return nil
		}
	}
	if content.Sign() <= 0 {
		return nil
	}
	return append(factors, sym.Power{Base: sym.Rat(content), Exp: 1})
}

// pow returns a^b, factor by factor if it can.
func (e *Evaluator) pow(ctx context.Context, a, b sym.Expr) sym.Expr {
	factors := e.positiveFactors(ctx, a)
	if factors == nil {
		return sym.Pow(a, b)
	}
	p := sym.Int(1)
	for _, f := range factors {
		p = p.Mul(sym.Pow(f.Base, b).PowInt(f.Exp))
	}
	return p
}

// exprel returns a relative exponential. A formula has it written out, as a paper would.
// A form that is to be evaluated again keeps the call, which has no gap at 0.
func (e *Evaluator) exprel(n int, a sym.Expr) sym.Expr {
	if e.Unchecked || a.IsZero() {
		return sym.Exprel(n, a)
	}
	value := sym.Exp(a)
	for k := range n {
		value = value.Sub(sym.Int(1)).Mul(sym.Int(int64(k + 1))).Quo(a)
	}
	return value
}

// log returns the logarithm of a, factor by factor if it can.
func (e *Evaluator) log(ctx context.Context, a sym.Expr) sym.Expr {
	factors := e.positiveFactors(ctx, a)
	if factors == nil {
		return sym.Log(a)
	}
	terms := make([]sym.Expr, len(factors))
	for i, f := range factors {
		terms[i] = sym.Log(f.Base).Mul(sym.Int(int64(f.Exp)))
	}
	return sym.Sum(terms...)
}
