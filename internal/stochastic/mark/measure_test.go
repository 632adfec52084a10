package mark

import (
	"errors"
	"math"
	"math/big"
	"math/cmplx"
	"testing"

	gauss "gonum.org/v1/gonum/integrate/quad"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

type measureCase struct {
	family Family
	args   []float64
}

func measureCases() []measureCase {
	cases := []measureCase{{NIG, []float64{5, -1.5, 0.75}}}
	for _, index := range []float64{-2.5, -1, -0x1p-30, 0, 0x1p-30, 0.5, 1 - 0x1p-30, 1, 1 + 0x1p-30, 1.5} {
		cases = append(cases, measureCase{TemperedStable, []float64{0.5, 4, index}}, measureCase{CGMY, []float64{0.5, 3, 6, index}})
	}
	return cases
}

func (c measureCase) measure(t *testing.T) *Measure {
	d, err := NewDistribution(c.family, c.args)
	if err != nil {
		t.Fatal(err)
	}
	return d.(*Measure)
}

// compensatedIntegral returns the k-th derivative of the compensated exponent, by quadrature
// of the density in the logarithm of the size.
func compensatedIntegral(m *Measure, k int, c complex128) (sum complex128) {
	var nodes, weights [16]float64
	gauss.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 0.25)
	for log := -70.0; log < 4.5; log += 0.25 {
		for i, x := range nodes {
			for _, z := range [...]float64{-math.Exp(log + x), math.Exp(log + x)} {
				if m.Reach(z) == 0 {
					continue
				}
				// The series of the exponential, without the terms that L takes away.
				w := c * complex(z, 0)
				value, term := cmplx.Exp(w), complex(1, 0)
				if cmplx.Abs(w) < 0.1 {
					value = 0
				}
				for n := range 16 {
					switch small := cmplx.Abs(w) < 0.1; {
					case small && n+k >= 2:
						value += term
					case !small && n+k < 2:
						value -= term
					}
					term *= w / complex(float64(n+1), 0)
				}
				sum += value * complex(weights[i]*m.Weight(z)*math.Pow(z, float64(k)), 0)
			}
		}
	}
	return sum
}

func TestExponentsAreIntegralsOfTheDensities(t *testing.T) {
	for _, mc := range measureCases() {
		m := mc.measure(t)
		for k := range 4 {
			for _, c := range []complex128{0, 1e-3, -2, 1.5 + 3i} {
				got, _, err := m.Exponent(k, c)
				got -= complex(m.Drift, 0) * [...]complex128{c, 1, 0, 0}[k]
				if want := compensatedIntegral(m, k, c); err != nil || !(cmplx.Abs(got-want) <= 1e-11*cmplx.Abs(want)+1e-15) {
					t.Errorf("%v%v: derivative %d at %v is %v, %v; want %v", mc.family.Syntax().Name, mc.args, k, c, got, err, want)
				}
			}
		}
	}
}

// The formulas hold whether the arguments are written out or are symbols that get values later.
func TestMomentsOfMeasuresAreIntegralsOfTheDensities(t *testing.T) {
	for _, mc := range measureCases() {
		written, symbols, values := &Mark{}, &Mark{}, map[string]sym.Expr{}
		for i, x := range mc.args {
			name := mc.family.Syntax().Params[i]
			values[name] = sym.Rat(new(big.Rat).SetFloat64(x))
			written.Args = append(written.Args, values[name])
			symbols.Args = append(symbols.Args, sym.Symbol(name))
		}
		for k := range 4 {
			for _, c := range []int64{0, 1, -2} {
				want := real(compensatedIntegral(mc.measure(t), k, complex(float64(c), 0)))
				if k == 0 {
					want++
				}
				for _, z := range []*Mark{written, symbols} {
					m, _ := mc.family.moment(z, k, sym.Int(c))
					mid, _, err := sign.Approximate(m.value.Substitute(values), 60)
					if err != nil {
						t.Fatal(err)
					}
					if got, _ := mid.Float64(); !(math.Abs(got-want) <= 1e-11*math.Abs(want)+1e-15) {
						t.Errorf("%v%v: moment %d at %d is %v, want %v", mc.family.Syntax().Name, z.Args, k, c, got, want)
					}
				}
			}
		}
	}
}

func TestTheEdgeOfTheStrip(t *testing.T) {
	for _, mc := range measureCases() {
		m := mc.measure(t)
		_, upper := m.Strip()
		if _, err := m.Transform(0, complex(upper+1e-9, 0)); !errors.Is(err, ErrInfinite) {
			t.Errorf("%v: beyond the strip the error is %v", mc.args, err)
		}
		edge, err := m.Transform(0, complex(upper, 0))
		near, _ := m.Transform(0, complex(upper-1e-12, 0))
		if (err != nil) != (m.Index <= 0) || m.Index >= 0.5 && cmplx.Abs(edge-near) > 1e-4 {
			t.Errorf("%v: on the edge the transform is %v, %v, and near it %v", mc.args, edge, err, near)
		}
	}
}
