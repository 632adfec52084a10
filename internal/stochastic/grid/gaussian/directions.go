package gaussian

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A value is what is known of a step of the payoff.
type value struct {
	kind kind
	form
	scale float64 // of an exponential
}

type kind uint8

const (
	general     kind = iota
	affine           // the form itself
	exponential      // the scale times the exponential of the form
)

func (v value) constant() bool { return v.kind == affine && v.load == nil }

func (v value) pow(p float64) value {
	return value{exponential, form{}.plus(p, v.form), math.Pow(v.scale, p)}
}

// A reduction finds the forms on which a payoff depends.
type reduction struct {
	*law
	payoff sde.Function
	values []value
	needed []form
}

func reduce(l *law, payoff sde.Function) *reduction {
	r := &reduction{law: l, payoff: payoff, values: make([]value, len(payoff.Steps))}
	constants := make([]float64, len(payoff.Steps))
	for i, s := range payoff.Steps {
		v := r.follow(s, constants)
		if v.kind != general && v.sd() <= r.negligible()*v.grossSD {
			v.load = nil
			if v.kind == exponential {
				v = value{kind: affine, form: constantForm(v.scale * math.Exp(v.mean))}
			}
		}
		// A tie between quantities without noise is a tie, whatever the rounding.
		if v.constant() && math.Abs(v.mean) <= r.negligible()*v.grossMean && !math.IsInf(v.mean, 0) {
			v.mean = 0
		}
		r.values[i] = v
		constants[i] = v.mean
	}
	r.need(r.values[payoff.Last()])
	return r
}

// negligible is the share of a gross amount that rounding may leave where all cancels.
func (r *reduction) negligible() float64 { return 8 * r.accuracy }

func (r *reduction) need(v value) {
	if v.kind != general && v.sd() > r.negligible()*v.grossSD {
		r.needed = append(r.needed, v.form)
	}
}

// follow returns the value of a step, given those of the earlier steps that are constant.
func (r *reduction) follow(s sde.Step, constants []float64) value {
	switch s.Op {
	case dag.OpConst:
		return value{kind: affine, form: constantForm(r.payoff.Constants[s.K])}
	case dag.OpState:
		if r.logarithmic[s.K] {
			return value{exponential, r.forms[s.Date][s.K], r.model.Factors[s.K].Initial}
		}
		return value{kind: affine, form: r.forms[s.Date][s.K]}
	case dag.OpAdd:
		return r.gather(s.Args, affine)
	}
	var random []int
	for _, j := range s.Args {
		if !r.values[j].constant() {
			random = append(random, j)
		}
	}
	if len(random) == 0 {
		return value{kind: affine, form: constantForm(s.Apply(constants))}
	}

	a := r.values[random[0]]
	switch {
	case s.Op == dag.OpMul && len(random) == 1 && a.kind == affine:
		for _, j := range s.Args {
			if j != random[0] {
				a.form = form{}.plus(constants[j], a.form)
			}
		}
		return a
	case s.Op == dag.OpMul:
		return r.gather(s.Args, exponential)
	case s.Op == dag.OpExp && a.kind == affine:
		return value{exponential, a.form, 1}
	case a.kind != exponential || a.scale <= 0 && s.Op != dag.OpPowInt:
	case s.Op == dag.OpLog:
		return value{kind: affine, form: a.plus(1, constantForm(math.Log(a.scale)))}
	case s.Op == dag.OpPowInt:
		return a.pow(float64(s.K))
	case s.Op == dag.OpSqrt:
		return a.pow(0.5)
	case s.Op == dag.OpPow && r.values[s.Args[1]].constant():
		return a.pow(constants[s.Args[1]])
	}
	for _, j := range random {
		r.need(r.values[j])
	}
	return value{}
}

// gather adds up the forms of the operands of one kind. If others are not constant, the
// result is general, and depends on that sum and on them.
func (r *reduction) gather(operands []int, k kind) value {
	sum, pure := value{kind: k, scale: 1}, true
	for _, j := range operands {
		switch v := r.values[j]; {
		case v.kind == k:
			sum.form = sum.plus(1, v.form)
			sum.scale *= v.scale
		case v.constant():
			sum.scale *= v.mean
		default:
			r.need(v)
			pure = false
		}
	}
	if pure {
		return sum
	}
	r.need(sum)
	return value{}
}

// span returns an orthonormal basis of the needed forms, cut short at one vector more
// than most. It also returns the most by which one of them has cancelled.
func (r *reduction) span(most int) (basis [][]float64, cancellation float64) {
	left := make([][]float64, len(r.needed))
	for i, f := range r.needed {
		left[i] = make([]float64, r.noises)
		floats.ScaleTo(left[i][:len(f.load)], 1/f.grossSD, f.load)
	}
	cancellation = 1
	for len(basis) <= most {
		var longest []float64
		length := r.negligible()
		for _, v := range left {
			if norm := floats.Norm(v, 2); norm > length {
				longest, length = v, norm
			}
		}
		if longest == nil {
			break
		}
		cancellation = 1 / length
		basis = extend(basis, longest)
		for _, v := range left {
			unit := basis[len(basis)-1]
			floats.AddScaled(v, -floats.Dot(v, unit), unit)
		}
	}
	return basis, cancellation
}

// extend adds to an orthonormal basis the part of v that is orthogonal to it.
func extend(basis [][]float64, v []float64) [][]float64 {
	unit := append([]float64(nil), v...)
	for range 2 { // once is not enough where much cancels
		for _, b := range basis {
			floats.AddScaled(unit, -floats.Dot(unit, b), b)
		}
		floats.Scale(1/floats.Norm(unit, 2), unit)
	}
	return append(basis, unit)
}
