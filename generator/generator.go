package generator

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// A Spec gives the coefficients of a jump-diffusion as polynomials in the
// factors' symbols. Every other symbol is a parameter or a mark.
type Spec struct {
	Factors []string
	// Drift has one entry for each factor. It is the drift between jumps, so it
	// includes any compensator.
	Drift []sym.Expr
	// Covariation is the symmetric matrix d[X_i, X_j]/dt of the diffusion, or nil.
	Covariation [][]sym.Expr
	Jumps       []Jump
	// Evaluate, if set, turns formulas into numbers for [Matrix.Sparse] and
	// [Matrix.Dense]. Package process sets it, since its parameters have values and
	// ranges of their own. Without it, the values given are substituted.
	Evaluate Evaluator
}

// A Jump is a source of jumps.
type Jump struct {
	Intensity sym.Expr
	Size      []sym.Expr // by factor; it may hold marks
	// Moment returns the mean, over the marks, of the product of Size[i]^b[i].
	// It may be nil if the sizes hold no marks.
	Moment func(b poly.Monomial) (sym.Expr, error)
}

// A Generator is the generator of a process with finite moment matrices. It is
// safe for concurrent use. [New] makes one; a nil or zero Generator has no factors,
// and its other methods return errors.
type Generator struct {
	holder
	spec    Spec
	weights []int
	index   map[string]int // of each factor
	sources [][]int        // of the jumps that move each factor

	mu      sync.Mutex
	moments map[string][]closure.Summand
}

// holder lets package process at the generator's operator.
type holder = closure.Holder

var (
	errNoGenerator = errors.New("the generator was not made by generator.New")
	errNoMatrix    = errors.New("the matrix was not made by a generator")
)

// made reports whether [New] made the generator.
func (g *Generator) made() bool { return g != nil && g.moments != nil }

// New checks a specification. If it is not polynomial, the error holds an
// [*Error] for each coefficient at fault.
func New(s Spec) (*Generator, error) {
	if err := s.checkShape(); err != nil {
		return nil, err
	}
	g := &Generator{spec: s.clone(), index: map[string]int{}, sources: make([][]int, len(s.Factors)), moments: map[string][]closure.Summand{}}
	for i, name := range s.Factors {
		g.index[name] = i
	}
	var sizes [][]sym.Expr
	for k, j := range g.spec.Jumps {
		sizes = append(sizes, j.Size)
		for i, size := range j.Size {
			if !size.IsZero() {
				g.sources[i] = append(g.sources[i], k)
			}
		}
	}
	bounds, err := g.bounds()
	if err != nil {
		return nil, err
	}
	g.weights, err = leastWeights(s.Factors, bounds)
	if err != nil {
		return nil, err
	}
	g.holder = closure.Hold(closure.Operator{Weights: g.weights, Jumps: sizes, Moment: g.localSummands})
	return g, nil
}

func (s Spec) checkShape() error {
	d := len(s.Factors)
	if d > limit.Variables {
		return fmt.Errorf("%d factors are over the limit of %d", d, limit.Variables)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(s.Factors)))) < d {
		return errors.New("two factors have the same name")
	}
	fits := len(s.Drift) == d && (s.Covariation == nil || len(s.Covariation) == d)
	for _, row := range s.Covariation {
		fits = fits && len(row) == d
	}
	for _, j := range s.Jumps {
		fits = fits && len(j.Size) == d
	}
	if !fits {
		return fmt.Errorf("drifts, covariations and jump sizes need one entry for each of the %d factors", d)
	}
	for i, row := range s.Covariation {
		for j := range i {
			if !row[j].Equal(s.Covariation[j][i]) && row[j].Err() == nil {
				return fmt.Errorf("the covariation of %s and %s is not symmetric", s.Factors[j], s.Factors[i])
			}
		}
	}
	return nil
}

func (s Spec) clone() Spec {
	s = Spec{slices.Clone(s.Factors), slices.Clone(s.Drift), slices.Clone(s.Covariation), slices.Clone(s.Jumps), s.Evaluate}
	for i := range s.Covariation {
		s.Covariation[i] = slices.Clone(s.Covariation[i])
	}
	for i := range s.Jumps {
		s.Jumps[i].Size = slices.Clone(s.Jumps[i].Size)
	}
	return s
}

// Factors returns the names of the factors.
func (g *Generator) Factors() []string {
	if !g.made() {
		return nil
	}
	return slices.Clone(g.spec.Factors)
}

// Weights returns the least positive weights under which the generator keeps
// the degree. They are all 1 for a polynomial jump-diffusion in the usual sense.
func (g *Generator) Weights() []int {
	if !g.made() {
		return nil
	}
	return slices.Clone(g.weights)
}
