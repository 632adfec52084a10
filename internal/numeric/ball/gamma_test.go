package ball

import (
	"math"
	"math/big"
	"testing"
)

// checkSpecial compares an arithmetic with values from mpmath, which have 45 digits.
func checkSpecial[T any](t *testing.T, ar Arith[T], bits int) {
	for _, c := range []struct {
		name string
		got  T
		want string
	}{
		{"Γ(0.015625)", Gamma(ar, ar.Float(0.015625, 0)), "63.4380204698913109872948394380252825417442405"},
		{"Γ(1.25)", Gamma(ar, ar.Float(1.25, 0)), "0.906402477055477077982671288966918000748791921"},
		{"Γ(-2.5)", Gamma(ar, ar.Float(-2.5, 0)), "-0.945308720482941881225689324448610764158693043"},
		{"Γ(40.5)", Gamma(ar, ar.Float(40.5, 0)), "1.2860502482549915358387139487619877527631533e+47"},
		{"ψ0(0.75)", Polygamma(ar, 0, ar.Float(0.75, 0)), "-1.08586087978647216962688676281718069317007504"},
		{"ψ0(-1.25)", Polygamma(ar, 0, ar.Float(-1.25, 0)), "3.71413912021352783037311323718281930682992496"},
		{"ψ1(2)", Polygamma(ar, 1, ar.Float(2, 0)), "0.644934066848226436472415166646025189218949901"},
		{"ψ6(0.5)", Polygamma(ar, 6, ar.Float(0.5, 0)), "-92203.457923803023286231087958265415697811524"},
		{"ψ3(100)", Polygamma(ar, 3, ar.Float(100, 0)), "0.00000203019999000133303343328729464498553130287006"},
		{"exprel1(0)", Exprel(ar, 1, ar.Float(0, 0)), "1.0"},
		{"exprel1(0x1p-40)", Exprel(ar, 1, ar.Float(0x1p-40, 0)), "1.00000000000045474735088660198239294506720899"},
		{"exprel1(-0.75)", Exprel(ar, 1, ar.Float(-0.75, 0)), "0.703511263011980390482604598742309449373061894"},
		{"exprel1(-30)", Exprel(ar, 1, ar.Float(-30, 0)), "0.0333333333333302141256770532751316947225922071"},
		{"exprel3(2.5)", Exprel(ar, 3, ar.Float(2.5, 0)), "2.13407768091013380021894756524849901434218283"},
		{"exprel5(-2)", Exprel(ar, 5, ar.Float(-2, 0)), "0.742492687862702405397501893853183487221381703"},
	} {
		want, _, _ := big.ParseFloat(c.want, 10, 200, big.ToNearestEven)
		slack := new(big.Float).SetMantExp(new(big.Float).Abs(want), -140)
		if _, known := ar.Sign(ar.Sub(c.got, ar.FromBig(want, slack))); known || ar.Accuracy(c.got) < bits {
			mid, rad := ar.Big(c.got)
			t.Errorf("%s in %d bits is %v ± %.2g, want %s", c.name, ar.Prec(), mid, rad, c.want)
		}
	}
	for _, pole := range []T{ar.Int(0), ar.Int(-3), ar.Float(0.5, 1), ar.Float(0, math.Inf(1))} {
		if ar.Finite(Gamma(ar, pole)) || ar.Finite(Polygamma(ar, 1, pole)) {
			t.Errorf("a ball with a pole has a finite image in %d bits", ar.Prec())
		}
	}
}

func TestSpecialFunctions(t *testing.T) {
	checkSpecial(t, Float64{}, 40)
	checkSpecial(t, DoubleDouble{}, 88)
	checkSpecial(t, Precision(300), 280)
}

func TestGammaToAThousandDigits(t *testing.T) {
	const p = Precision(3400)
	root := Gamma(p, p.Float(0.5, 0))
	square := p.Mul(root, root)
	if _, known := p.Sign(p.Sub(square, p.Pi())); known || p.Accuracy(square) < 3350 {
		t.Errorf("the square of Γ(1/2) has %d bits, and differs from π: %v", p.Accuracy(square), known)
	}
}

func TestGammaPastTheBitsOfItsSeries(t *testing.T) {
	const p = Precision(1 << 14)
	root := Gamma[Big](p, p.Float(0.5, 0))
	square := p.Mul(root, root)
	if _, known := p.Sign(p.Sub(square, p.Pi())); known || p.Accuracy(square) < 4000 {
		t.Errorf("the square of gamma(1/2) misses pi, or has only %d bits", p.Accuracy(square))
	}
}
