package ball

import (
	"math"
	"math/big"
	"testing"
)

// The values are mpmath's.
func TestNormalCDFAgainstKnownDigits(t *testing.T) {
	for x, digits := range map[float64]string{
		0.5:   "0.6914624612740131036377046106083377398836021755545779368207761426791558",
		-1:    "0.1586552539314570514147674543679620775220870332733956090126055497570086",
		-7.25: "0.0000000000002083858158672069431189997640725946773939437160923360828175498528161885",
		-19:   "8.527223952630976510506118632614836272145062559338324991152575097267781e-81",
		-21:   "3.279278018979035939735680681037459084297922965959617399161959770935301e-98",
		-40:   "3.655893540915029703748985802688283665053944619977372624987757295676595e-350",
		-1000: "2.290646146545498410643109081138181316792987755396129442748095556033975e-217151",
	} {
		const p Precision = 200
		want, _, err := big.ParseFloat(digits, 10, 300, big.ToNearestEven)
		if err != nil {
			t.Fatal(err)
		}
		got := p.NormalCDF(p.Float(x, 0))
		if !contains(p, got, want, new(big.Float)) || p.Accuracy(got) < int(p)-2 {
			t.Errorf("Φ(%g) = %v with %d bits, want %s", x, got.Mid(), p.Accuracy(got), digits)
		}
	}
}

func TestNormalCDFInTheTail(t *testing.T) {
	inEachPrecision(t, normalTail[F64], normalTail[DD], normalTail[Big])
}

// normalTail passes the point at which each precision changes its series.
func normalTail[T any](t *testing.T, ar Arith[T]) {
	const high Precision = 700
	for x := -33.0; x < 9; x += 0.37 {
		got := ar.NormalCDF(ar.Float(x, 0))
		mid, rad := high.Big(high.NormalCDF(high.Float(x, 0)))
		if !contains(ar, got, mid, rad) || ar.Accuracy(got) < int(ar.Prec())-14 {
			t.Errorf("Φ(%g) = %v with %d bits, want %v", x, got, ar.Accuracy(got), mid)
		}
	}
	for _, x := range []float64{-1e5, -math.MaxFloat64} {
		if mid, rad := ar.Approx(ar.NormalCDF(ar.Float(x, 0))); mid != 0 || rad == 0 || rad > 1e-290 {
			t.Errorf("Φ(%g) = %g ± %g", x, mid, rad)
		}
	}
}
