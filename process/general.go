package process

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// polynomialPart returns the generator of a specification. If that is not polynomial, it
// records why, marks the general factors, and returns the generator that holds them constant.
// It returns nil if no method could use the model.
func (b *builder) polynomialPart(spec generator.Spec) *generator.Generator {
	g, err := generator.New(spec)
	if err == nil {
		return g
	}
	faults := dag.Leaves(err)
	for g == nil && b.hasPlainMarks() && b.markGeneral(err) {
		g, err = generator.New(b.withoutGeneral(spec))
	}
	for _, fault := range faults {
		b.fail(b.blame(fault), b.advised(fault, g != nil))
	}
	if g != nil {
		b.NotPolynomial = errors.Join(b.errs...)
		b.errs = nil
	}
	return g
}

// hasPlainMarks reports whether all jump sizes are plain.
func (b *builder) hasPlainMarks() bool {
	return !slices.ContainsFunc(b.Jumps, func(j model.Jump) bool {
		return slices.ContainsFunc(j.Size, func(size sym.Expr) bool { return !b.isPlainSize(size) })
	})
}

// isPlainSize reports whether a jump size is a sum of functions of the state times powers
// and exponentials of marks, which is what the solvers take.
func (b *builder) isPlainSize(size sym.Expr) bool {
	isState := func(name string) bool { return b.Names[name] == nil || b.Names[name].Has(dag.Unbound) }
	moves := func(rate sym.Expr) bool { return slices.ContainsFunc(rate.Symbols(), isState) }
	terms, err := b.Marks.Terms(size)
	return err == nil && !slices.ContainsFunc(terms, func(t mark.Term) bool { return slices.ContainsFunc(t.Rates, moves) })
}

// markGeneral marks the factors that an error of the generator is about, and all that they
// move. It reports whether any is new.
func (b *builder) markGeneral(err error) bool {
	var own, paired []int
	for _, fault := range dag.Leaves(err) {
		e, ok := errors.AsType[*generator.Error](fault)
		switch {
		case !ok:
			return false
		case e.Part == generator.Intensity:
			for i, size := range b.Jumps[e.J].Size {
				if !size.IsZero() {
					own = append(own, i)
				}
			}
		case e.Part == generator.Covariation && e.I != e.J:
			paired = append(paired, e.I, e.J)
		default:
			own = append(own, e.I)
		}
	}
	// A covariation is mostly at fault through one of its two factors alone.
	if own == nil {
		own = paired
	}
	isNew := slices.ContainsFunc(own, func(i int) bool { return !b.Factors[i].General })
	for len(own) > 0 {
		for _, i := range own {
			b.Factors[i].General = true
		}
		own = b.movedByGeneral()
	}
	return isNew
}

// movedByGeneral returns the factors that are not marked as general, although a general
// factor stands in their dynamics, or else in their covariations with each other.
func (b *builder) movedByGeneral() (moved []int) {
	var paired []int
	for i, f := range b.Factors {
		if f.General {
			continue
		}
		jumps := slices.ContainsFunc(b.Jumps, func(j model.Jump) bool {
			return !j.Size[i].IsZero() && (b.HoldsGeneral(j.Size[i]) || b.HoldsGeneral(j.Intensity))
		})
		if jumps || b.HoldsGeneral(f.Drift) || b.HoldsGeneral(b.Covariation[i][i]) {
			moved = append(moved, i)
		}
		for k, other := range b.Factors[:i] {
			if !other.General && b.HoldsGeneral(b.Covariation[i][k]) {
				paired = append(paired, i, k)
			}
		}
	}
	if moved == nil {
		return paired
	}
	return moved
}

// withoutGeneral returns a specification in which the general factors do not move.
func (b *builder) withoutGeneral(spec generator.Spec) generator.Spec {
	kept := func(row []sym.Expr) []sym.Expr {
		row = slices.Clone(row)
		for i, f := range b.Factors {
			if f.General {
				row[i] = sym.Expr{}
			}
		}
		return row
	}
	spec.Drift = kept(spec.Drift)
	spec.Covariation = square(len(b.Factors))
	for i, f := range b.Factors {
		if !f.General {
			spec.Covariation[i] = kept(b.Covariation[i])
		}
	}
	spec.Jumps = slices.Clone(spec.Jumps)
	for k := range spec.Jumps {
		j := &spec.Jumps[k]
		j.Size = kept(j.Size)
		if !slices.ContainsFunc(j.Size, func(size sym.Expr) bool { return !size.IsZero() }) {
			j.Intensity = sym.Expr{}
		}
	}
	return spec
}

// advised returns an error of the generator with advice. If the model can be simulated,
// that says so.
func (b *builder) advised(err error, simulable bool) error {
	e, ok := errors.AsType[*generator.Error](err)
	if !ok {
		return err
	}
	if b.switches.texts != nil {
		e.Err = errors.New(b.switches.plain(e.Error()))
	}
	advice := "drifts and jump sizes are usually affine in the factors, as in kappa*(theta - X) dt + X*(exp(z) - 1) dN"
	switch e.Part {
	case generator.Covariation:
		advice = "products of diffusion terms are usually at most quadratic in the factors, as with sqrt(X) dW or X dW"
	case generator.Intensity:
		advice = "an intensity is usually affine in the factors, as in a + b*X"
	}
	if simulable {
		advice += "; as it stands, the model works with `simulate`, and in results that name a method: `with method = mc`, `qmc` or `grid`"
	}
	return dag.Hint(err, advice)
}
