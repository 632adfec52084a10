package shape

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/polyjump/polyjump/internal/support/limit"
)

var (
	inf = math.Inf(1)
	x   = &Node{Op: Var}
)

func num(c float64) *Node             { return &Node{Op: Const, C: c} }
func binary(op Op, a, b *Node) *Node  { return &Node{Op: op, A: a, B: b} }
func add(a, b *Node) *Node            { return binary(Add, a, b) }
func sub(a, b *Node) *Node            { return binary(Sub, a, b) }
func mul(a, b *Node) *Node            { return binary(Mul, a, b) }
func quo(a, b *Node) *Node            { return binary(Quo, a, b) }
func less(a, b *Node) *Node           { return binary(Less, a, b) }
func positive(a *Node) *Node          { return binary(Max, a, num(0)) }
func exp(a *Node) *Node               { return &Node{Op: Exp, A: a} }
func log(a *Node) *Node               { return &Node{Op: Log, A: a} }
func pow(a *Node, p float64) *Node    { return &Node{Op: Pow, A: a, C: p} }
func minus(a *Node, c float64) *Node  { return sub(a, num(c)) }
func scaled(c float64, a *Node) *Node { return mul(num(c), a) }

// analyse analyses f for a variable with mean 0.5 and standard deviation 0.25.
func analyse(t *testing.T, f *Node, lower, upper float64) *Shape {
	t.Helper()
	s := new(Shape)
	if err := s.Analyse(f, lower, upper, 0.5, 0.25); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestKinksAreTheKnownRoots(t *testing.T) {
	const omega = 0.5671432904097838 // solves x exp(x) = 1
	for name, c := range map[string]struct {
		f     *Node
		kinks []float64
	}{
		"line":             {positive(minus(scaled(4, x), 3)), []float64{0.75}},
		"exponential":      {positive(minus(exp(x), 2)), []float64{math.Ln2}},
		"two exponentials": {binary(Min, exp(scaled(3, x)), scaled(5, exp(x))), []float64{math.Log(5) / 2}},
		"no crossing":      {positive(exp(x)), nil},
		"parabola":         {positive(minus(pow(x, 2), 2)), []float64{-math.Sqrt2, math.Sqrt2}},
		"close pair":       {less(pow(minus(x, 0.7), 2), num(1e-12)), []float64{0.7 - 1e-6, 0.7 + 1e-6}},
		"double root":      {positive(pow(minus(x, 0.7), 2)), []float64{0.7}},
		"far root":         {positive(minus(pow(x, 3), 1e18)), []float64{1e6}},
		"transcendental":   {positive(minus(mul(x, exp(x)), 1)), []float64{omega}},
		"no formula":       {less(quo(num(1), add(num(1), pow(x, 2))), num(0.2)), []float64{-2, 2}},
		"nested":           {binary(Min, positive(minus(x, 1)), num(2)), []float64{1, 3}},
	} {
		t.Run(name, func(t *testing.T) {
			var kinks []float64
			for _, p := range analyse(t, c.f, -inf, inf).Pieces[1:] {
				kinks = append(kinks, p.Lo)
			}
			if diff := cmp.Diff(c.kinks, kinks, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// A sample is a payoff together with the same function in plain Go.
type sample struct {
	node *Node
	at   func(float64) float64
}

// randomSample returns a payoff that is defined on the whole line.
func randomSample(r *rand.Rand, depth int) sample {
	if depth == 0 {
		slope, level := r.NormFloat64(), r.NormFloat64()
		return sample{add(scaled(slope, x), num(level)), func(x float64) float64 { return slope*x + level }}
	}
	a, b := randomSample(r, depth-1), randomSample(r, r.IntN(depth))
	aboveOne := add(num(1), pow(b.node, 2))
	choices := []sample{
		{add(a.node, b.node), func(x float64) float64 { return a.at(x) + b.at(x) }},
		{sub(a.node, b.node), func(x float64) float64 { return a.at(x) - b.at(x) }},
		{mul(a.node, b.node), func(x float64) float64 { return a.at(x) * b.at(x) }},
		{binary(Max, a.node, b.node), func(x float64) float64 { return max(a.at(x), b.at(x)) }},
		{binary(Min, a.node, b.node), func(x float64) float64 { return min(a.at(x), b.at(x)) }},
		{quo(a.node, aboveOne), func(x float64) float64 { return a.at(x) / (1 + b.at(x)*b.at(x)) }},
		{quo(a.node, exp(x)), func(x float64) float64 { return a.at(x) * math.Exp(-x) }},
		{log(aboveOne), func(x float64) float64 { return math.Log1p(b.at(x) * b.at(x)) }},
		{pow(aboveOne, 0.5), func(x float64) float64 { return math.Hypot(1, b.at(x)) }},
		{less(a.node, b.node), func(x float64) float64 {
			if a.at(x) < b.at(x) {
				return 1
			}
			return 0
		}},
	}
	return choices[r.IntN(len(choices))]
}

// The pieces cover the range, and each gives the payoff's values and slopes.
func TestPiecesAgreeWithThePayoff(t *testing.T) {
	const lower, upper, h = -2.0, 3.0, 1e-6
	r := rand.New(rand.NewPCG(1, 2))
	var s Shape // reused, as its callers do
	for trial := range 400 {
		f := randomSample(r, 1+trial%3)
		if err := s.Analyse(f.node, lower, upper, 0.5, 0.25); err != nil {
			t.Fatalf("payoff %d: %v", trial, err)
		}
		end := lower
		for i, p := range s.Pieces {
			if p.Lo != end || p.Hi <= p.Lo {
				t.Fatalf("payoff %d: a piece from %g to %g follows one that ends at %g", trial, p.Lo, p.Hi, end)
			}
			end = p.Hi
			at := p.Lo + (0.1+0.8*r.Float64())*(p.Hi-p.Lo)
			value, slope := s.Limit(i, at)
			values := []float64{at}
			s.Values(values, i)
			want := f.at(at)
			if math.Abs(value-want)+math.Abs(values[0]-want) > 1e-10*(1+math.Abs(want)) {
				t.Errorf("payoff %d at %g: Limit gives %g and Values %g, want %g", trial, at, value, values[0], want)
			}
			secant := (f.at(at+h) - f.at(at-h)) / (2 * h)
			if p.Hi-p.Lo > 20*h && math.Abs(slope-secant) > 1e-6*(1+math.Abs(secant)+math.Abs(want)) {
				t.Errorf("payoff %d at %g: the slope is %g, want %g", trial, at, slope, secant)
			}
		}
		if end != upper {
			t.Fatalf("payoff %d: the pieces end at %g", trial, end)
		}
	}
}

func TestForms(t *testing.T) {
	type kind struct {
		Closed, Polynomial bool
		Degree             int
	}
	for name, c := range map[string]struct {
		f    *Node
		want kind
	}{
		"cube":               {pow(minus(x, 1), 3), kind{true, true, 3}},
		"cancelled":          {sub(pow(minus(x, 1), 2), pow(x, 2)), kind{true, true, 1}},
		"call less put":      {sub(positive(minus(x, 1)), positive(sub(num(1), x))), kind{true, true, 1}},
		"logarithm of exp":   {log(scaled(2, exp(x))), kind{true, true, 1}},
		"call":               {positive(minus(x, 1)), kind{true, false, 1}},
		"root of exp":        {mul(x, pow(exp(x), 0.5)), kind{true, false, 1}},
		"bell":               {exp(scaled(-1, pow(x, 2))), kind{}},
		"too high to expand": {pow(x, maxPower+1), kind{}},
	} {
		s := analyse(t, c.f, -inf, inf)
		if got := (kind{s.Closed(), s.Polynomial(), s.Degree()}); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestDomain(t *testing.T) {
	for name, c := range map[string]struct {
		f     *Node
		lower float64
		want  string // a part of the error, or nothing
	}{
		"logarithm":            {log(x), -1, "logarithm of a quantity that may not be positive, between -1 and 0"},
		"logarithm from 0":     {log(x), 0, ""},
		"guarded logarithm":    {mul(less(num(0.1), x), log(x)), -1, ""},
		"root":                 {pow(minus(x, 0.25), 0.5), 0, "root of a quantity that may be negative, between 0 and 0.25"},
		"root of a call":       {pow(positive(x), 0.5), -1, ""},
		"pole":                 {quo(num(1), minus(x, 2)), 0, "divides by a quantity that may be zero, between 2 and 2"},
		"double pole":          {quo(num(1), pow(minus(x, 0.7), 2)), 0, "divides"},
		"guarded pole":         {mul(less(x, num(1)), pow(minus(x, 2), -1)), 0, ""},
		"zero on an interval":  {quo(num(1), positive(x)), -1, "divides"},
		"power of zero":        {pow(positive(x), -2), -1, "divides"},
		"constant is infinite": {add(x, num(inf)), 0, "not finite"},
	} {
		err := new(Shape).Analyse(c.f, c.lower, inf, 0.5, 0.25)
		switch {
		case c.want == "" && err != nil:
			t.Errorf("%s: %v", name, err)
		case c.want != "" && !(errors.Is(err, ErrDomain) && strings.Contains(err.Error(), c.want)):
			t.Errorf("%s: got the error %v, want one with %q", name, err, c.want)
		}
	}
}

func TestTooManyKinks(t *testing.T) {
	// Each fold of the tent map doubles the pieces.
	f := x
	for pieces := 1; pieces <= limit.PayoffKinks; pieces *= 2 {
		f = scaled(2, binary(Min, f, sub(num(1), f)))
	}
	if err := new(Shape).Analyse(f, 0, 1, 0.5, 0.25); err == nil || !strings.Contains(err.Error(), "more kinks than the limit") {
		t.Errorf("got the error %v", err)
	}
}

func TestGrowth(t *testing.T) {
	for name, c := range map[string]struct {
		f           *Node
		lower, side float64
		want        Growth
	}{
		"put, upward":       {positive(sub(num(1), x)), -inf, 1, Growth{}},
		"put, downward":     {positive(sub(num(1), x)), -inf, -1, Growth{Degree: 1}},
		"term":              {mul(pow(x, 2), exp(scaled(3, x))), -inf, 1, Growth{Degree: 2, Rate: 3}},
		"decaying term":     {mul(pow(x, 2), exp(scaled(3, x))), -inf, -1, Growth{}},
		"fractional power":  {pow(x, 2.5), 0, 1, Growth{Degree: 2.5}},
		"root of a call":    {pow(positive(minus(x, 2)), 0.5), 0, 1, Growth{Degree: 0.5}},
		"bounded":           {quo(num(1), add(num(1), x)), 0, 1, Growth{}},
		"root of a sum":     {pow(add(num(1), exp(scaled(4, x))), 0.5), 0, 1, Growth{Rate: 2}},
		"exp of a square":   {exp(pow(x, 2)), 0, 1, Growth{Rate: inf}},
		"pole":              {pow(x, -1.5), 0, -1, Growth{Pole: 1.5}},
		"logarithmic pole":  {log(x), 0, -1, Growth{Pole: 0.01}},
		"continuous end":    {pow(x, 0.5), 0, -1, Growth{}},
		"step at the end":   {less(num(0), x), 0, -1, Growth{Step: -1}},
		"step under a root": {mul(less(num(0), x), pow(add(num(4), x), 0.5)), 0, -1, Growth{Step: -2}},
	} {
		got := analyse(t, c.f, c.lower, inf).End(c.side)
		if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(1e-6, 0)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestLimitsOnBothSidesOfAStep(t *testing.T) {
	s := analyse(t, mul(less(num(4), x), pow(x, 0.5)), 0, inf)
	left, _ := s.Limit(0, 4)
	right, slope := s.Limit(1, 4)
	if left != 0 || math.Abs(right-2) > 1e-14 || math.Abs(slope-0.25) > 1e-14 {
		t.Errorf("the limits are %g and %g with slope %g, want 0 and 2 with slope 0.25", left, right, slope)
	}
}

func TestNearMovesAComparisonToThePoint(t *testing.T) {
	for _, c := range []struct {
		op              Op
		at, slack, want float64
	}{
		{Less, 1, 0, 0},
		{LessEq, 1, 0, 1},
		{Less, 1 - 1e-12, 0, 1},
		{Less, 1 - 1e-12, 1e-9, 0},
		{LessEq, 1 + 1e-12, 0, 0},
		{LessEq, 1 + 1e-12, 1e-9, 1},
	} {
		if got, _ := binary(c.op, x, num(1)).Near(c.at, c.slack); got != c.want {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
