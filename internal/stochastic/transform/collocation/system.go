package collocation

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

// A system is the generator of some factors, split into an equation for each driver.
// Its coefficients multiply a vector ψ. That holds the argument of each passenger at the
// factor's position, and after all factors the value of each free jump.
type system struct {
	model    *transform.Model
	random   []bool
	reached  []int     // the factors that are asked for, and the random ones that move them
	drivers  []*driver // at least one
	free     []*freeJump
	timed    bool // whether anything depends on the factors without noise
	followed bool // whether the timeline does not give all of those
}

// A driver is a random factor on which coefficients depend, with its equation.
type driver struct {
	factor                  int
	start                   float64
	noise, drift, potential []term
	jumps                   []tiedJump

	// Where it lives: on some states, or else between two ends, which may be infinite.
	states       []float64
	lower, upper float64
	spread       float64 // how far it would move with the coefficients of its start
	chart        chart
}

// A term is a function of time, times a power of the driver, times ψ_i ψ_j.
type term struct {
	sde.Term // in the factors without noise
	power    int
	i, j     int // or none
}

const none = -1

const (
	errCoupled   = sde.Unsuited("the transform depends on two factors that act on each other")
	errNoDriver  = sde.Unsuited("collocation needs a coefficient that depends on a random factor")
	errOnlyDrive = sde.Unsuited("collocation needs the payoff to read a log price or an integral")
	errProduct   = sde.Unsuited("collocation takes no product of two factors")
)

// newSystem returns the system of some variables.
func newSystem(ctx context.Context, m *transform.Model, variables []transform.Variable) (*system, error) {
	s := &system{model: m, random: m.Random()}
	s.reach(variables)
	if len(s.drivers) == 0 {
		return nil, errNoDriver
	}
	if len(s.drivers) == len(s.reached) {
		return nil, errOnlyDrive
	}
	for _, v := range variables {
		if len(v.Factors) > 1 && (v.Factors[0] != v.Factors[1] || s.driver(v.Factors[0]) == nil) {
			return nil, errProduct
		}
	}
	for k, i := range s.reached {
		if err := s.add(m.Factors[i].Drift, 1, i, none); err != nil {
			return nil, err
		}
		for _, j := range s.reached[:k+1] {
			share := 1.0
			if i == j {
				share = 0.5
			}
			if err := s.add(m.Covariation[i][j], share, i, j); err != nil {
				return nil, err
			}
		}
	}
	for j := range m.Jumps {
		if err := s.addJump(ctx, j); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// reach finds the factors that some variables depend on, and the drivers among them.
func (s *system) reach(variables []transform.Variable) {
	include := func(i int) {
		if !slices.Contains(s.reached, i) {
			s.reached = append(s.reached, i)
		}
	}
	visit := func(terms ...sde.Term) {
		for _, t := range terms {
			for _, i := range t.Factors {
				if !s.random[i] {
					s.timed = true
					s.followed = s.followed || !s.model.Given(i)
				} else if s.driver(i) == nil {
					include(i)
					s.drivers = append(s.drivers, &driver{factor: i, start: s.model.Factors[i].Initial})
				}
			}
		}
	}
	for _, v := range variables {
		for _, i := range v.Factors {
			include(i)
		}
	}
	for k := 0; k < len(s.reached); k++ {
		i := s.reached[k]
		visit(s.model.Factors[i].Drift...)
		for _, j := range s.reached[:k+1] {
			visit(s.model.Covariation[i][j]...)
		}
		for _, jump := range s.model.Jumps {
			for _, t := range jump.Sizes[i] {
				visit(jump.Intensity...)
				visit(t.Term)
			}
		}
	}
}

// driver returns the driver that a factor is, or nil.
func (s *system) driver(factor int) *driver {
	for _, d := range s.drivers {
		if d.factor == factor {
			return d
		}
	}
	return nil
}

// owner returns the one driver among some factors, or nil if there is none.
func (s *system) owner(factors []int) (*driver, error) {
	var owner *driver
	for _, i := range factors {
		if d := s.driver(i); d != nil {
			if owner != nil && owner != d {
				return nil, errCoupled
			}
			owner = d
		}
	}
	return owner, nil
}

// add distributes a multiple of a polynomial over the equations. It is the coefficient of
// the derivatives in i and j, and a derivative in anything but a driver is a factor ψ.
func (s *system) add(p sde.Poly, multiple float64, i, j int) error {
	for _, t := range p {
		d, err := s.owner(append([]int{i, j}, t.Factors...))
		if err != nil {
			return err
		}
		if d == nil {
			d = s.drivers[0]
		}
		timed := slices.DeleteFunc(slices.Clone(t.Factors), func(f int) bool { return f == d.factor })
		out := term{sde.Term{Coef: multiple * t.Coef, Factors: timed}, len(t.Factors) - len(timed), i, j}
		order := 0
		for _, index := range [...]*int{&out.i, &out.j} {
			if *index == d.factor {
				*index = none
				order++
			}
		}
		list := [...]*[]term{&d.potential, &d.drift, &d.noise}[order]
		*list = append(*list, out)
	}
	return nil
}

// An operator is f ↦ noise·f″ + drift·f′ + potential·f, for one ψ and one time, together
// with what the tied jumps need. The noise is half the driver's variance rate.
type operator struct {
	noise, drift, potential polynomial
	psi                     []complex128
	state                   []float64 // has the factors without noise
}

// at returns a driver's operator.
func (d *driver) at(psi []complex128, state []float64) operator {
	return operator{gather(d.noise, psi, state), gather(d.drift, psi, state), gather(d.potential, psi, state), psi, state}
}

// A polynomial in a driver has its coefficients in ascending order.
type polynomial []complex128

// gather adds up some terms. What cancels to within rounding is zero, as the potential
// of a martingale must be.
func gather(terms []term, psi []complex128, state []float64) polynomial {
	n := 0
	for _, t := range terms {
		n = max(n, t.power+1)
	}
	p, sizes := make(polynomial, n), make([]float64, n)
	for _, t := range terms {
		c := complex(t.At(state), 0)
		for _, i := range [...]int{t.i, t.j} {
			if i != none {
				c *= psi[i]
			}
		}
		p[t.power] += c
		sizes[t.power] += cplx.Norm(c)
	}
	for k, c := range p {
		if cplx.Norm(c) <= 8*ball.Unit*sizes[k] && !math.IsInf(sizes[k], 0) {
			p[k] = 0
		}
	}
	return p
}

func (p polynomial) at(v float64) (sum complex128) {
	for k := len(p) - 1; k >= 0; k-- {
		sum = cplx.Scale(v, sum) + p[k]
	}
	return sum
}

// sign returns that of the real part at v, which is 0 if rounding leaves it open.
func (p polynomial) sign(v float64) float64 {
	size := 0.0
	for _, c := range slices.Backward(p) {
		size = size*math.Abs(v) + cplx.Norm(c)
	}
	if value := real(p.at(v)); math.Abs(value) > 64*ball.Unit*size {
		return math.Copysign(1, value)
	}
	return 0
}

// leading returns the degree of the real part, and its sign far out on one side.
func (p polynomial) leading(side float64) (degree int, sign float64) {
	for k, c := range slices.Backward(p) {
		if real(c) != 0 {
			return k, math.Copysign(1, real(c)) * math.Pow(side, float64(k))
		}
	}
	return 0, 0
}

// risesToward reports whether the real part grows without bound toward an end of a range.
func (p polynomial) risesToward(end float64) bool {
	degree, sign := p.leading(math.Copysign(1, end))
	return math.IsInf(end, 0) && degree > 0 && sign > 0
}
