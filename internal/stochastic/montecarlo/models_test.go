package montecarlo

import (
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// Models for the tests, with the factors in the order that they are named.

func mono(c float64, factors ...int) Term { return Term{c, factors} }

func call(x *Expr, strike float64) *Expr { return Max(Sub(x, Const(strike)), Const(0)) }

// cir is dv = kappa·(theta - v) dt + sigma·√v dW.
func cir(v0, kappa, theta, sigma float64) *Model {
	return &Model{
		Factors:     []Factor{{Initial: v0, Lower: Closed(0), Drift: Poly{mono(kappa * theta), mono(-kappa, 0)}}},
		Covariation: [][]Poly{{{mono(sigma*sigma, 0)}}},
	}
}

// heston has the log price and its variance.
func heston(v0, kappa, theta, sigma, rho, carry float64) *Model {
	return &Model{
		Factors: []Factor{
			{Drift: Poly{mono(carry), mono(-0.5, 1)}},
			{Initial: v0, Lower: Closed(0), Drift: Poly{mono(kappa * theta), mono(-kappa, 1)}},
		},
		Covariation: [][]Poly{{{mono(1, 1)}}, {{mono(rho*sigma, 1)}, {mono(sigma*sigma, 1)}}},
	}
}

// logCall is a discounted call on 100·e^X, with the stock as its control.
func logCall(strike, date, rate, carry float64) Payoff {
	stock := Scale(100, Exp(At(0, date)))
	return Payoff{Scale(math.Exp(-rate*date), call(stock, strike)), []Control{{stock, 100 * math.Exp(carry*date)}}}
}

// brownian is dX = mu dt + sigma dW, from 0.
func brownian(mu, sigma float64) *Model {
	return &Model{Factors: []Factor{{Drift: Poly{mono(mu)}}}, Covariation: [][]Poly{{{mono(sigma * sigma)}}}}
}

// kou is the log price of Kou (2002), at the interest rate 0.05.
func kou() *Model {
	const compensator = 0.4/(1-0.1) + 0.6/(1+0.2) - 1
	m := brownian(0.05-0.16*0.16/2-compensator, 0.16)
	m.Jumps = []Jump{{Poly{mono(1)}, []*Expr{Mark(0)}}}
	m.Marks = []mark.Distribution{law(mark.DoubleExponential, 0.4, 0.1, 0.2)}
	return m
}

// hawkes has a self-exciting intensity and its count.
func hawkes() *Model {
	return &Model{
		Factors: []Factor{{Initial: 1, Lower: Open(0), Drift: Poly{mono(1.6), mono(-2, 0)}}, {}},
		Jumps:   []Jump{{Poly{mono(1, 0)}, []*Expr{Mark(0), Const(1)}}},
		Marks:   []mark.Distribution{law(mark.Exponential, 0.5)},
	}
}

// wrightFisher has two of three shares, which mutate at a rate towards 0.3 and 0.4.
func wrightFisher(rate float64) *Model {
	return &Model{
		Factors: []Factor{
			{Initial: 0.2, Lower: Closed(0), Upper: Closed(1), Drift: Poly{mono(0.3 * rate), mono(-rate, 0)}},
			{Initial: 0.5, Lower: Closed(0), Upper: Closed(1), Drift: Poly{mono(0.4 * rate), mono(-rate, 1)}},
		},
		Covariation: [][]Poly{{{mono(1, 0), mono(-1, 0, 0)}}, {{mono(-1, 0, 1)}, {mono(1, 1), mono(-1, 1, 1)}}},
	}
}

// jacobiVolatility has a variance in [0.0001, 0.08] and a log price.
func jacobiVolatility() *Model {
	const lo, hi, rho = 0.0001, 0.08, -0.5
	q := func(c float64) Poly {
		c /= math.Pow(math.Sqrt(hi)-math.Sqrt(lo), 2)
		return Poly{mono(-c * lo * hi), mono(c*(lo+hi), 0), mono(-c, 0, 0)}
	}
	return &Model{
		Factors: []Factor{
			{Initial: 0.04, Lower: Closed(lo), Upper: Closed(hi), Drift: Poly{mono(0.02), mono(-0.5, 0)}},
			{Drift: Poly{mono(-0.5, 0)}},
		},
		Covariation: [][]Poly{{q(1)}, {q(rho), {mono(1, 0)}}},
	}
}

// steinStein has a Gaussian volatility and a log price.
func steinStein(volOfVol float64) *Model {
	return &Model{
		Factors:     []Factor{{Initial: 0.2, Drift: Poly{mono(0.8), mono(-4, 0)}}, {Drift: Poly{mono(-0.5, 0, 0)}}},
		Covariation: [][]Poly{{{mono(volOfVol * volOfVol)}}, {{mono(-0.6*volOfVol, 0)}, {mono(1, 0, 0)}}},
	}
}

// wishart has the entries X11, X12 and X22 of a positive semidefinite matrix.
func wishart() *Model {
	return &Model{
		Factors: []Factor{
			{Initial: 1, Lower: Closed(0), Drift: Poly{mono(3), mono(-2, 0)}},
			{Initial: 0.3, Drift: Poly{mono(-2, 1)}},
			{Initial: 0.5, Lower: Closed(0), Drift: Poly{mono(3), mono(-2, 2)}},
		},
		Covariation: [][]Poly{{{mono(4, 0)}}, {{mono(2, 1)}, {mono(1, 0), mono(1, 2)}}, {nil, {mono(2, 1)}, {mono(4, 2)}}},
	}
}

// asian has a geometric Brownian motion and its integral.
func asian() *Model {
	return &Model{
		Factors:     []Factor{{Initial: 2, Lower: Open(0), Drift: Poly{mono(0.18, 0)}}, {Lower: Closed(0), Drift: Poly{mono(1, 0)}}},
		Covariation: [][]Poly{{{mono(0.09, 0, 0)}}},
	}
}

// linearJumps has two geometric factors that share the marks of their
// compensated jumps.
func linearJumps() *Model {
	const xi = 0.7
	z1 := Sub(Exp(Add(Const(-0.1), Scale(0.2, Mark(0)))), Const(1))
	z2 := Sub(Exp(Add(Const(0.05), Scale(0.1, Mark(0)), Scale(0.15, Mark(1)))), Const(1))
	return &Model{
		Factors: []Factor{
			{Initial: 1, Lower: Open(0), Drift: Poly{mono(0.5), mono(-0.8-xi*math.Expm1(-0.08), 0), mono(0.3, 1)}},
			{Initial: 2, Lower: Open(0), Drift: Poly{mono(0.4), mono(-0.6-xi*math.Expm1(0.06625), 1)}},
		},
		Covariation: [][]Poly{{{mono(0.04, 0, 0)}}, {{mono(0.02, 0, 1)}, {mono(0.0725, 1, 1)}}},
		Jumps:       []Jump{{Poly{mono(xi)}, []*Expr{Mul(State(0), z1), Mul(State(1), z2)}}},
		Marks:       []mark.Distribution{law(mark.Normal, 0, 1), law(mark.Normal, 0, 1)},
	}
}

// seasonal reverts to a level with a yearly harmonic, whose sine and cosine are
// its other two factors.
func seasonal() *Model {
	return &Model{
		Factors: []Factor{
			{Initial: 100, Lower: Open(0), Drift: Poly{mono(300), mono(120, 1), mono(-3, 0)}},
			{Drift: Poly{mono(2*math.Pi, 2)}},
			{Initial: 1, Drift: Poly{mono(-2*math.Pi, 1)}},
		},
		Covariation: [][]Poly{{{mono(0.0144, 0, 0)}}},
	}
}

func law(f mark.Family, args ...float64) mark.Distribution {
	d, err := mark.NewDistribution(f, args)
	if err != nil {
		panic(err)
	}
	return d
}
