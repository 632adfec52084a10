package compile

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/eval"
)

const optionsModel = `
factor X = 1 in (0, inf)
brownian W
dX = (1 - X) dt + 0.3*X dW
let call = E[max(X(1) - 1, 0)]
show free = call
show fixed = call with method = maxent, moments = 4, width = 12
show simulated = call with method = mc, paths = 500, steps = 4, seed = 7
show mean = E[X(1)]
show doubled = 2*fixed
let named = fixed
`

// An earlier result under options must be its definition under the merged ones.
func TestOptionsReachEarlierResults(t *testing.T) {
	for got, want := range map[string]string{
		`free with method = mc, paths = 300`:      `call with method = mc, paths = 300`,
		`"free" with method = fourier`:            `call with method = fourier`,
		`mean with method = mc, paths = 300`:      `E[X(1)] with method = mc, paths = 300`,
		`fixed`:                                   `call with method = maxent, moments = 4, width = 12`,
		`fixed with moments = 6`:                  `call with method = maxent, moments = 6, width = 12`,
		`fixed with method = auto`:                `call`,
		`named with method = fourier`:             `call with method = fourier`,
		`doubled with moments = 6`:                `2*call with method = maxent, moments = 6, width = 12`,
		`simulated with seed = 0`:                 `call with method = mc, paths = 500, steps = 4`,
		`simulated with method = mc, paths = 300`: `call with method = mc, paths = 300`,

		`E[(X(1) - mean)^2] with method = mc, paths = 300`: `E[(X(1) - E[X(1)])^2] with method = mc, paths = 300`,
	} {
		values, _ := run(t.Context(), optionsModel+"show got = "+got+"\nshow want = "+want)
		text := func(r eval.Result) string {
			value, _ := r.Decimal().JSON(12)
			return value + " by " + r.Method()
		}
		if _, ok := values["want"]; !ok || text(values["got"]) != text(values["want"]) {
			t.Errorf("%s is %s, want %s", got, text(values["got"]), text(values["want"]))
		}
	}
}

func TestOptionsReachEarlierResultsInClaims(t *testing.T) {
	u, err := Load(t.Context(), "", []byte(optionsModel+"claim free > 0 with method = mc, paths = 300"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	goal, _ := eval.GoalFor(0)
	r, err := new(eval.Program).Evaluate(t.Context(), u.Claims[0].Links[0].Left.Node, goal)
	if err != nil || r.Method() != "mc" {
		t.Errorf("the method is %q, and the error %v", r.Method(), err)
	}
}

func TestWarningsOfInheritedOptions(t *testing.T) {
	for statement, want := range map[string]string{
		`show a = simulated with seed = 2`:         "",
		`show a = fixed with method = mc`:          "",
		`show a = call - simulated with width = 9`: "",
		`show a = simulated with moments = 6`:      "moments has no effect",
		`show a = fixed with seed = 2`:             "seed has no effect",
		`show a = call - fixed with method = mc`:   "also replaces the method",
		`claim call < fixed + 1 with method = mc`:  "also replaces the method",
	} {
		u, err := Load(t.Context(), "", []byte(optionsModel+statement), Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, d := range u.Problems {
			got += d.Message
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: the problems are %q, want %q", statement, got, want)
		}
	}
}
