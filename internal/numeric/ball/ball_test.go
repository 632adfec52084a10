package ball

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ALTree/bigfloat"
	"pgregory.net/rapid"
)

// exactPrec holds any sum of two float64 values exactly.
const exactPrec = 2400

func rat(x *big.Float) *big.Rat {
	r, _ := x.Rat(nil)
	return r
}

// contains reports whether a meets the interval mid ± rad, which is far narrower.
func contains[T any](ar Arith[T], a T, mid, rad *big.Float) bool {
	if !ar.Finite(a) {
		return true
	}
	m, r := ar.Big(a)
	d := Precision(exactPrec).Sub(NewBig(m, Mag{}), NewBig(mid, magOf(rad)))
	return d.lower().Big().Cmp(r) <= 0
}

func containsRat[T any](ar Arith[T], a T, x *big.Rat) bool {
	if !ar.Finite(a) {
		return true
	}
	m, r := ar.Big(a)
	d := new(big.Rat).Sub(rat(m), x)
	return d.Abs(d).Cmp(rat(r)) <= 0
}

// sample returns a ball of any size and width, and its centre or one of its ends.
func sample[T any](ar Arith[T], rng *rand.Rand) (T, *big.Float) {
	for {
		spread := []int{2, 2, 10, 60, 1070}[rng.IntN(5)]
		x := math.Ldexp(rng.NormFloat64(), rng.IntN(2*spread)-spread)
		a := ar.Float(x, 0)
		switch rng.IntN(5) {
		case 0:
			a = ar.Int(rng.Int64N(9) - 4)
		case 1:
			a = ar.Add(ar.Int(1), a)
		case 2, 3:
			a = ar.Quo(a, ar.Int(7))
		}
		if !ar.Finite(a) {
			continue
		}
		mid, _ := ar.Big(a)
		width := big.NewFloat([]float64{0, 0, 1e-31, 1e-15, 1e-5, 0.1, 0.9, 3}[rng.IntN(8)])
		a = ar.FromBig(mid, width.Mul(width, mid))
		if !ar.Finite(a) {
			continue
		}
		mid, rad := ar.Big(a)
		return a, newFloat(exactPrec).Add(mid, rad.Mul(rad, big.NewFloat(float64(rng.IntN(3)-1))))
	}
}

func inEachPrecision(t *testing.T, f64 func(*testing.T, Arith[F64]), dd func(*testing.T, Arith[DD]), long func(*testing.T, Arith[Big])) {
	t.Run("float64", func(t *testing.T) { f64(t, Float64{}) })
	t.Run("double-double", func(t *testing.T) { dd(t, DoubleDouble{}) })
	t.Run("big", func(t *testing.T) { long(t, Precision(150)) })
}

func TestFieldOperations(t *testing.T) { inEachPrecision(t, field[F64], field[DD], field[Big]) }

func field[T any](t *testing.T, ar Arith[T]) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		a, pa := sample(ar, rng)
		b, pb := sample(ar, rng)
		x, y := rat(pa), rat(pb)
		check := func(op string, got T, want *big.Rat) {
			if !containsRat(ar, got, want) {
				t.Fatalf("%s(%v, %v) = %v", op, a, b, got)
			}
		}
		check("Add", ar.Add(a, b), new(big.Rat).Add(x, y))
		check("Sub", ar.Sub(a, b), new(big.Rat).Sub(x, y))
		check("Mul", ar.Mul(a, b), new(big.Rat).Mul(x, y))
		check("Abs", ar.Abs(a), new(big.Rat).Abs(x))
		check("Rat", ar.Rat(x), x)
		check("Approx", ar.Float(ar.Approx(a)), x)
		if x.Cmp(y) > 0 {
			check("Max", ar.Max(a, b), x)
		} else {
			check("Max", ar.Max(a, b), y)
		}
		if q := ar.Quo(a, b); y.Sign() != 0 {
			check("Quo", q, new(big.Rat).Quo(x, y))
		} else if ar.Finite(q) {
			t.Fatalf("Quo(%v, %v) = %v", a, b, q)
		}
		if sign, known := ar.Sign(a); known && sign != x.Sign() {
			t.Fatalf("Sign(%v) = %d", a, sign)
		}
	}
}

func TestFunctions(t *testing.T) { inEachPrecision(t, functions[F64], functions[DD], functions[Big]) }

