package modeltest

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

// Load compiles a model in which "; " may stand for a line break.
func Load(t testing.TB, text string) *dsl.Model {
	t.Helper()
	m, err := dsl.Load(t.Context(), "test.pj", []byte(strings.ReplaceAll(text, "; ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Show returns the expression of a result on a model.
func Show(t testing.TB, model, result string) expr.Expr {
	t.Helper()
	x, err := Load(t, model+"\nshow result = "+result).Result("result")
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// Value returns the value of a result on a model, and its error.
func Value(t testing.TB, model, result string) (value, err float64) {
	t.Helper()
	return numtest.Eval(t, Show(t, model, result))
}
