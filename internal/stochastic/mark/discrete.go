package mark

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/sym"
)

// Discrete is the family of the laws with finitely many values. The arguments
// are n values, and then their n probabilities.
var Discrete = register(discreteFamily{})

type discreteFamily struct{}

func (discreteFamily) Syntax() Syntax {
	return Syntax{Name: "discrete", Params: []string{"[values]", "[probabilities]"}, Lists: true}
}

func halves[T any](args []T) (values, probabilities []T) {
	n := len(args) / 2
	return args[:n], args[n:]
}

func (discreteFamily) Support(args []sym.Expr) Support {
	values, probabilities := halves(args)
	var s Support
	for i, z := range values {
		if !probabilities[i].IsZero() {
			s.Atoms = append(s.Atoms, z)
		}
	}
	return s
}

func (discreteFamily) conditions(args []*dag.Node) []condition {
	_, probabilities := halves(args)
	var conditions []condition
	for _, p := range probabilities {
		conditions = append(conditions, nonNegative(p, "a probability"))
	}
	total := dag.Labeled(dag.Add(probabilities...), args[len(args)-1].Label)
	return append(conditions, condition{dag.Sub(total, dag.Int(1)), dag.IsZero, total, "its probabilities add up to %s, not 1"})
}

func (discreteFamily) moment(z *Mark, k int, c sym.Expr) (moment, error) {
	values, probabilities := halves(z.Args)
	terms := make([]sym.Expr, len(values))
	for i, value := range values {
		terms[i] = probabilities[i].Mul(integrand(value, k, c))
	}
	return moment{value: sym.Sum(terms...)}, nil
}

// totalTolerance is how far from 1 rounded probabilities may add up.
const totalTolerance = 1e-9

func (discreteFamily) distribution(args []float64) Distribution {
	values, probabilities := halves(args)
	if slices.Min(probabilities) < 0 {
		return nil
	}
	d := newDiscrete(values, probabilities)
	if !(math.Abs(d.total-1) < totalTolerance) {
		return nil
	}
	return d
}

// pointMass returns the law of a constant, to which other laws degenerate.
func pointMass(z float64) Distribution { return newDiscrete([]float64{z}, []float64{1}) }

type discrete struct {
	entire

	// Draws keep the order in which the values are written, so that they do not
	// change abruptly where one value passes another.
	values, cumulative []float64
	total              float64

	atoms []Atom
	// before[i] is the probability of atoms[:i], and from[i] that of atoms[i:].
	before, from []float64
}

func newDiscrete(values, probabilities []float64) *discrete {
	d := &discrete{values: slices.Clone(values)}
	masses := map[float64]float64{}
	for i, p := range probabilities {
		d.total += p
		d.cumulative = append(d.cumulative, d.total)
		if p > 0 {
			masses[values[i]] += p
		}
	}
	for _, z := range slices.Sorted(maps.Keys(masses)) {
		d.atoms = append(d.atoms, Atom{z, masses[z] / d.total})
	}

	n := len(d.atoms)
	d.before, d.from = make([]float64, n+1), make([]float64, n+1)
	for i, a := range d.atoms {
		d.before[i+1] = min(d.before[i]+a.Probability, 1)
	}
	for i, a := range slices.Backward(d.atoms) {
		d.from[i] = min(d.from[i+1]+a.Probability, 1)
	}
	d.before[n], d.from[0] = 1, 1
	return d
}

func (d *discrete) Draw(v Variates) float64 {
	i, _ := slices.BinarySearch(d.cumulative, d.total*v.Uniform())
	return d.values[i]
}

func (d *discrete) Transform(k int, c complex128) (complex128, error) {
	var sum complex128
	for _, a := range d.atoms {
		sum += cplx.Scale(a.Probability*math.Pow(a.Value, float64(k)), cmplx.Exp(cplx.Scale(a.Value, c)))
	}
	return sum, nil
}

// upTo returns the number of atoms that are at most x.
func (d *discrete) upTo(x float64) int {
	return sort.Search(len(d.atoms), func(i int) bool { return d.atoms[i].Value > x })
}

func (d *discrete) CDF(x float64) float64      { return d.before[d.upTo(x)] }
func (d *discrete) Survival(x float64) float64 { return d.from[d.upTo(x)] }

func (d *discrete) Quantile(p float64) float64 {
	switch {
	case !isProbability(p):
		return math.NaN()
	case p == 1: // the last atoms may be too light to show in a sum
		return d.atoms[len(d.atoms)-1].Value
	}
	i, _ := slices.BinarySearch(d.before[1:], p)
	return d.atoms[i].Value
}

func (d *discrete) Atoms() []Atom           { return slices.Clone(d.atoms) }
func (d *discrete) Density(float64) float64 { return 0 }
