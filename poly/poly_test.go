package poly_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/poly"
)

type exact = poly.Poly[*big.Rat]

var names = []string{"x", "y", "σ_1"}

func rationals() *rapid.Generator[*big.Rat] {
	return rapid.Custom(func(t *rapid.T) *big.Rat {
		return big.NewRat(rapid.Int64Range(-9, 9).Draw(t, "n"), rapid.Int64Range(1, 4).Draw(t, "d"))
	})
}

// polynomials have up to three variables, so operands often differ in that.
func polynomials() *rapid.Generator[exact] {
	return rapid.Custom(func(t *rapid.T) exact {
		p := poly.Zero(poly.Rational{}, 0)
		for range rapid.IntRange(0, 4).Draw(t, "terms") {
			m := rapid.SliceOfN(rapid.IntRange(0, 2), 0, 3).Draw(t, "monomial")
			p = p.Add(poly.Term(poly.Rational{}, m, rationals().Draw(t, "coef")))
		}
		return p
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRingLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q, r := polynomials().Draw(t, "p"), polynomials().Draw(t, "q"), polynomials().Draw(t, "r")
		for law, sides := range map[string][2]exact{
			"p + q = q + p":             {p.Add(q), q.Add(p)},
			"(p + q) + r = p + (q + r)": {p.Add(q).Add(r), p.Add(q.Add(r))},
			"(p q) r = p (r q)":         {p.Mul(q).Mul(r), p.Mul(r.Mul(q))},
			"p (q - r) = p q - p r":     {p.Mul(q.Sub(r)), p.Mul(q).Sub(p.Mul(r))},
			"p^3 = p p p":               {must(p.Pow(3)), p.Mul(p).Mul(p)},
			"(p q)' = p' q + p q'":      {p.Mul(q).Diff(1), p.Diff(1).Mul(q).Add(p.Mul(q.Diff(1)))},
			"p + 0 q = p":               {p.Add(exact{}.Mul(q)), p},
			"p is the sum of its terms": {poly.FromTerms(p.Ring(), 0, p.Terms()), p},
			"p parses back":             {must(poly.Parse(p.Ring(), names, p.Format(names))), p},
		} {
			if !sides[0].Equal(sides[1]) || sides[0].String() != sides[1].String() {
				t.Errorf("%s: %v and %v", law, sides[0], sides[1])
			}
		}
	})
}

func TestEvalCommutesWithSubstitution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := polynomials().Draw(t, "p")
		inner := rapid.SliceOfN(polynomials(), 3, 3).Draw(t, "inner")
		x := rapid.SliceOfN(rationals(), 3, 3).Draw(t, "x")
		y := []*big.Rat{must(inner[0].Eval(x)), must(inner[1].Eval(x)), must(inner[2].Eval(x))}
		if got, want := must(must(p.Substitute(inner)).Eval(x)), must(p.Eval(y)); got.Cmp(want) != 0 {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestFloatsAgainstBinomials(t *testing.T) {
	const text = "x/3 + y"
	small := must(must(poly.Parse(poly.Float64{}, names, text)).Pow(30))
	large := must(must(poly.Parse(poly.BigFloat(200), names, text)).Pow(30))
	for m, c := range small.Terms() {
		k := int64(m[0])
		want := new(big.Rat).SetFrac(new(big.Int).Binomial(30, k), new(big.Int).Exp(big.NewInt(3), big.NewInt(k), nil))
		nearest, _ := want.Float64()
		precise, _ := large.Coef(m).Rat(nil)
		gap, _ := precise.Sub(precise, want).Float64()
		if math.Abs(c/nearest-1) > 1e-14 || math.Abs(gap/nearest) > 1e-58 {
			t.Errorf("%v: got %v and %v, want %v", m, c, large.Coef(m), nearest)
		}
	}
	if small.Len() != 31 || small.Degree() != 30 {
		t.Errorf("%d terms of degree %d", small.Len(), small.Degree())
	}
}

func TestMonomialsAreNotShared(t *testing.T) {
	m := poly.Monomial{1, 2}
	p := poly.Term(poly.Float64{}, m, 3).Add(poly.Var(poly.Float64{}, 3, 2))
	m[0] = 9
	var seen []string
	for m := range p.Terms() {
		seen = append(seen, m.Format(nil))
		if len(m) != 3 {
			t.Errorf("%v is not padded", m)
		}
		clear(m)
	}
	if !slices.Equal(seen, []string{"x3", "x1*x2^2"}) || p.String() != "x3 + 3*x1*x2^2" {
		t.Errorf("got %v, then %v", seen, p)
	}
}

func TestParseRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"x + z":               "column 5: unknown variable z",
		"1/x":                 "divisor",
		"x/(y - y)":           "divisor",
		"x^-1":                "whole number",
		"x^0.5":               "whole number",
		"x^y":                 "whole number",
		"exp(x)":              "not a polynomial",
		"(x":                  "expected ')'",
		"":                    "expected a number",
		"x^1001":              "limit",
		"(x^2)^501":           "limit",
		"(1 + x + y)^900":     "limit",
		"((9^999)^999)^999":   "limit",
		"(x + 1e290)^1000":    "limit",
		"1e300000*1e300000*x": "limit",
		"1e400*x":             "limit",
	} {
		if _, err := poly.Parse(poly.Float64{}, names, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestBadArguments(t *testing.T) {
	p := poly.Var(poly.Float64{}, 2, 1)
	_, errPow := p.Pow(-1)
	_, errEval := p.Eval([]float64{1})
	_, errSubstitute := p.Substitute(nil)
	if errPow == nil || errEval == nil || errSubstitute == nil || !p.Diff(-1).IsZero() || !p.Diff(7).IsZero() {
		t.Error(errPow, errEval, errSubstitute)
	}
}

func TestNilRingIsAnErrorThatSticks(t *testing.T) {
	x := poly.Var(poly.Float64{}, 1, 0)
	for i, lost := range []poly.Poly[float64]{
		poly.Const(nil, 1, 2.0), poly.Var[float64](nil, 1, 0), poly.Term(nil, poly.Monomial{1}, 2.0),
		poly.FromTerms(nil, 1, x.Terms()), poly.Map(x, nil, func(c float64) float64 { return c }),
	} {
		for j, p := range []poly.Poly[float64]{lost, x.Add(lost), x.Sub(lost).Scale(2), x.Mul(lost), x.Add(lost).Mul(x).Diff(0)} {
			_, errEval := p.Eval([]float64{1})
			_, errPow := p.Pow(2)
			_, errInner := x.Substitute([]poly.Poly[float64]{p})
			if p.Err() == nil || errEval == nil || errPow == nil || errInner == nil || p.IsZero() {
				t.Errorf("case %d, %d: %v has the errors %v, %v, %v", i, j, p, errEval, errPow, errInner)
			}
		}
	}
}
