package basis_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/poly"
)

// enumerate lists the monomials of degree at most n by brute force.
func enumerate(d, n int) (list []poly.Monomial) {
	if d == 0 {
		return []poly.Monomial{{}}
	}
	for e := range n + 1 {
		for _, m := range enumerate(d-1, n-e) {
			list = append(list, append(m[:d-1:d-1], e))
		}
	}
	slices.SortFunc(list, poly.Monomial.Compare)
	return list
}

func TestAgainstEnumeration(t *testing.T) {
	for d := range 6 {
		for n := range 6 {
			b, _ := basis.New(d, n)
			want, x := enumerate(d, n), []float64{2, 3, 5, 7, 11}[:d]
			h, err := basis.Eval(b, poly.Float64{}, x)
			if b.Len() != len(want) || len(h) != len(want) || err != nil {
				t.Fatalf("d = %d, n = %d: %d monomials, %d values, %v", d, n, b.Len(), len(h), err)
			}
			for i, m := range b.All() {
				rank, _ := b.Rank(m)
				back, _ := b.Unrank(i)
				value, _ := poly.Term(poly.Float64{}, m, 1).Eval(x)
				if !slices.Equal(m, want[i]) || !slices.Equal(back, m) || rank != i || h[i] != value {
					t.Fatalf("monomial %d is %v: got %v, %v, rank %d, value %v", i, want[i], m, back, rank, h[i])
				}
			}
		}
	}
}

func TestRankInvertsUnrank(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, n := rapid.IntRange(1, 60).Draw(t, "d"), rapid.IntRange(1, 1000).Draw(t, "n")
		size := new(big.Int).Binomial(int64(d+n), int64(d))
		b, err := basis.New(d, n)
		if size.Cmp(big.NewInt(math.MaxInt)) > 0 {
			if err == nil || !strings.Contains(err.Error(), "limit") {
				t.Fatalf("a size of %v: %v", size, err)
			}
			return
		}
		if int64(b.Len()) != size.Int64() {
			t.Fatalf("got %d, want %v", b.Len(), size)
		}
		i := rapid.IntRange(1, b.Len()-1).Draw(t, "i")
		m, _ := b.Unrank(i)
		before, _ := b.Unrank(i - 1)
		if rank, ok := b.Rank(m); !ok || rank != i || before.Compare(m) >= 0 {
			t.Errorf("%v, after %v, has rank %d", m, before, rank)
		}
	})
}

func TestCoordinatesAndBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, _ := basis.New(rapid.IntRange(0, 3).Draw(t, "d"), rapid.IntRange(0, 3).Draw(t, "n"))
		c := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -2.5}), b.Len(), b.Len()).Draw(t, "c")
		p, _ := basis.Polynomial(b, poly.Float64{}, c)
		if back, err := basis.Coordinates(b, p); err != nil || !slices.Equal(back, c) {
			t.Errorf("%v has the coordinates %v, %v", p, back, err)
		}
	})
}

func TestOutsideTheBasis(t *testing.T) {
	b, _ := basis.New(2, 3)
	for _, m := range []poly.Monomial{{2, 2}, {-1, 1}, {0, 0, 1}, {math.MaxInt, 1}} {
		if _, ok := b.Rank(m); ok {
			t.Errorf("%v has a rank", m)
		}
	}
	for _, i := range []int{-1, b.Len()} {
		if m, ok := b.Unrank(i); ok {
			t.Errorf("monomial %d is %v", i, m)
		}
	}
	huge, _ := basis.New(30, 30)
	_, errNew := basis.New(-1, 2)
	_, errSize := basis.New(1, math.MaxInt)
	_, errDegree := basis.Coordinates(b, poly.Term(poly.Float64{}, poly.Monomial{4}, 1))
	_, errHuge := basis.Eval(huge, poly.Float64{}, make([]float64, 30))
	_, errEval := basis.Eval(b, poly.Float64{}, nil)
	_, errLength := basis.Polynomial(b, poly.Float64{}, nil)
	if errs := []error{errNew, errSize, errDegree, errHuge, errEval, errLength}; slices.Contains(errs, nil) {
		t.Error(errs)
	}
}
