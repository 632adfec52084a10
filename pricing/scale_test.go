package pricing_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/process"
)

// Nothing depends on the unit of money u, even beyond the range of float64.
func TestUnitOfMoney(t *testing.T) {
	const model = "factor C = 0; dC = u dt; dividends = C; bootstrap futures = [120*u, 110*u], weights = [0.02, 0.9, 0.03, 0.05]"
	for _, tc := range []struct{ floor, result string }{
		{", floor = 0", "dividend_rate(0.7)/u + 1"},
		{", floor = 5*u", "dividend_rate(0.7)/u"},
		{"", "black_vol(8*u, 100*u, 100*u, 1, 1)"},
		{"", "black_vol(8*u, 100, 100, 1, u)"},
		{"", "black_vol(8, 100, 100, u, 1)*sqrt(u)"},
		{"", "normal_vol(8*u, 100*u, 100*u, u^2, 1)"},
	} {
		want, _ := modeltest.Value(t, "let u = 1; "+model+tc.floor, tc.result)
		for _, u := range []string{"1e400", "1e-400"} {
			if got, _ := modeltest.Value(t, "let u = "+u+"; "+model+tc.floor, tc.result); math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%s%s at u = %s: got %v, want %v", tc.result, tc.floor, u, got, want)
			}
		}
	}
	for _, u := range []string{"1", "1e400", "1e-400"} {
		conditions := modeltest.Load(t, "let u = "+u+"; "+model).Market().Conditions(t.Context())
		if got := conditions[0]; got.Verdict != process.Fails {
			t.Errorf("without a floor, at u = %s: got %v", u, got)
		}
	}
	_, err := modeltest.Show(t, "factor X = 0; dX = dt", "normal_vol(1e400, 0, 0, 1, 1)").Eval(t.Context())
	if err == nil || !strings.Contains(err.Error(), "beyond the range of float64") {
		t.Errorf("got the error %v", err)
	}
}

// The floor binds although the futures exceed it by a part that float64 cannot see.
func TestFloorCloseToTheFutures(t *testing.T) {
	const model = "factor X = 0; dX = dt; bootstrap futures = [1e40 + 120, 1e40 + 1, 1e40 + 100], floor = 1e40"
	if got, _ := modeltest.Value(t, model, "dividend_rate(1.5) - 1e40"); got < 0 || got > 1 {
		t.Errorf("the rate is %v above the floor", got)
	}
}