func functions[T any](t *testing.T, ar Arith[T]) {
	const high Precision = 320
	rng := rand.New(rand.NewPCG(3, 4))
	for _, f := range []struct {
		name string
		low  func(T) T
		high func(Big) Big
	}{
		{"Sqrt", ar.Sqrt, high.Sqrt}, {"Exp", ar.Exp, high.Exp}, {"Log", ar.Log, high.Log},
		{"Sin", ar.Sin, high.Sin}, {"Cos", ar.Cos, high.Cos}, {"NormalCDF", ar.NormalCDF, high.NormalCDF},
	} {
		for range 500 {
			a, x := sample(ar, rng)
			got, want := f.low(a), f.high(NewBig(x, Mag{}))
			if mid, rad := high.Big(want); !contains(ar, got, mid, rad) || ar.Finite(got) && !high.Finite(want) {
				t.Fatalf("%s(%v) = %v, want %v", f.name, a, got, want)
			}
		}
		for _, x := range []float64{1e-30, 0.3, 1 - 0x1p-40, 1, 2.5, 100, 600.5} {
			if got := ar.Accuracy(f.low(ar.Float(x, 0))); got < int(ar.Prec())-6 {
				t.Errorf("%s(%g) has %d bits", f.name, x, got)
			}
		}
	}
}

func TestSpecialValues(t *testing.T) { inEachPrecision(t, special[F64], special[DD], special[Big]) }

func special[T any](t *testing.T, ar Arith[T]) {
	var zero T
	one, third := ar.Int(1), ar.Rat(big.NewRat(1, 3))
	for name, x := range map[string]T{
		"0*x": ar.Mul(zero, third), "0+0": ar.Add(zero, zero), "0/x": ar.Quo(zero, third),
		"sqrt 0": ar.Sqrt(zero), "sin 0": ar.Sin(zero), "log 1": ar.Log(one),
		"exp 0 - 1": ar.Sub(ar.Exp(zero), one), "cos 0 - 1": ar.Sub(ar.Cos(zero), one),
		"sqrt(9/4) - 3*0.5": ar.Sub(ar.Sqrt(ar.Rat(big.NewRat(9, 4))), ar.Mul(ar.Int(3), ar.Float(0.5, 0))),
		"max(0, -x)":        ar.Max(zero, ar.Neg(third)),
	} {
		if sign, known := ar.Sign(x); sign != 0 || !known {
			t.Errorf("%s = %v, want exactly 0", name, x)
		}
	}
	around, bad := ar.Sub(third, third), ar.Quo(one, zero)
	for name, x := range map[string]T{
		"1/0": bad, "1/~0": ar.Quo(one, around), "0/~0": ar.Quo(zero, around), "sqrt ~0": ar.Sqrt(around),
		"sqrt -1": ar.Sqrt(ar.Neg(one)), "log 0": ar.Log(zero), "log wide": ar.Log(ar.Float(1, 2)),
		"exp 1e30": ar.Exp(ar.Float(1e30, 0)), "NaN": ar.Float(math.NaN(), 0), "Inf": ar.Float(math.Inf(1), 0),
		"0*bad": ar.Mul(zero, bad), "bad*0": ar.Mul(bad, zero), "1/bad": ar.Quo(one, bad), "0/bad": ar.Quo(zero, bad),
		"max(1, bad)": ar.Max(one, bad), "max(1, -bad)": ar.Max(one, ar.Neg(bad)), "exp -bad": ar.Exp(ar.Neg(bad)),
		"Φ bad": ar.NormalCDF(bad), "sin bad": ar.Sin(bad), "cos bad": ar.Cos(bad), "sqrt bad": ar.Sqrt(bad), "log bad": ar.Log(bad),
	} {
		_, known := ar.Sign(x)
		if _, rad := ar.Approx(x); ar.Finite(x) || known || ar.Accuracy(x) >= 0 || !math.IsInf(rad, 1) {
			t.Errorf("%s = %v, want a ball that is not finite", name, x)
		}
	}
	vanishing := ar.Exp(ar.Float(-1e30, 1e15))
	if _, rad := ar.Approx(vanishing); rad == 0 || rad > 1e-300 {
		t.Errorf("exp(-1e30) = %v", vanishing)
	}
	if x := ar.Add(one, ar.Exp(ar.Int(-1e8))); ar.Accuracy(x) < int(ar.Prec()) || ar.Accuracy(x) == math.MaxInt32 {
		t.Errorf("1 + exp(-1e8) = %v", x)
	}
	if n := int64(math.MaxInt64 - 2); !containsRat(ar, ar.Int(-n), big.NewRat(-n, 1)) {
		t.Errorf("Int(%d) = %v", -n, ar.Int(-n))
	}
	if mid, rad := Precision(400).Big(Precision(400).Pi()); !contains(ar, ar.Pi(), mid, rad) {
		t.Errorf("Pi = %v", ar.Pi())
	}
}

