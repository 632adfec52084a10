package sym_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestDecimalsStayInBrackets(t *testing.T) {
	for _, text := range []string{
		"theta + (0.0175 - theta)*exp(-kappa*T)",
		"(theta - 0.0175)^3",
		"exp(-a*T)/(a - 0.0175)",
		"x*(a + b)^2/120",
		"(2*a - b)/3",
	} {
		if got := formula(t, text).String(); got != text {
			t.Errorf("got %s, want %s", got, text)
		}
	}
}

func TestDecimalsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		decimal := func() string { return fmt.Sprintf("%de-%d", random.IntN(400)+1, random.IntN(5)) }
		text := fmt.Sprintf("(a - %s)^%d*(b/3 + %s*a)*exp(-%s*T) + sqrt(a + %s)^3/(b - %s)^2",
			decimal(), random.IntN(5), decimal(), decimal(), decimal(), decimal())
		if a := formula(t, text); !formula(t, a.String()).Sub(a).IsZero() {
			t.Errorf("%s is written as %v", text, a)
		}
	}
}
