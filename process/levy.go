package process

import (
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/sym"
)

// TemperedStable returns the Lévy measure with the density c exp(-m z)/z^(1+y) for z > 0,
// where y < 2. For y = 0 it is that of a gamma process, and for y = 1/2 of an inverse
// Gaussian one. [Jump] says how a measure is used.
func TemperedStable(c, m, y expr.Expr) Law { return law(mark.TemperedStable, c, m, y) }

// CGMY returns the Lévy measure that is [TemperedStable] for z > 0, and for z < 0 its mirror
// image with g in the place of m. For y = 0 it is that of a variance gamma process.
func CGMY(c, g, m, y expr.Expr) Law { return law(mark.CGMY, c, g, m, y) }

// NIG returns the Lévy measure of the normal inverse Gaussian process, for |beta| < alpha.
func NIG(alpha, beta, delta expr.Expr) Law { return law(mark.NIG, alpha, beta, delta) }

// settleDrifts adds to the drifts what the sources of jumps put there.
func (b *builder) settleDrifts() {
	taken := map[*mark.Mark]bool{}
	for k, j := range b.Jumps {
		written := b.spec.Jumps[k]
		z, err := b.Marks.LevyIn(j.Size...)
		if z != nil && taken[z] {
			err = fmt.Errorf("%s is the size of a Lévy process, and so belongs to one source of jumps", z.Name)
		}
		taken[z] = true
		switch {
		case err != nil:
			b.fail(written.Intensity, err)
		case z != nil:
			b.settleLevy(k, z)
		case written.Compensated:
			b.compensate(k)
		}
	}
}

// settleLevy checks the sizes of source k, which has a Lévy size, and adds to the drifts what
// makes the jumps plain or compensated. Package mark explains the drift that a model keeps.
func (b *builder) settleLevy(k int, z *mark.Mark) {
	j := b.Jumps[k]
	for i, written := range b.spec.Jumps[k].Size {
		if err := z.CheckSize(j.Size[i]); err != nil {
			b.fail(written, err)
			continue
		}
		var change sym.Expr
		var checks []*dag.Node
		var err error
		if b.spec.Jumps[k].Compensated {
			change, checks, err = b.Marks.Mean(j.Size[i].Neg())
		} else {
			change, checks, err = b.Marks.Compensator(z, j.Size[i])
		}
		b.fail(written, err)
		b.Factors[i].Drift = b.Factors[i].Drift.Add(j.Intensity.Mul(change))
		b.requireMeans(written, checks)
	}
}

// requireMeans adds the checks that a drift's means over the marks of a size are finite.
func (b *builder) requireMeans(size expr.Expr, checks []*dag.Node) {
	for _, check := range checks {
		b.Marks.Checks = append(b.Marks.Checks, dag.Labeled(check, bridge.Node(size).Label))
	}
}
