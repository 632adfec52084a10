package compile

import (
	"maps"
	"math"
	"slices"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/process"
)

// options translates what follows `with`. It returns a node too if that fails.
func (t *translator) options(list []syntax.Option) (o process.Options, failed *dag.Node) {
	note := func(n *dag.Node) { failed = n }
	positive := func(opt syntax.Option) float64 {
		n := t.node(opt.Value, &env{})
		if n.Op == dag.OpConst {
			if v, _ := n.Rat.Float64(); v > 0 && !math.IsInf(v, 0) {
				return v
			}
		}
		if note(n); !reported(n) {
			note(t.errorf(opt.Value.Pos(), "", "%s must be a positive number, written out", opt.Key.Text))
		}
		return 0
	}
	whole := func(opt syntax.Option, least, most int64) int64 {
		n := t.node(opt.Value, &env{})
		if n.Op == dag.OpConst && n.Rat.IsInt() && n.Rat.Num().IsInt64() {
			if k := n.Rat.Num().Int64(); least <= k && k <= most {
				return k
			}
		}
		if note(n); !reported(n) {
			note(t.errorf(opt.Value.Pos(), "", "%s must be a whole number, written out, from %d to the limit of %d", opt.Key.Text, least, most))
		}
		return 0
	}
	keys := map[string]func(syntax.Option){
		"moments":   func(opt syntax.Option) { o.Moments = int(whole(opt, 2, density.MaxMoments)) },
		"width":     func(opt syntax.Option) { o.Width = positive(opt) },
		"tolerance": func(opt syntax.Option) { o.Tolerance = positive(opt) },
		"paths":     func(opt syntax.Option) { o.Paths = int(whole(opt, 2, limit.Paths)) },
		"steps":     func(opt syntax.Option) { o.Steps = int(whole(opt, 1, limit.Steps)) },
		"seed":      func(opt syntax.Option) { o.Seed = uint64(whole(opt, 0, math.MaxInt64)) },
		"method": func(opt syntax.Option) {
			methods := map[string]process.Method{"auto": process.Auto, "maxent": process.MaxEnt, "fourier": process.Fourier, "mc": process.MonteCarlo,
				"transform": process.Transform, "grid": process.Grid, "qmc": process.QuasiMonteCarlo}
			var known bool
			if o.Method, known = methods[t.Source.Slice(opt.Value.Pos())]; !known {
				note(t.errorf(opt.Value.Pos(), "the methods are auto, maxent, fourier and mc", "%s is not a method", t.Source.Slice(opt.Value.Pos())))
			}
		},
	}
	for _, opt := range list {
		if set, known := keys[opt.Key.Text]; known {
			set(opt)
			continue
		}
		hint := t.suggest(opt.Key.Text, maps.Keys(keys), "the options are method, moments, width, tolerance, paths, steps and seed")
		note(t.errorf(opt.Key.Span, hint, "%s is not an option", opt.Key.Text))
	}
	for _, opt := range list {
		simulates := slices.Contains([]string{"paths", "steps", "seed"}, opt.Key.Text)
		if failed == nil && opt.Key.Text != "method" && simulates != (o.Method == process.MonteCarlo) {
			t.warnf(opt.Span, "paths, steps and seed go with method = mc, and the other options with the other methods", "%s has no effect with this method", opt.Key.Text)
		}
	}
	return o, failed
}
