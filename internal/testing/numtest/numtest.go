package numtest

import (
	"context"
	"math"
	"strings"

	"github.com/polyjump/polyjump/expr"
)

// T is the part of testing.T and rapid.T that the assertions need.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Eval returns the value of x and its error.
func Eval(t T, x expr.Expr) (value, err float64) {
	t.Helper()
	r, failed := x.Eval(context.Background())
	if failed != nil {
		t.Fatalf("evaluation failed: %v", failed)
	}
	return r.Float64()
}

// Value returns the value of x.
func Value(t T, x expr.Expr) float64 {
	t.Helper()
	v, _ := Eval(t, x)
	return v
}

// Near checks that x is within a relative tolerance of want, and within its own
// error, apart from the rounding of want.
func Near(t T, what string, x expr.Expr, want, tolerance float64) {
	t.Helper()
	got, err := Eval(t, x)
	if gap := math.Abs(got - want); !(gap <= tolerance*math.Abs(want)) || gap > err+1e-12*math.Abs(want) {
		t.Errorf("%s = %.16g ± %.2g, want %.16g", what, got, err, want)
	}
}

// Same checks that two expressions agree within their errors, which must be
// those of exact results.
func Same(t T, what string, x, y expr.Expr) {
	t.Helper()
	a, da := Eval(t, x)
	b, db := Eval(t, y)
	if !(math.Abs(a-b) <= da+db) || da+db > 1e-10*math.Abs(a)+1e-100 {
		t.Errorf("%s: %.16g ± %.2g against %.16g ± %.2g", what, a, da, b, db)
	}
}

// Refused checks that evaluating x fails with a message that holds the words.
func Refused(t T, x expr.Expr, words string) {
	t.Helper()
	r, err := x.Eval(context.Background())
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v and the error %v, want an error with %q", r, err, words)
	}
}
