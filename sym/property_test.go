package sym_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/sym"
)

const arith = ball.Precision(200)

// A point gives the symbols values, and evaluates formulas there with certain bounds.
type point struct {
	ball.Precision
	values map[string]ball.Big
}

func (p point) Symbol(name string) ball.Big { return p.values[name] }

func (p point) PowInt(a ball.Big, n int) ball.Big {
	if n < 0 {
		return p.Quo(p.Int(1), p.PowInt(a, -n))
	}
	power := p.Add(p.Int(1), p.Mul(p.Int(0), a))
	for range n {
		power = p.Mul(power, a)
	}
	return power
}

func (p point) Call(f sym.Func, args ...ball.Big) ball.Big {
	switch f {
	case sym.FuncMax:
		return p.Max(args[0], args[1])
	case sym.FuncPow:
		return p.Exp(p.Mul(args[1], p.Log(args[0])))
	}
	return map[sym.Func]func(ball.Big) ball.Big{
		sym.FuncSqrt: p.Sqrt, sym.FuncExp: p.Exp, sym.FuncLog: p.Log, sym.FuncSin: p.Sin, sym.FuncCos: p.Cos, sym.FuncAbs: p.Abs,
	}[f](args[0])
}

var names = []string{"a", "b", "T"}

func randomPoint(rng *rand.Rand) point {
	p := point{arith, map[string]ball.Big{}}
	for _, name := range names {
		p.values[name] = arith.Float(3*rng.Float64()-1, 0)
	}
	return p
}

// A tree is a random formula, with a value that the normal form had no part in.
type tree struct {
	text  string
	expr  sym.Expr
	value ball.Big
}

// grow returns a tree. Without calls it is a rational function.
func grow(rng *rand.Rand, at point, depth int, calls bool) tree {
	if depth == 0 || rng.IntN(8) == 0 {
		switch k := rng.IntN(10); {
		case k < 6:
			return tree{names[k%3], sym.Symbol(names[k%3]), at.values[names[k%3]]}
		case k == 6 && calls:
			return tree{"pi", sym.Pi(), at.Pi()}
		}
		r := big.NewRat(rng.Int64N(9)-2, 1+rng.Int64N(3))
		return tree{"(" + r.RatString() + ")", sym.Rat(r), at.Rat(r)}
	}
	x, y := grow(rng, at, depth-1, calls), grow(rng, at, depth-1, calls)
	binary := func(format string, a sym.Expr, value ball.Big) tree {
		return tree{fmt.Sprintf(format, x.text, y.text), a, value}
	}
	kinds := 8
	if calls {
		kinds = 16
	}
	switch k := rng.IntN(kinds); k {
	case 0, 1:
		return binary("(%s + %s)", x.expr.Add(y.expr), at.Add(x.value, y.value))
	case 2:
		return binary("(%s - %s)", x.expr.Sub(y.expr), at.Sub(x.value, y.value))
	case 3, 4:
		return binary("(%s*%s)", x.expr.Mul(y.expr), at.Mul(x.value, y.value))
	case 5, 6:
		return binary("(%s/%s)", x.expr.Quo(y.expr), at.Quo(x.value, y.value))
	case 7:
		n := rng.IntN(6) - 2
		return tree{fmt.Sprintf("(%s^%d)", x.text, n), x.expr.PowInt(n), at.PowInt(x.value, n)}
	case 8:
		return binary("max(%s, %s)", sym.Max(x.expr, y.expr), at.Max(x.value, y.value))
	case 9:
		return binary("(%s^%s)", sym.Pow(x.expr, y.expr), at.Call(sym.FuncPow, x.value, y.value))
	default:
		f := sym.FuncSqrt + sym.Func(k-10)
		apply := []func(sym.Expr) sym.Expr{sym.Sqrt, sym.Exp, sym.Log, sym.Sin, sym.Cos, sym.Abs}[k-10]
		return tree{f.String() + "(" + x.text + ")", apply(x.expr), at.Call(f, x.value)}
	}
}

// forTrees checks a property of seeded random trees that have a value.
func forTrees(t *testing.T, count, depth int, check func(x tree, at point, rng *rand.Rand)) {
	for seed := uint64(0); count > 0 && !t.Failed(); seed++ {
		rng := rand.New(rand.NewPCG(seed, uint64(depth)))
		at := randomPoint(rng)
		x := grow(rng, at, depth, true)
		if mid, rad := at.Approx(x.value); !(rad < 1e-40) || max(mid, -mid) > 1e20 {
			continue
		}
		if err := x.expr.Err(); err != nil {
			if !strings.Contains(err.Error(), "limit") {
				t.Errorf("%s has a value, but: %v", x.text, err)
			}
			continue
		}
		check(x, at, rng)
		count--
	}
}

func near(x, y ball.Big, tolerance float64) bool {
	gap, rad := arith.Approx(arith.Sub(x, y))
	size, _ := arith.Approx(y)
	return max(gap, -gap)+rad < tolerance*(1+max(size, -size))
}