// Big floats are the reference of the others, so they are checked against another
// implementation, against package math and against identities.
func TestBigFunctions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Precision(rapid.IntRange(30, 500).Draw(t, "bits"))
		x := rapid.Float64Range(-60, 60).Draw(t, "x")
		a := p.Float(x, 0)
		if want := bigfloat.Exp(newFloat(640).SetFloat64(x)); !contains(p, p.Exp(a), want, new(big.Float).SetMantExp(want, -600)) {
			t.Errorf("Exp = %v, want %v", p.Exp(a), want)
		}
		sin, cos := p.Sin(a), p.Cos(a)
		for name, zero := range map[string]Big{
			"sin":           p.Sub(sin, p.Float(math.Sin(x), 1e-15)),
			"cos":           p.Sub(cos, p.Float(math.Cos(x), 1e-15)),
			"sin² + cos²":   p.Sub(p.Add(p.Mul(sin, sin), p.Mul(cos, cos)), p.Int(1)),
			"double angle":  p.Sub(p.Sin(p.Add(a, a)), p.Mul(p.Add(sin, sin), cos)),
			"log exp":       p.Sub(p.Log(p.Exp(a)), a),
			"sin(x + pi/2)": p.Sub(p.Sin(p.Add(a, p.Quo(p.Pi(), p.Int(2)))), cos),
		} {
			if sign, _ := p.Sign(zero); sign != 0 || !zero.rad.Less(NewMag(1, max(10-int(p), -1<<20)).Add(NewMag(2e-15, 0))) {
				t.Errorf("%s is off by %v", name, zero)
			}
		}
	})
}

func TestBigRange(t *testing.T) {
	const p Precision = 3000
	for _, x := range []int64{-745, -1490, -11513, 1e8, -1e8} {
		y := p.Exp(p.Int(x))
		back := p.Log(y)
		if p.Accuracy(y) < 2995 || p.Accuracy(back) < 2995 || !containsRat(p, back, big.NewRat(x, 1)) {
			t.Errorf("exp(%d) has %d bits, its logarithm %d", x, p.Accuracy(y), p.Accuracy(back))
		}
	}
	below := p.Sub(p.Int(1), p.Float(1e-300, 0))
	if mid, _ := p.Approx(p.Log(below)); mid != -1e-300 || p.Accuracy(p.Log(below)) < 2995 {
		t.Errorf("log(1 - 1e-300) = %g", mid)
	}
	// A known hard case of argument reduction.
	if mid, _ := p.Approx(p.Sin(p.Float(1e22, 0))); mid != -0.8522008497671888 {
		t.Errorf("sin(1e22) = %v", mid)
	}
}

func BenchmarkExp(b *testing.B) {
	b.Run("float64", func(b *testing.B) { benchmarkExp(b, Float64{}) })
	b.Run("double-double", func(b *testing.B) { benchmarkExp(b, DoubleDouble{}) })
	b.Run("256 bits", func(b *testing.B) { benchmarkExp(b, Precision(256)) })
}

func benchmarkExp[T any](b *testing.B, ar Arith[T]) {
	x := ar.Rat(big.NewRat(-10, 3))
	for b.Loop() {
		ar.Exp(x)
	}
}

// A divisor's lower bound is a product, which some compilers fuse into the
// operation that follows.
func TestQuotientsAreTight(t *testing.T) {
	var f Float64
	var d DoubleDouble
	for _, b := range []float64{3, 0.1, -7e100} {
		if q := f.Quo(F64{Mid: 1}, F64{Mid: b}); !(q.Rad <= 1e-15/math.Abs(b)) {
			t.Errorf("1/%v in float64 = %+v", b, q)
		}
		if q := d.Quo(DD{Hi: 1}, DD{Hi: b}); !(q.Rad <= 1e-29/math.Abs(b)) {
			t.Errorf("1/%v in double-double = %+v", b, q)
		}
	}
}
