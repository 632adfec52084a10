package basis_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/poly"
)

func TestWeightedAgainstEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.SampledFrom([]int{1, 1, 2, 3, 5, math.MaxInt32}), 0, 4).Draw(t, "weights")
		n := rapid.IntRange(0, 7).Draw(t, "n")
		b, err := basis.NewWeighted(weights, n)
		if err != nil {
			t.Fatal(err)
		}
		var want []poly.Monomial
		for _, m := range enumerate(len(weights), n) {
			degree := int64(0)
			for j, e := range m {
				degree += int64(e) * int64(weights[j])
			}
			rank, ok := b.Rank(m)
			if ok != (degree <= int64(n)) || ok && rank != len(want) {
				t.Fatalf("%v has the rank %d, %v, after %v", m, rank, ok, want)
			}
			if ok {
				want = append(want, m)
			}
		}
		x := []float64{2, 3, 5, 7}[:len(weights)]
		h, err := basis.EvalWeighted(b, poly.Float64{}, x)
		if err != nil || b.Len() != len(want) || len(h) != len(want) {
			t.Fatalf("%d monomials and %d values (%v), want %d", b.Len(), len(h), err, len(want))
		}
		var got []poly.Monomial
		for i, m := range b.All() {
			got = append(got, m)
			back, _ := b.Unrank(i)
			value, _ := poly.Term(poly.Float64{}, m, 1).Eval(x)
			if !slices.Equal(back, m) || h[i] != value {
				t.Fatalf("monomial %d is %v: got %v and the value %v", i, m, back, h[i])
			}
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v", got, want)
		}
		c := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -2.5}), b.Len(), b.Len()).Draw(t, "c")
		p, _ := basis.PolynomialWeighted(b, poly.Float64{}, c)
		if back, err := basis.CoordinatesWeighted(b, p); err != nil || !slices.Equal(back, c) {
			t.Errorf("%v has the coordinates %v, %v", p, back, err)
		}
	})
}

// Equal weights scale the degree, so binomials check sizes that no list could hold.
func TestEqualWeightsGiveThePlainBasis(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, n, w := rapid.IntRange(1, 40).Draw(t, "d"), rapid.IntRange(0, 40).Draw(t, "n"), rapid.IntRange(1, 3).Draw(t, "w")
		plain, errPlain := basis.New(d, n)
		b, err := basis.NewWeighted(slices.Repeat([]int{w}, d), n*w+w-1)
		if (err == nil) != (errPlain == nil) || b.Len() != plain.Len() {
			t.Fatalf("%d monomials (%v), want %d (%v)", b.Len(), err, plain.Len(), errPlain)
		}
		i := rapid.IntRange(0, b.Len()-1).Draw(t, "i")
		want, _ := plain.Unrank(i)
		got, _ := b.Unrank(i)
		if rank, _ := b.Rank(want); rank != i || !slices.Equal(got, want) {
			t.Errorf("monomial %d is %v, want %v, which has the rank %d", i, got, want, rank)
		}
	})
}

func TestOutsideTheWeightedBasis(t *testing.T) {
	b, _ := basis.NewWeighted([]int{1, 2}, 3)
	for _, m := range []poly.Monomial{{0, 2}, {-1, 1}, {0, 0, 1}, {1, math.MaxInt}} {
		if _, ok := b.Rank(m); ok {
			t.Errorf("%v has a rank", m)
		}
	}
	for _, i := range []int{-1, b.Len()} {
		if m, ok := b.Unrank(i); ok {
			t.Errorf("monomial %d is %v", i, m)
		}
	}
	_, errWeight := basis.NewWeighted([]int{1, 0}, 2)
	_, errNegative := basis.NewWeighted(nil, -1)
	_, errDegree := basis.NewWeighted([]int{1}, 1001)
	_, errOutside := basis.CoordinatesWeighted(b, poly.Term(poly.Float64{}, poly.Monomial{0, 2}, 1))
	_, errPoint := basis.EvalWeighted(b, poly.Float64{}, nil)
	_, errRing := basis.EvalWeighted(b, nil, []float64{1, 2})
	_, errPlainRing := basis.Polynomial(basis.Basis{}, nil, []float64{1})
	if errs := []error{errWeight, errNegative, errDegree, errOutside, errPoint, errRing, errPlainRing}; slices.Contains(errs, nil) {
		t.Error(errs)
	}
}