func TestNormalFormKeepsTheValue(t *testing.T) {
	forTrees(t, 700, 4, func(x tree, at point, _ *rand.Rand) {
		if !near(sym.Fold(x.expr, at), x.value, 1e-25) {
			t.Errorf("%s became %v", x.text, x.expr)
		}
	})
}

func TestStringParsesBack(t *testing.T) {
	forTrees(t, 400, 4, func(x tree, _ point, _ *rand.Rand) {
		if back, err := sym.Parse(x.expr.String()); err != nil || !back.Equal(x.expr) {
			t.Errorf("%s printed as\n%v and came back as\n%v", x.text, x.expr, back)
		}
	})
}

func TestDiffAgainstDifferences(t *testing.T) {
	forTrees(t, 300, 3, func(x tree, at point, _ *rand.Rand) {
		slope, step := sym.Fold(x.expr.Diff("a"), at), at.Float(1e-20, 0)
		if !at.Finite(slope) && strings.Contains(x.text, "max") {
			return // a tie, as in max(a, abs(a))
		}
		at.values["a"] = at.Add(at.values["a"], step)
		if !near(slope, at.Quo(at.Sub(sym.Fold(x.expr, at), x.value), step), 1e-10) {
			t.Errorf("the derivative of %v is not %v", x.expr, x.expr.Diff("a"))
		}
	})
}

func TestSubstituteCommutesWithFold(t *testing.T) {
	forTrees(t, 300, 3, func(x tree, at point, rng *rand.Rand) {
		y := grow(rng, at, 2, true)
		image := x.expr.Substitute(map[string]sym.Expr{"a": y.expr, "b": sym.Symbol("a")})
		got := sym.Fold(image, at)
		at.values["a"], at.values["b"] = y.value, at.values["a"]
		if want := sym.Fold(x.expr, at); near(want, want, 1e-40) && !near(got, want, 1e-20) {
			t.Errorf("%v at a = %v, b = a is not %v", x.expr, y.expr, image)
		}
	})
}

func product(coef sym.Expr, powers []sym.Power) sym.Expr {
	for _, p := range powers {
		coef = coef.Mul(p.Base.PowInt(p.Exp))
	}
	return coef
}

func TestPartsMakeTheWhole(t *testing.T) {
	forTrees(t, 500, 3, func(x tree, _ point, _ *rand.Rand) {
		a := x.expr
		if content, factors := a.Factors(); !product(sym.Rat(content), factors).Equal(a) {
			t.Errorf("the factors of %v are %v, %v", a, content, factors)
		}
		if num, den := a.Fraction(); !product(a, den).Equal(num) || !sym.Sum(a.Terms()...).Equal(num) {
			t.Errorf("the fraction of %v is %v, %v", a, num, den)
		}
		if terms, err := sym.Split(a, []string{"T"}); err == nil {
			rest := a
			for _, term := range terms {
				rest = rest.Sub(product(term.Coef, term.Powers))
				if term.Coef.Has("T") {
					t.Errorf("%v has the coefficient %v", a, term.Coef)
				}
			}
			if !rest.IsZero() {
				t.Errorf("the terms of %v are %v", a, terms)
			}
		}
	})
}

func TestFieldLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		scale := sym.Int(rapid.Int64().Filter(func(n int64) bool { return n != 0 }).Draw(t, "scale"))
		at := randomPoint(rng)
		a, b, c := grow(rng, at, 3, false).expr.Mul(scale), grow(rng, at, 3, false).expr.Quo(scale), grow(rng, at, 2, false).expr
		if sym.Sum(a, b, c).Err() != nil || b.IsZero() {
			return
		}
		for law, sides := range map[string][2]sym.Expr{
			"a + b = b + a":             {a.Add(b), b.Add(a)},
			"(a + b) + c = a + (b + c)": {a.Add(b).Add(c), a.Add(b.Add(c))},
			"(a b) c = a (c b)":         {a.Mul(b).Mul(c), a.Mul(c.Mul(b))},
			"(a + b) c = a c + b c":     {a.Add(b).Mul(c), a.Mul(c).Add(b.Mul(c))},
			"(a/b) b = a":               {a.Quo(b).Mul(b), a},
			"b^3 b^-2 = b":              {b.PowInt(3).Mul(b.PowInt(-2)), b},
			"exp(a) exp(b) = exp(a+b)":  {sym.Exp(a).Mul(sym.Exp(b)), sym.Exp(b.Add(a))},
		} {
			if !sides[0].Sub(sides[1]).IsZero() {
				t.Errorf("%s fails for %v; %v; %v", law, a, b, c)
			}
		}
	})
}

func TestRationalsAgainstBig(t *testing.T) {
	rational := rapid.Custom(func(t *rapid.T) *big.Rat {
		return big.NewRat(rapid.Int64().Draw(t, "n"), rapid.Int64Min(1).Draw(t, "d"))
	})
	rapid.Check(t, func(t *rapid.T) {
		x, y := rational.Draw(t, "x"), rational.Draw(t, "y")
		want := new(big.Rat).Add(x, y)
		want.Mul(want, x).Sub(want, y)
		a, b := sym.Rat(x), sym.Rat(y)
		if got, ok := a.Add(b).Mul(a).Sub(b).Rat(); !ok || got.String() != want.String() {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
