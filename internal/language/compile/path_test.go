package compile_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const brownian = "factor X = 0\nbrownian W\ndX = dW\n"

func TestMisplacedExerciseAndExtremes(t *testing.T) {
	for line, want := range map[string]string{
		"show a = var(american(X, 1))":                  "4:14: american is an exercise value",
		"show a = american(X - bermudan(X, [1, 2]), 1)": "4:23: bermudan is an exercise value",
		"show a = bermudan(X, 1)":                       "4:22: bermudan needs a list of dates",
		"show a = american(X, inf)":                     "4:22: the date cannot be infinite",
		"show a = bermudan(X, [1, 3, 2])":               "4:29: the dates of exercise are out of order",
		"show a = american(X(2), 1)":                    "4:19: the payoff looks ahead",
		"show a = E[highest(X, 0, 1)(2)]":               "4:12: highest(X, 0, 1) is not a function, and has its date already",
		"discount = exp(-highest(X, 0, 1))":             "4:17: highest cannot stand in the model",
	} {
		m, err := dsl.Load(t.Context(), "test.pj", []byte(brownian+line))
		if err == nil {
			run, failed := m.Run(t.Context(), dsl.RunOptions{})
			if failed != nil {
				t.Fatal(failed)
			}
			err = m.Locate(run.Values[0].Err)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestAnEarlierExerciseValueIsANumber(t *testing.T) {
	got, _ := modeltest.Value(t, brownian+"show a = bermudan(t, [1, 2])", "E[a*X(3)^2] with tolerance = 1e-3")
	if math.Abs(got-6) > 1e-9 {
		t.Errorf("got %v, want 6", got)
	}
}
