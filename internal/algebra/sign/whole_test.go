package sign

import (
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

var naturals = Interval{Lo: Closed(sym.Expr{}), Whole: true}

// A product of linear factors has no sign change between whole numbers that the first
// few do not show, so a proof must exist exactly if they pass.
func TestWholePolynomialsAreDecided(t *testing.T) {
	rng, n := rand.New(rand.NewPCG(1, 2)), sym.Symbol("n")
	for range 150 {
		e := sym.Int(1)
		for range 1 + rng.IntN(2) {
			root := rng.Int64N(40)
			for _, thirds := range []int64{root, root + rng.Int64N(5)} {
				e = e.Mul(n.Sub(sym.Int(thirds).Quo(sym.Int(3))))
			}
		}
		c, want := Condition{e, []Set{Positive, NonNegative, NonZero}[rng.IntN(3)]}, true
		for k := range int64(17) {
			holds, _ := c.Holds(Point{"n": sym.Int(k)})
			want = want && holds
		}
		at, found := Counterexample(t.Context(), c, Box{"n": naturals}, nil, nil)
		if got := Prove(t.Context(), c, Box{"n": naturals}, nil); got != want || found == want || found && !naturals.contains(at["n"]) {
			t.Errorf("%v: proved %v, counterexample %v", c, got, at)
		}
	}
}

// The terms are kept as written, since a normal form has no value at x = 0 where x^(n - 1) has.
func TestProofsAboutWholePowersHold(t *testing.T) {
	rng, x, n := rand.New(rand.NewPCG(3, 4)), sym.Symbol("x"), sym.Symbol("n")
	one, two := sym.Int(1), sym.Int(2)
	bases := []sym.Expr{x, x, x.Neg(), one.Add(x), two, one.Neg(), x.Mul(x)}
	exponents := []sym.Expr{n, n.Mul(two), n.Add(one), n.Sub(one), n.Mul(two).Sub(two), one}
	coefs := []sym.Expr{one, one, one.Neg(), n, n.Sub(one), two}
	ranges := []Interval{{}, {Lo: Closed(sym.Expr{})}, {Lo: Closed(one)}, {Lo: Closed(one.Neg()), Hi: Closed(one)}}
	pick := func(list []sym.Expr) sym.Expr { return list[rng.IntN(len(list))] }
	proved := 0
	for range 200 {
		var terms [][3]sym.Expr
		for range 1 + rng.IntN(2) {
			terms = append(terms, [3]sym.Expr{pick(coefs), pick(bases), pick(exponents)})
		}
		value := func(at Point) (sum sym.Expr) {
			for _, term := range terms {
				sum = sum.Add(term[0].Substitute(at).Mul(sym.WholePow(term[1].Substitute(at), term[2].Substitute(at))))
			}
			return sum
		}
		c, r := Condition{value(nil), []Set{Positive, NonNegative, NonZero, Zero}[rng.IntN(4)]}, ranges[rng.IntN(len(ranges))]
		if !Evident(t.Context(), c, Box{"n": naturals, "x": r}, nil) {
			continue
		}
		proved++
		for k := range int64(6 * 9) {
			at := Point{"n": sym.Int(k % 6), "x": sym.Int(k/6 - 4).Quo(two)}
			if holds, err := (Condition{value(at), c.Relation}).Holds(nil); err == nil && !holds && r.contains(at["x"]) {
				t.Errorf("%v was proved on %v, but fails at %v", c, r, at)
			}
		}
	}
	if proved < 15 {
		t.Errorf("only %d conditions were proved", proved)
	}
}
