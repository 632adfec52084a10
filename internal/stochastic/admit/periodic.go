package admit

import (
	"context"
	"maps"
	"math"
	"math/big"
	"strconv"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A wave is a multiple of the sine or the cosine of a harmonic of an angle.
type wave struct {
	coef     sym.Expr
	sine     bool
	harmonic int
}

// maxHarmonic bounds the harmonics that are taken on.
const maxHarmonic = 12

// waves writes a as a sum of waves, and returns the highest harmonic and the speed
// of their angle. It returns no waves if the time stands elsewhere, or nowhere.
func waves(a sym.Expr) (all []wave, top int, speed sym.Expr) {
	terms, err := sym.Split(a, []string{timeName})
	if err != nil || !a.Has(timeName) {
		return nil, 0, speed
	}
	var first sym.Expr
	var multiples []*big.Rat // of the first angle
	common := big.NewRat(1, 1)
	for _, term := range terms {
		w, multiple := wave{coef: term.Coef}, new(big.Rat)
		if len(term.Powers) > 0 {
			f, args, ok := term.Powers[0].Base.Call()
			if !ok || f != sym.FuncSin && f != sym.FuncCos || len(term.Powers) > 1 || term.Powers[0].Exp != 1 {
				return nil, 0, speed
			}
			if first.IsZero() {
				first = args[0]
			}
			multiple, ok = args[0].Quo(first).Rat()
			if !ok {
				return nil, 0, speed
			}
			w.sine = f == sym.FuncSin
			common.Mul(common, new(big.Rat).SetInt(new(big.Rat).Mul(multiple, common).Denom()))
		}
		all = append(all, w)
		multiples = append(multiples, multiple)
	}
	for i, multiple := range multiples {
		k := new(big.Rat).Mul(multiple, common).Num()
		if k.Sign() < 0 || k.Cmp(big.NewInt(maxHarmonic)) > 0 {
			return nil, 0, speed
		}
		all[i].harmonic = int(k.Int64())
		top = max(top, all[i].harmonic)
	}
	return all, top, first.Diff(timeName).Quo(sym.Rat(common))
}

// provePeriodic proves a bound condition on a sum of waves. With u the tangent of
// half their angle, they are the parts of powers of (1 + iu)²/(1 + u²), so clearing
// the denominator leaves a polynomial in u. The point u = inf is tested apart.
func provePeriodic(ctx context.Context, c sign.Condition, box sign.Box) bool {
	all, top, _ := waves(c.Expr)
	u, one := sym.Symbol("tangent of the half angle"), sym.Int(1)
	var cleared, opposite sym.Expr
	for _, w := range all {
		part, sine := one.Add(sym.I().Mul(u)).PowInt(2 * w.harmonic).ReIm()
		if w.sine {
			part = sine
		} else {
			opposite = opposite.Add(w.coef.Mul(sym.Int(int64(1 - w.harmonic%2*2))))
		}
		cleared = cleared.Add(w.coef.Mul(part).Mul(one.Add(u.PowInt(2)).PowInt(top - w.harmonic)))
	}
	return all != nil && sign.Prove(ctx, sign.Condition{Expr: opposite, Relation: c.Relation}, box, nil) &&
		sign.Prove(ctx, sign.Condition{Expr: cleared, Relation: c.Relation}, box, nil)
}

// suspect returns the point from which to look for a counterexample to a bound
// condition: the initial state, in the worst season if there are seasons.
func (j *Judge) suspect(c sign.Condition) sign.Point {
	_, top, speed := waves(c.Expr)
	at, lowest := maps.Clone(j.start), 0.0
	period, known := j.number(sym.Int(2).Mul(sym.Pi()).Quo(speed))
	for i, samples := 0, 40*top; known && i < samples; i++ {
		t, _ := new(big.Rat).SetString(strconv.FormatFloat(math.Abs(period)*float64(i)/float64(samples), 'g', 4, 64))
		if t == nil {
			break
		}
		date := sign.Point{timeName: sym.Rat(t)}
		if v, ok := j.number(c.Expr.Substitute(j.start).Substitute(date)); ok && (i == 0 || v < lowest) {
			lowest = v
			at[timeName] = date[timeName]
		}
	}
	return at
}
