package montecarlo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// A Model is a jump-diffusion with polynomial coefficients.
type Model struct {
	Factors []Factor
	// Covariation[i][j] is d[X_i, X_j]/dt, for j ≤ i: the loadings on the
	// Brownian motions multiplied out, plus whatever is given directly. The law
	// of the process depends on nothing else about them. Entries above the
	// diagonal are not read, and missing ones are zero.
	Covariation [][]Poly
	Jumps       []Jump
	Marks       []mark.Distribution
}

// A Factor is a state variable.
type Factor struct {
	Name         string // for messages
	Initial      float64
	Lower, Upper Bound
	Drift        Poly // between jumps, with any compensators
}

// A Bound is one end of a factor's state space. The zero value is no bound.
type Bound struct {
	at        float64
	set, open bool
}

// Closed returns a bound that a factor may reach. It may be infinite.
func Closed(x float64) Bound { return Bound{at: x, set: !math.IsInf(x, 0)} }

// Open returns a bound that a factor never reaches. It may be infinite.
func Open(x float64) Bound { return Bound{at: x, set: !math.IsInf(x, 0), open: true} }

// A Jump is a source of jumps.
type Jump struct {
	Intensity Poly // counts as zero where it is negative
	// Sizes[i] is added to factor i. It is a function of [State] and [Mark];
	// nil or missing means zero.
	Sizes []*Expr
}

// A Poly is a polynomial in the factors: the sum of its terms, no two of which
// should have the same monomial.
type Poly []Term

// A Term is a coefficient times a product of factors. A factor is listed as
// often as its power says.
type Term struct {
	Coef    float64
	Factors []int
}

// closure returns the ends of the factor's state space, which may be infinite.
func (f Factor) closure() (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if f.Lower.set {
		lo = f.Lower.at
	}
	if f.Upper.set {
		hi = f.Upper.at
	}
	return lo, hi
}

// extremes returns the least and the greatest number in the state space.
func (f Factor) extremes() (lo, hi float64) {
	lo, hi = f.closure()
	if f.Lower.set && f.Lower.open {
		lo = math.Nextafter(lo, hi)
	}
	if f.Upper.set && f.Upper.open {
		hi = math.Nextafter(hi, lo)
	}
	return lo, hi
}

// confine returns x moved to the nearest point of the closed state space.
func (f Factor) confine(x *Expr) *Expr {
	if !f.Lower.set && !f.Upper.set {
		return x
	}
	lo, hi := f.closure()
	return &Expr{op: opClamp, args: []*Expr{x}, weights: []float64{lo, hi}}
}

// isHalfLine reports whether the closed state space is [0, ∞).
func (f Factor) isHalfLine() bool { return f.Lower.set && f.Lower.at == 0 && !f.Upper.set }

// at returns the polynomial's value at a state.
func (p Poly) at(state []*Expr) *Expr {
	terms := make([]*Expr, len(p))
	for k, t := range p {
		terms[k] = Const(t.Coef)
		for _, i := range t.Factors {
			terms[k] = Mul(terms[k], state[i])
		}
	}
	return Add(terms...)
}

// covariation returns an entry of the symmetric matrix, without zero terms.
func (m *Model) covariation(i, j int) Poly {
	i, j = max(i, j), min(i, j)
	if i >= len(m.Covariation) || j >= len(m.Covariation[i]) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(m.Covariation[i][j]), func(t Term) bool { return t.Coef == 0 })
}

// state returns State(i) for every factor.
func (m *Model) state() []*Expr {
	x := make([]*Expr, len(m.Factors))
	for i := range x {
		x[i] = State(i)
	}
	return x
}

func (m *Model) validate() error {
	if m == nil {
		return errors.New("there is no model to simulate")
	}
	n := len(m.Factors)
	if len(m.Covariation) > n {
		return fmt.Errorf("the covariation has %d rows for %d factors", len(m.Covariation), n)
	}
	var coefficients []Poly
	for i, f := range m.Factors {
		if lo, hi := f.closure(); !finite(f.Initial) || !(lo <= f.Initial && f.Initial <= hi) {
			return fmt.Errorf("the initial value of %s, %g, is outside its state space", m.name(i), f.Initial)
		}
		coefficients = append(coefficients, f.Drift)
		for j := range i + 1 {
			coefficients = append(coefficients, m.covariation(i, j))
		}
	}
	for _, j := range m.Jumps {
		if len(j.Sizes) > n {
			return fmt.Errorf("a jump has %d sizes for %d factors", len(j.Sizes), n)
		}
		for _, v := range compile(j.Sizes).inputs {
			if !(v.op == opState && within(v.index, n) || v.op == opMark && within(v.index, len(m.Marks))) {
				return errors.New("a jump size may depend only on the model's state and marks")
			}
		}
		coefficients = append(coefficients, j.Intensity)
	}
	for _, t := range slices.Concat(coefficients...) {
		if !finite(t.Coef) {
			return fmt.Errorf("a coefficient of the model is %g", t.Coef)
		}
		if slices.ContainsFunc(t.Factors, func(i int) bool { return !within(i, n) }) {
			return fmt.Errorf("a coefficient names the factors %v, but there are %d", t.Factors, n)
		}
	}
	for k, law := range m.Marks {
		if law == nil {
			return fmt.Errorf("the law of mark %d is missing", k)
		}
	}
	return nil
}

func (m *Model) name(i int) string {
	if name := m.Factors[i].Name; name != "" {
		return name
	}
	return fmt.Sprint("factor ", i)
}

func within(i, n int) bool { return 0 <= i && i < n }
