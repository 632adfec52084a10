package pricing_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/pricing"
)

// markets has Black's model in X and in S, Bachelier's in N, Heston's in Y, Merton's in
// M, and in Z a price that is no martingale.
const markets = `param s = 0.2, r = 0.03, K = 60, T = 1/52
factor X = 0, S = 100 in (0, inf), N = 0.03, Y = 0, v = 0.04 in [0, inf), M = 0, Z = 0, a = 0.2 in (0, inf)
brownian W, B1, B2, B3, B4; corr(B1, B2) = -0.7; corr(B3, B4) = 0.9
poisson J rate 1; mark z ~ normal(-0.01, 0.02)
dX = (r - s^2/2) dt + s dW; dS = r*S dt + s*S dW; dN = 0.01 dW
dY = (r - v/2) dt + sqrt(v) dB1; dv = (0.04 - v) dt + 0.3*sqrt(v) dB2
dM = (r - s^2/2 - (E[exp(z)] - 1)) dt + s dW + z dJ
dZ = -a^2/2 dt + a dB3; da = 0.3*a dB4
discount = exp(-r*t)
let F = 100*exp(r*T)
let D = bond(0, T)
let d1 = log(F/K)/(s*sqrt(T)) + s*sqrt(T)/2
let call(U, K) = black_vol(price(max(U - K, 0), T), F, K, T, D)
let put(U, K) = black_put_vol(price(max(K - U, 0), T), F, K, T, D)`

func TestVolatilitiesFarFromTheMoney(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{"call(100*exp(X(T)), K)", "s"},
		{"call(S(T), K)", "s"},
		{"call(S(T), 99.9)", "s"},
		{"call(S(T), K) with method = grid", "s"},
		{"put(100*exp(X(T)), 200)", "s"},
		{"put(S(T), 150)", "s"},
		{"put(S(T), K)", "s"},
		{"black_vol(E[max(S(T), K)] - K, F, K, T, 1)", "s"},
		{"black_vol(E[max(K - S(T), 0)] + F - K, F, K, T, 1)", "s"},
		{"black_vol(E[max(100*exp(X(T)) - K, 0)], E[100*exp(X(T))], K, T, 1)", "s"},
		{"black_vol(E[max(100*exp(X(1 + T) - X(1)) - K, 0)], F, K, T, 1)", "s"},
		{"black_vol(F*normal_cdf(d1) - K*normal_cdf(d1 - s*sqrt(T)), F, K, T, 1)", "s"},
		{"normal_vol(E[max(N(T) - 0.01, 0)], 0.03, 0.01, T, 1)", "0.01"},
		{"normal_put_vol(E[max(0.05 - N(T), 0)], 0.03, 0.05, T, 1)", "0.01"},
		{"call(100*exp(Y(T)), K)", "put(100*exp(Y(T)), K)"},
		{"put(100*exp(M(T)), 130)", "call(100*exp(M(T)), 130)"},
		{"diff(call(S(T), 80), s)", "1"},
		{"diff(call(S(T), K), K)", "0"},
		{"diff(put(100*exp(X(T)), 120), T)", "0"},
	} {
		got, err := modeltest.Value(t, markets, c.got)
		want, slack := modeltest.Value(t, markets, c.want)
		if math.Abs(got-want) > err+slack || err > 1e-6 {
			t.Errorf("%s = %v ± %v, want %v", c.got, got, err, want)
		}
	}
}

func TestALostTimeValueWarns(t *testing.T) {
	for _, result := range []string{
		"call(S(T), 10)", // it is below the range of float64
		"call(S(T), K) with method = maxent",
		"black_vol(E[max(100*exp(Z(T)) - K, 0)], 100, K, T, 1)",
	} {
		r, err := new(expr.Evaluator).Eval(t.Context(), modeltest.Show(t, markets, result))
		if err != nil || !strings.Contains(strings.Join(r.Warnings(), " "), "the time value is lost") {
			t.Errorf("%s = %v with %q and the error %v", result, r, r.Warnings(), err)
		}
	}
}

func TestArbitrageIsWordedInThePriceAsGiven(t *testing.T) {
	numtest.Refused(t, modeltest.Show(t, markets, "black_vol(39, 100, 60, 1, 1)"), "39 is below the intrinsic value 40")
	numtest.Refused(t, modeltest.Show(t, markets, "black_put_vol(101, 60, 100, 1, 1)"), "101 is not below the discounted strike 100")
}

func TestSwaptionsOfEitherKindShareAVolatility(t *testing.T) {
	_, m := threeFactors(t, nil)
	expiry, end, period := n(0.25), n(5.25), n(1)
	rate, annuity := m.SwapRate(today, expiry, end, period), m.Annuity(today, expiry, end, period)
	strike := rate.Sub(n(0.005))
	swap := m.Swap(expiry, expiry, end, period, strike)
	payer, payerError := numtest.Eval(t, pricing.NormalVol(m.Price(expr.Max(swap, n(0)), expiry), rate, strike, expiry, annuity))
	receiver, receiverError := numtest.Eval(t, pricing.NormalPutVol(m.Price(expr.Max(swap.Neg(), n(0)), expiry), rate, strike, expiry, annuity))
	if math.Abs(payer-receiver) > payerError+receiverError || payerError > 1e-3*payer {
		t.Errorf("the payer has %v ± %v, and the receiver %v ± %v", payer, payerError, receiver, receiverError)
	}
}
