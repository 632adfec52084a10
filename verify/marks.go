package verify

import (
	"context"
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/sym"
)

// momentRange returns a range that a moment lies in under every law.
func momentRange(ctx context.Context, moment *dag.Input) sign.Interval {
	f, ok := integrand(ctx, moment)
	if !ok || !sym.Abs(f).Equal(f) {
		return sign.Interval{}
	}
	// An integrand is a product of powers, and only an exponential is never zero.
	call, _, _ := f.Call()
	return sign.Interval{Lo: sign.End{Finite: true, Closed: call != sym.FuncExp && call != sym.FuncPow}}
}

// integrand returns what a moment is the expectation of. Its name does not say which exponents
// are whole, and so which bases may be negative.
func integrand(ctx context.Context, moment *dag.Input) (sym.Expr, bool) {
	f, ok := exact.Integrand(moment.Name)
	if !ok || len(moment.Exponents()) == 0 {
		return f, ok
	}
	names := exact.Names{}
	for _, in := range moment.Exponents() {
		names[in.Name] = dag.Param(in)
	}
	f, err := exact.Opaque().Scalar(ctx, names.Node(f))
	return f, err == nil
}

// The values that marks take in counterexamples. Mild ones exceed -1, so that a relative
// jump keeps a factor positive.
var (
	mildAtoms  = [][2]int64{{1, 2}, {-1, 3}, {2, 1}, {1, 5}, {-3, 4}, {1, 1}, {3, 1}}
	harshAtoms = [][2]int64{{-1, 1}, {0, 1}, {-3, 1}}
)

// A trialLaw is a joint law on a few points. At point k, which has a probability
// in proportion to k + 1, mark j is atom first + k + 2j.
type trialLaw struct {
	atoms         [][2]int64
	points, first int
}

var (
	mildLaws  = []trialLaw{{mildAtoms, 1, 0}, {mildAtoms, 1, 1}, {mildAtoms, 2, 0}, {mildAtoms, 3, 2}, {mildAtoms, len(mildAtoms), 0}, {mildAtoms, 2, 3}}
	harshLaws = []trialLaw{{harshAtoms, 1, 0}, {harshAtoms, 1, 1}, {harshAtoms, 1, 2}, {harshAtoms, 3, 0}}
)

// trialLaws returns the laws to try for some marks. Harsh ones are left out if they might
// throw a factor out of its range.
func (s *scope) trialLaws(marks []string) []trialLaw {
	if m := s.model(); m != nil {
		for _, jump := range m.Jumps {
			for i, size := range jump.Size {
				r := m.Factors[i].Initial.Range
				if (r.Lower.At != nil || r.Upper.At != nil) && slices.ContainsFunc(marks, size.Has) {
					return mildLaws
				}
			}
		}
	}
	return slices.Concat(mildLaws, harshLaws)
}

func (l trialLaw) mean(f sym.Expr, marks []string) (mean sym.Expr) {
	for k := range l.points {
		at := sign.Point{}
		for j, name := range marks {
			atom := l.atoms[(l.first+k+2*j)%len(l.atoms)]
			at[name] = sym.Rat(big.NewRat(atom[0], atom[1]))
		}
		chance := big.NewRat(int64(2*(k+1)), int64(l.points*(l.points+1)))
		mean = mean.Add(sym.Rat(chance).Mul(f.Substitute(at)))
	}
	return mean
}

// laws yields the scope's box with the moments of the marks fixed at those of one
// law after another. Moments are not free to vary: E[z^2] is at least E[z]^2, and
// a point that ignored this would refute nothing. Those with whole symbols stay free,
// so no refutation may rest on them.
func (s *scope) laws(ctx context.Context) iter.Seq[sign.Box] {
	return func(yield func(sign.Box) bool) {
		integrands := map[string]sym.Expr{}
		var marks []string
		for name := range s.box {
			if !exact.IsMoment(name) || len(s.exponentsOf(name)) > 0 {
				continue
			}
			f, own, ok := s.readMoment(ctx, name)
			if !ok {
				return
			}
			integrands[name] = f
			marks = append(marks, own...)
		}
		if len(integrands) == 0 {
			yield(s.box)
			return
		}
		slices.Sort(marks)
		marks = slices.Compact(marks)
		for _, law := range s.trialLaws(marks) {
			box := maps.Clone(s.box)
			for name, f := range integrands {
				mean := sign.Closed(law.mean(f, marks))
				box[name] = sign.Interval{Lo: mean, Hi: mean}
			}
			if !yield(box) {
				return
			}
		}
	}
}

// readMoment returns the integrand of a moment, with its parameters as the scope
// has them, and the marks in it.
func (s *scope) readMoment(ctx context.Context, moment string) (f sym.Expr, marks []string, ok bool) {
	f, ok = exact.Integrand(moment)
	var err error
	parameters := sign.Point{}
	for _, name := range f.Symbols() {
		if x, fixed := s.at[name]; fixed {
			parameters[name] = x
		} else if n := s.inIntegrand(name); n == nil {
			return f, nil, false
		} else if n.Op == dag.OpVar {
			marks = append(marks, name)
		} else if err == nil {
			parameters[name], err = s.form(ctx, n)
		}
	}
	return f.Substitute(parameters), marks, ok && err == nil
}

// inIntegrand returns the mark or the parameter that a symbol in a moment stands for, or nil.
// A parameter may be one that only the claim uses.
func (s *scope) inIntegrand(name string) *dag.Node {
	if m := s.model(); m != nil && m.Names[name] != nil {
		return m.Names[name]
	}
	if in := s.inputNamed(name); in != nil && !exact.IsMoment(name) {
		return dag.Param(in)
	}
	return nil
}
