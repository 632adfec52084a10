package verify_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/verify"
)

const (
	// count has atoms at the whole numbers, so a claim that forgets them is false.
	count = "param K = 2, d = 1 in (0, inf), T = 1 in (0, inf); factor v = 0 in [0, inf); poisson N rate 1.5; dv = dN; " +
		"let call(k) = E[max(v(T) - k, 0)]; let put(k) = E[max(k - v(T), 0)]"
	lawless = "factor X = 0; dX = 0; mark y, z"
	// dying keeps the mean 3, though it ends at 0.
	dying     = "param K = 5 in [1, inf); factor Z = 3 in [0, inf); poisson B rate Z; poisson D rate Z; dZ = dB - dD"
	reverting = "param K = 1; factor X = 0; brownian W; dX = -X dt + dW"
	rates     = "param K = 0.02, a = 0.03; factor Z = 0.5 in [0, inf); brownian W; dZ = 0.2*(0.4 - Z) dt + 0.3*sqrt(Z) dW; " +
		"discount = exp(-a*t)*(1 + Z); let payer = swap(1, 1, 3, 1, K)"
)

// judged returns the outcome of a claim in the model language.
func judged(t *testing.T, model, claim string) (verify.Outcome, error) {
	t.Helper()
	text := strings.ReplaceAll(model+"; claim "+claim, "; ", "\n")
	u, err := compile.Load(t.Context(), "test.pj", []byte(text), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return u.Judge(t.Context(), u.Claims[0])
}

func TestClaimsUnderAnyLaw(t *testing.T) {
	w := newWorld(t)
	for _, tc := range [][3]string{
		{count, "call(K) - put(K) == 1.5*T - K", "proved."},
		{count, "E[abs(v(T) - K)] == call(K) + put(K)", "proved."},
		{count, "E[min(max(v(T) - K, 0), d)] == call(K) - call(K + d)", "proved."},
		{count, "E[(v(T) - K)*(v(T) >= K)] == call(K)", "proved."},
		{count, "P[v(T) <= K] + P[K < v(T) <= K + d] + P[v(T) > K + d] == 1", "proved."},
		{count, "P[v(T) > K] + P[v(T) < K] == 1", "refuted"},
		{count, "E[exp(-v(T)) + sqrt(v(T))] == E[exp(-v(T))] + E[sqrt(v(T))]", "proved...E[sqrt(v(T))] < inf"},
		{count, "corr(max(v(T), K), max(v(T), K)) == 1", "proved, assuming E[...!= 0"},
		{count, "call(K) >= max(1.5*T - K, 0)", "proved."},
		{count, "call(K - d) + call(K + d) >= 2*call(K)", "proved."},
		{count, "call(K) >= call(3)", "holds"},
		{count, "P[v(T) >= d] <= E[v(T)]/d", "proved, assuming v(T) >= 0."},
		{count, "var(max(v(T), K)) >= 0", "proved."},
		{count, "E[sqrt(v(T))] <= sqrt(E[v(T)])", "proved"},
		{rates, "price(max(payer, 0), 1) - price(max(-payer, 0), 1) == swap(0, 1, 3, 1, K)", "proved"},
		{rates, "price(max(payer, 0), 1) >= swap(0, 1, 3, 1, K)", "proved"},
		{reverting, "E[max(X(inf) - K, 0)] - E[max(K - X(inf), 0)] == -K", "proved"},
		// The left side is 0, so these are false at K = 1.
		{dying, "E[max(Z(inf) - 1, 0)] >= E[Z(inf)] - K", "holds"},
		{dying, "E[max(Z(inf) - 1, 0)] >= 3 - K", "holds"},
		{lawless, "E[y^2] >= E[y]^2", "proved, assuming E[y^2] < inf."},
		{lawless, "E[y*z]^2 <= E[y^2]*E[z^2]", "proved, assuming E[y^2] < inf, E[z^2] < inf."},
		{lawless, "E[exp(y)] >= exp(E[y])", "proved...E[exp(y)] < inf"},
		{lawless + "; param a = 2", "E[exp(a*y)] >= exp(a*E[y])", "proved"},
		{lawless + "; param a = 2", "E[exp(a*y)] <= exp(a*E[y])", "refuted"},
		{lawless + "; param a = 1", "E[exp(a*y)] == E[exp(y)]", "refuted"},
		{lawless, "E[y^2] > E[y]^2", "refuted"},
		{lawless, "E[y^3] >= E[y]^3", "refuted"},
		{lawless, "E[y*z] >= E[y]*E[z]", "refuted"},
	} {
		o, err := judged(t, tc[0], tc[1])
		w.check(o, err, tc[2])
	}
}

// Each claim is tight for some law or some values, so that any damage makes it false.
func TestDamagedTextbookClaimsAreNeverProved(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		tc := rapid.SampledFrom([][2]string{
			{count, "call(K) - put(K) == E[v(T)] - K"},
			{count, "P[v(T) > K] + P[v(T) <= K] == 1"},
			{count, "E[min(v(T), K)] + call(K) == 1.5*T"},
			{count, "call(K) >= E[v(T)] - K"},
			{count, "1 >= P[v(T) > K]"},
			{count, "call(K) >= call(K + d)"},
			{lawless, "E[y^2] >= E[y]^2"},
			{lawless, "E[y^4] >= E[y^2]^2"},
			{lawless, "E[y^2]*E[z^2] >= E[y*z]^2"},
			{lawless, "E[exp(y)] >= exp(E[y])"},
			{lawless, "E[(y - z)^2] >= 0"},
		}).Draw(rt, "claim")
		damages := []string{"1e-30", "1e-9*E[y]^2", "1e-9*(E[y*z] - 1)^2"}
		if tc[0] == count {
			damages = []string{"1e-30", "1e-9*(K - 2)", "1e-9*(T - 1)^2", "1e-9*(K > 50)", "1e-30*P[v(T) >= 0]"}
		}
		damaged := fmt.Sprint(tc[1], " + ", rapid.SampledFrom(damages).Draw(rt, "damage"))
		if o, err := judged(t, tc[0], damaged); err != nil || o.Verdict == verify.Proved {
			rt.Errorf("%s: %v, %v", damaged, o, err)
		}
	})
}
