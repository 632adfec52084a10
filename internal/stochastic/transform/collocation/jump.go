package collocation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/riccati"
)

// A freeJump moves passengers by sizes J that have nothing to do with any other factor. Its
// value E[exp(ψ·J)] - 1 is the exponent of a year of such jumps at the rate 1, which is
// affine. Only such jumps can have a Lévy measure, since that is an unbounded mark.
type freeJump struct {
	transform.Law
	factors   []int
	intensity sde.Poly
}

// A tiedJump moves a driver, or has sizes that depend on the state.
type tiedJump struct {
	sde.Jump
	ratios     []bool
	passengers []int             // those whose sizes are tied
	free       int               // the place in ψ of the value of the other sizes, or none
	mark       int               // of the tied sizes, or none
	law        mark.Distribution // of that mark
}

const (
	errMarks   = sde.Unsuited("a jump that involves a driving factor has several continuous marks, or an unbounded one")
	errOutside = sde.Unsuited("a jump involves a driving factor that is not confined to a bounded range")
)

// addJump adds a jump of the model.
func (s *system) addJump(ctx context.Context, index int) error {
	j := tiedJump{Jump: s.model.Jumps[index], ratios: s.model.Ratios[index], free: none, mark: none}
	var involved, driverMarks, passengerMarks []int // involved are the factors that tie the jump
	for _, i := range s.reached {
		for _, t := range j.Sizes[i] {
			involved = append(involved, t.Factors...)
			marks := &passengerMarks
			if s.driver(i) != nil {
				marks = &driverMarks
			}
			for _, z := range t.Marks {
				*marks = append(*marks, z.Mark)
			}
		}
		if j.Sizes[i] != nil && s.driver(i) == nil {
			j.passengers = append(j.passengers, i)
		}
	}
	for _, d := range s.drivers {
		if j.Sizes[d.factor] != nil {
			involved = append(involved, d.factor)
		}
	}

	tied := func(i int) bool {
		return slices.ContainsFunc(j.Sizes[i], func(t sde.SizeTerm) bool {
			shared := func(z sde.MarkPower) bool { return slices.Contains(driverMarks, z.Mark) }
			return len(t.Factors) > 0 || slices.ContainsFunc(t.Marks, shared)
		})
	}
	if len(j.passengers) > 0 && !slices.ContainsFunc(j.passengers, tied) {
		if err := s.addFreeJump(ctx, index, j.passengers); err != nil {
			return err
		}
		j.free = len(s.model.Factors) + len(s.free) - 1
		j.passengers = nil
		passengerMarks = nil
	}
	if len(involved) == 0 {
		if j.free == none {
			return nil
		}
		return s.add(j.Intensity, 1, j.free, none)
	}

	for _, z := range slices.Concat(driverMarks, passengerMarks) {
		law := s.model.Marks[z]
		if j.mark != none && j.mark != z || len(law.Atoms()) > 0 || math.IsInf(law.Quantile(1)-law.Quantile(0), 1) {
			return errMarks
		}
		j.mark = z
		j.law = law
	}
	for _, t := range j.Intensity {
		involved = append(involved, t.Factors...)
	}
	d, err := s.owner(involved)
	if err != nil {
		return err
	}
	if d == nil {
		d = s.drivers[0]
	}
	d.jumps = append(d.jumps, j)
	return nil
}

// addFreeJump adds the part of a jump that moves some passengers.
func (s *system) addFreeJump(ctx context.Context, index int, factors []int) error {
	n, source := len(s.model.Factors), s.model.Jumps[index]
	jump := sde.Jump{Intensity: sde.Poly{{Coef: 1}}, Sizes: make([]sde.Size, n)}
	var variables []transform.Variable
	for _, i := range factors {
		jump.Sizes[i] = source.Sizes[i]
		variables = append(variables, transform.Variable{Factors: []int{i}})
	}
	alone := &transform.Model{Ratios: s.model.Ratios[index : index+1], Model: &sde.Model{
		Factors:     make([]sde.Factor, n),
		Covariation: slices.Repeat([][]sde.Poly{make([]sde.Poly, n)}, n),
		Jumps:       []sde.Jump{jump},
		Marks:       s.model.Marks,
	}}
	law, err := new(riccati.Source).Law(ctx, alone, []float64{1}, variables)
	s.free = append(s.free, &freeJump{law, factors, source.Intensity})
	return err
}

// value returns the jump's value as the Log of a cumulant.
func (j *freeJump) value(ctx context.Context, psi []complex128) (transform.Cumulant, error) {
	u := make([]complex128, len(j.factors))
	for k, i := range j.factors {
		u[k] = psi[i]
	}
	return j.Cumulant(ctx, u, ball.Unit)
}

// rate returns the intensity at a state. What cancels to within rounding is zero.
func (j *tiedJump) rate(x []float64) float64 {
	size := 0.0
	for _, t := range j.Intensity {
		size += math.Abs(t.At(x))
	}
	if rate := j.Intensity.At(x); rate > 64*ball.Unit*size {
		return rate
	}
	return 0
}

// rule returns values of the mark with weights: the rule of an element, in the probability.
func (j *tiedJump) rule(e *element) []mark.Atom {
	if j.mark == none {
		return []mark.Atom{{Probability: 1}}
	}
	rule := make([]mark.Atom, len(e.nodes))
	for k, x := range e.nodes {
		rule[k] = mark.Atom{Value: j.law.Quantile((1 + x) / 2), Probability: e.weights[k] / 2}
	}
	return rule
}

// eachOutcome calls do with each place to which a tied jump takes the driver from v, the
// rate of that, and the mean of exp(ψ·J) over the passengers' sizes J.
func (d *driver) eachOutcome(op operator, v float64, e *element, do func(to, rate float64, factor complex128)) {
	if len(d.jumps) == 0 {
		return
	}
	x := slices.Clone(op.state)
	x[d.factor] = v
	for _, j := range d.jumps {
		rate := j.rate(x)
		if rate == 0 {
			continue
		}
		z := make([]float64, j.mark+1)
		for _, point := range j.rule(e) {
			if j.mark != none {
				z[j.mark] = point.Value
			}
			var exponent complex128
			for _, i := range j.passengers {
				size := j.Sizes[i].At(x, z)
				if j.ratios[i] {
					size = math.Log(size)
				}
				exponent += cplx.Scale(size, op.psi[i])
			}
			factor := cmplx.Exp(exponent)
			if j.free != none {
				factor *= 1 + op.psi[j.free]
			}
			do(v+j.Sizes[d.factor].At(x, z), rate*point.Probability, factor)
		}
	}
}

// leaps reports whether the driver itself jumps.
func (d *driver) leaps() bool {
	return slices.ContainsFunc(d.jumps, func(j tiedJump) bool { return j.Sizes[d.factor] != nil })
}
