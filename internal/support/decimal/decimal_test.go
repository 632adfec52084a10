package decimal

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func parse(s string) *big.Float {
	x, _, _ := big.ParseFloat(s, 10, 400, big.ToNearestEven)
	return x
}

func TestText(t *testing.T) {
	for _, c := range []struct {
		value, err float64
		digits     int
		want       string
	}{
		{0.5, 0, 10, "0.5 0"},
		{-25000, 0, 10, "-25000 0"},
		{25000, 0, 2, "25000 0"},
		{1, 3e-16, 10, "1.000000000 3.1e-16"},
		{1, 0.0025, 10, "1.000 0.0026"},
		{0.99996, 0.0025, 10, "1.00 0.0026"},
		{1.0 / 3, 0, 5, "0.33333 3.4e-6"},
		{5.4321, 0.06, 10, "5.43 0.063"},
		{123456, 2000, 10, "1.23e+5 2500"},
		{-1.25e-100, 2e-102, 10, "-1.25e-100 2.1e-102"},
		{0.003, 0.02, 10, "0 0.024"},
		{0, 1.5e-17, 10, "0 1.6e-17"},
		{math.Copysign(0, -1), 0, 10, "0 0"},
		{math.MaxFloat64, 0, 2, "1.8e+308 2.4e+305"},
		{5e-324, 0, 3, "4.94e-324 6.6e-328"},
		{1, math.Inf(1), 10, "0 inf"},
		{math.Inf(-1), 0, 10, "-inf 0"},
	} {
		for _, n := range []Number{Float(c.value, c.err), Big(big.NewFloat(c.value), big.NewFloat(c.err))} {
			if value, err := n.Text(c.digits); value+" "+err != c.want {
				t.Errorf("%g ± %g gives %s %s, want %s", c.value, c.err, value, err, c.want)
			}
		}
	}
}

func TestNotFiniteJSON(t *testing.T) {
	for want, n := range map[string]Number{
		"null null": Float(math.NaN(), 0), "2.00 null": Float(2, math.NaN()), "3.00 null": Big(parse("3"), parse("Inf")),
	} {
		if value, err := n.JSON(3); value+" "+err != want {
			t.Errorf("got %s %s, want %s", value, err, want)
		}
	}
}

func TestHugeExponents(t *testing.T) {
	power := func(e int) *big.Float { return new(big.Float).SetMantExp(big.NewFloat(1), e) }
	for want, n := range map[string]Number{
		"1.2346e-5000 3.3e-5005":           Big(parse("1.2345678e-5000"), nil),
		"-1.235e+5000 2.5e+4997":           Big(parse("-1.2345678e5000"), parse("2e4997")),
		"1.0000 4.9e-161614249":            Big(parse("1"), power(-1<<29)), // 2^29 log10(2) = 161614248.31147
		"4.4040e+646456992 3.3e+646456987": Big(power(math.MaxInt32-1), nil),
	} {
		if value, err := n.Text(5); value+" "+err != want {
			t.Errorf("got %s %s, want %s", value, err, want)
		}
	}
}

// checkPrinted compares both forms of n with exact rational arithmetic.
func checkPrinted(t *rapid.T, n Number, value, err *big.Float) {
	digits := rapid.OneOf(rapid.IntRange(1, 20), rapid.IntRange(1, 120)).Draw(t, "digits")
	rat := func(s string) *big.Rat {
		r, ok := new(big.Rat).SetString(s)
		if !ok || !json.Valid([]byte(s)) {
			t.Fatalf("%q is not a number", s)
		}
		return r
	}
	v, _ := value.Rat(nil)
	e, _ := err.Rat(nil)
	for form, print := range map[string]func(int) (string, string){"text": n.Text, "json": n.JSON} {
		pv, pe := print(digits)
		need := new(big.Rat).Sub(rat(pv), v)
		need.Add(need.Abs(need), e)
		if rat(pe).Cmp(need) < 0 {
			t.Fatalf("%s: %s ± %s does not cover the number", form, pv, pe)
		}
		if pv == "0" || pe == "0" {
			continue
		}
		mantissa, exponent, _ := strings.Cut(strings.TrimPrefix(pv, "-"), "e")
		whole, fraction, _ := strings.Cut(mantissa, ".")
		if got := len(strings.TrimLeft(whole+fraction, "0")); got > digits || form == "json" && got != digits {
			t.Fatalf("%s: %s has %d digits, for %d asked", form, pv, got, digits)
		}
		unit := rat("1e" + cmp.Or(exponent, "0"))
		unit.Mul(unit, rat(fmt.Sprint("1e-", len(fraction))))
		if form == "text" && e.Cmp(new(big.Rat).Mul(unit, rat("10"))) >= 0 {
			t.Fatalf("the error does not support the digits of %s", pv)
		}
		most := unit.Add(unit.Mul(unit, rat("0.5")), e)
		if rat(pe).Cmp(most.Mul(most, rat("1.101"))) > 0 {
			t.Fatalf("%s: the error in %s ± %s is too wide", form, pv, pe)
		}
	}
}

func TestFloatIsCovered(t *testing.T) {
	nearTen := rapid.Custom(func(t *rapid.T) float64 {
		return math.Pow10(rapid.IntRange(-300, 300).Draw(t, "place")) * (1 + 0x1p-53*float64(rapid.IntRange(-4, 4).Draw(t, "ulps")))
	})
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64(), nearTen).Draw(t, "value")
		err := math.Abs(value) * rapid.SampledFrom([]float64{0, 1e-25, 1e-16, 3e-9, 0.01, 1}).Draw(t, "relative")
		checkPrinted(t, Float(value, err), big.NewFloat(value), big.NewFloat(err))
	})
}

func TestBigIsCovered(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := parse(rapid.StringMatching(`-?([0-9]{1,60}|9{1,40}|10{1,40}1?)(e-?[0-9]{1,3})?`).Draw(t, "value"))
		err := parse(rapid.StringMatching(`[0-9]e-[0-9]{1,2}`).Draw(t, "relative"))
		err.Abs(err.Mul(err, value))
		checkPrinted(t, Big(value, err), value, err)
	})
}

func BenchmarkJSON(b *testing.B) {
	for name, n := range map[string]Number{"float": Float(math.Pi, 1e-15), "1e-5000": Big(parse("3e-5000"), parse("1e-5015"))} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				n.JSON(16)
			}
		})
	}
}

func ExampleNumber() {
	n := Float(5.4321, 0.06)
	fmt.Println(n.Text(10))
	fmt.Println(n.JSON(6))
	// Output:
	// 5.43 0.063
	// 5.43210 0.061
}
