package decimal

import (
	"math/big"
	"strings"
	"testing"
)

func TestRatAgreesWithBigFloat(t *testing.T) {
	for _, text := range []string{"0", "1/3", "1e-400", "-2.5e400", "1.2345678901234567e-320", "7.000000000000001e-999", "123456789123456789e500"} {
		x, _ := new(big.Rat).SetString(text)
		if got, want := Rat(x), new(big.Float).SetPrec(53).SetRat(x).Text('g', -1); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestBeyondFloat64(t *testing.T) {
	for text, want := range map[string]bool{
		"0": false, "0e-400": false, "null": false, "": false, "1.7e+308": false, "2.3e-308": false,
		"-1.8e+308": true, "2.2e-308": true, "1e-532": true, strings.Repeat("9", 400): true,
	} {
		if BeyondFloat64(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
