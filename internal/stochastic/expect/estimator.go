package expect

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A method estimates weighted sums of one expectation at nearby points, with the
// error judged on the sum.
type method interface {
	sum(ctx context.Context, terms []weighted, want request) (dag.Estimate, error)
	// noise is the relative roughness of an estimate as a function of the inputs.
	noise() float64
	// defined reports whether the expectation makes sense at a point.
	defined(ctx context.Context, at dag.Point) bool
}

// A request says how a sum is to be found. The zero value leaves that to the options.
type request struct {
	// method is the name of the only candidates to try, and moments their order.
	method  string
	moments int
	// An error of absolute is small enough, and so is one of the tolerance times size.
	absolute, size float64
	// coarse says that only the order of magnitude matters.
	coarse bool
	// auxiliary says that the sum serves another estimate. Nobody sees its error, and its
	// finiteness need not be judged again.
	auxiliary bool
}

// within returns the request for an auxiliary sum, found as e was and to an absolute error.
func within(e dag.Estimate, absolute float64) request {
	want := request{method: e.Method, moments: e.Moments, absolute: absolute, auxiliary: true}
	if e.Moments > 0 {
		want.method = byMoments
	}
	return want
}

type weighted struct {
	weight float64
	at     dag.Point
}

// An estimator is the native of an expectation, or of one of its derivatives.
type estimator struct {
	method
	inner []*dag.Node  // the natives among the constants, such as a premium in a strike
	wrt   []*dag.Input // in which it is differentiated

	params map[*dag.Input]*dag.Node
}

// call returns the node of a method that depends on the given nodes.
func call(m method, args ...*dag.Node) *dag.Node {
	return dag.Call(&estimator{method: m, inner: nativesIn(args...)}, args...)
}

// nativesIn returns the outermost natives in some graphs.
func nativesIn(roots ...*dag.Node) (natives []*dag.Node) {
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpNative {
			natives = append(natives, n)
		}
		return n.Op != dag.OpNative && n.Has(dag.Approximate)
	}, roots...)
	return natives
}

// Derive implements [dag.Native].
func (e *estimator) Derive(d *dag.Deriver, n *dag.Node) (*dag.Node, error) {
	if m, ok := e.method.(*quantileMethod); ok {
		return m.derive(d, n), nil
	}
	return dag.Call(&estimator{method: e.method, inner: e.inner, wrt: append(slices.Clip(e.wrt), d.Input)}, n.Args...), nil
}

// Estimate implements [dag.Native].
func (e *estimator) Estimate(ctx context.Context, at dag.Point, _ []*dag.Node) (dag.Estimate, error) {
	if e.wrt != nil {
		return e.differentiate(ctx, at)
	}
	return e.total(ctx, []weighted{{1, at}}, request{})
}

// total returns a weighted sum. Moments cancel too much to carry the errors of
// inner natives, so those are taken as exact, and then each is moved by its error
// in turn to see what that does.
func (e *estimator) total(ctx context.Context, terms []weighted, want request) (dag.Estimate, error) {
	if e.inner == nil {
		return e.sum(ctx, terms, want)
	}
	moving := func(moved int, direction float64) (dag.Estimate, error) {
		assumed := slices.Clone(terms)
		for k, t := range terms {
			values := make([]float64, len(e.inner))
			for i, n := range e.inner {
				v, err := t.at.Enclose(ctx, n, dag.Goal{Bits: dag.AnyAccuracy})
				if err != nil {
					return dag.Estimate{}, err
				}
				mid, rad := v.Approx(0)
				values[i] = mid
				if i == moved {
					values[i] += direction * math.Copysign(rad, t.weight)
				}
			}
			assumed[k].at = t.at.Assuming(e.inner, values)
		}
		return e.sum(ctx, assumed, want)
	}
	out, err := moving(-1, 0)
	for i := 0; i < len(e.inner) && err == nil; i++ {
		var up, down dag.Estimate
		up, err = moving(i, 1)
		if err == nil {
			down, err = moving(i, -1)
		}
		out.Error += max(math.Abs(up.Value-out.Value), math.Abs(down.Value-out.Value))
	}
	return out, err
}
