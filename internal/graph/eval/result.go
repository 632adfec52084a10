package eval

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/decimal"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// Exact is the method of a result whose only error is rounding.
const Exact = "exact"

// The default number of right digits, and the limit.
const (
	DefaultDigits = 10
)

// GoalFor returns the goal that makes a number of digits right; 0 is the default.
func GoalFor(digits int) (dag.Goal, error) {
	if digits < 0 || digits > limit.Digits {
		return dag.Goal{}, fmt.Errorf("%d digits are outside the limits of 1 and %d", digits, limit.Digits)
	}
	if digits == 0 {
		digits = DefaultDigits
	}
	return dag.Goal{Bits: int(math.Ceil(float64(digits)*math.Log2(10))) + spareBits}, nil
}

// spareBits keep the error below half a unit of the last digit asked for.
const spareBits = 3

// A Result is a number with a bound on its error.
type Result struct {
	mid, rad       float64
	bigMid, bigRad *big.Float // nil for a result computed in float64
	method         string
	warnings       []string
	precision      int
	digits         int
}

// Float64 returns the value and an error that covers its rounding too.
func (r Result) Float64() (value, err float64) { return r.mid, r.rad }

// Big returns the value and its error in full.
func (r Result) Big() (value, err *big.Float) {
	if r.bigMid == nil {
		return big.NewFloat(r.mid), big.NewFloat(r.rad)
	}
	return new(big.Float).Copy(r.bigMid), new(big.Float).Copy(r.bigRad)
}

// Method returns [Exact], or the names of the numerical methods used.
func (r Result) Method() string { return r.method }

// Warnings returns what the numerical methods have to say about their errors.
func (r Result) Warnings() []string { return slices.Clone(r.warnings) }

// Precision returns the bits of the numbers in which the result was computed.
func (r Result) Precision() int { return r.precision }

// String returns the digits asked for, as far as the error supports them.
func (r Result) String() string {
	value, _ := r.Decimal().Text(max(r.digits, 1))
	return value
}

// Decimal returns the result in the form that prints it.
func (r Result) Decimal() decimal.Number {
	if r.bigMid == nil {
		return decimal.Float(r.mid, r.rad)
	}
	return decimal.Big(r.bigMid, r.bigRad)
}

// asGoodAsZero is the error below which a result that may be zero needs no remark.
const asGoodAsZero = 1e-50

// Evaluate computes a deterministic scalar.
func (p *Point) Evaluate(ctx context.Context, n *dag.Node, goal dag.Goal) (Result, error) {
	e, err := p.enclose(ctx, n, goal)
	if err != nil {
		return Result{}, err
	}
	level := slices.Index(p.runners, e.runner)
	r := Result{precision: precision(level), digits: int(float64(goal.Bits-spareBits) / math.Log2(10))}
	r.mid, r.rad = e.Approx(0)
	if level > 0 {
		r.bigMid, r.bigRad = e.Big(0)
		if math.IsInf(r.rad, 0) {
			r.mid, _ = r.bigMid.Float64() // Approx centres a ball beyond float64 on zero
		}
	}
	p.describe(&r, e.slot)
	_, known := e.runner.sign(e.slot)
	if p.tape.code[e.slot].natives == nil && e.runner.accuracy(e.slot, goal.Floor) < goal.Bits && (known || r.rad > asGoodAsZero) {
		r.warnings = append(r.warnings, "more cancels here than the precision that time allows can carry, so digits are missing")
	}
	if !known && r.method == Exact {
		// The midpoint is rounding noise.
		mid, rad := r.Big()
		r.bigMid = new(big.Float)
		r.bigRad = rad.SetMode(big.AwayFromZero).Add(rad, mid.Abs(mid))
		r.mid, r.rad = 0, 2*r.rad
	}
	return r, nil
}

// Estimates returns the natives behind an expanded graph that has been
// evaluated, those in their arguments included, with what they returned.
func (p *Point) Estimates(n *dag.Node) iter.Seq2[*dag.Node, dag.Estimate] {
	return func(yield func(*dag.Node, dag.Estimate) bool) {
		natives, ok := p.tape.natives[n]
		if !ok {
			dag.Walk(func(a *dag.Node) bool {
				if a.Op == dag.OpNative {
					natives = append(natives, a)
				}
				return a.Has(dag.Approximate)
			}, n)
			p.tape.natives[n] = natives
		}
		for _, a := range natives {
			if e, ok := p.estimates[p.tape.write(a)]; ok && !yield(a, e.Estimate) {
				return
			}
		}
	}
}

// describe sets the methods and warnings of the natives behind a result.
func (p *Point) describe(r *Result, s slot) {
	var methods []string
	for _, e := range p.Estimates(p.tape.code[s].Node) {
		if e.Method != "" && !slices.Contains(methods, e.Method) {
			methods = append(methods, e.Method)
		}
		if e.Warning != "" && !slices.Contains(r.warnings, e.Warning) {
			r.warnings = append(r.warnings, e.Warning)
		}
	}
	r.method = strings.Join(methods, "+")
	if r.method == "" {
		r.method = Exact
	}
}

// Expanded returns what a graph is compiled to at this point.
func (p *Point) Expanded(ctx context.Context, n *dag.Node) (*dag.Node, error) {
	return p.tape.expand(ctx, n)
}

// Precision returns the most bits in which a graph has been evaluated at this
// point, or 0.
func (p *Point) Precision(ctx context.Context, n *dag.Node) int {
	m, err := p.tape.expand(ctx, n)
	for level, t := range slices.Backward(p.runners) {
		if err == nil && t != nil && t.has(p.tape.write(m)) {
			return precision(level)
		}
	}
	return 0
}
