package monomial_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/poly"
)

func Example() {
	space := monomial.NewSpace(2, 3)
	set := space.NewSet()
	set.Add(monomial.Sparse(poly.Monomial{2, 0})) // x^2
	trade := space.Shift(monomial.Variable(1), monomial.Variable(0))
	i := set.AddShifted(nil, 0, []*monomial.Shift{&trade})[0]
	fmt.Println(i, set.At(int(i)).Dense(2))
	// Output: 1 [1 1]
}

// The spaces have each of the three kinds of key.
func TestSetAgainstMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([][2]int{{1, 6}, {3, 12}, {40, 4}, {500, 4}, {40, 30}}).Draw(t, "width and degree")
		width, degree := size[0], size[1]
		space := monomial.NewSpace(width, degree)
		parts, products, want := space.NewSet(), space.NewSet(), map[string]int32{}
		for range rapid.IntRange(1, 15).Draw(t, "parts") {
			part := make(poly.Monomial, width)
			for _, v := range rapid.SliceOfN(rapid.IntRange(0, width-1), 0, degree/2).Draw(t, "part") {
				part[v]++
			}
			parts.Add(monomial.Sparse(part))
		}
		index, _ := products.AddProducts(nil, parts, parts, 1000)
		for i := range parts.Len() {
			for j := range parts.Len() {
				sum := parts.At(i).Dense(width)
				for v, e := range parts.At(j).Dense(width) {
					sum[v] += e
				}
				key := sum.Format(nil)
				if _, ok := want[key]; !ok {
					want[key] = int32(len(want))
				}
				if got := index[i*parts.Len()+j]; got != want[key] || !slices.Equal(products.At(int(got)), monomial.Sparse(sum)) {
					t.Fatalf("%s has the index %d, want %d", key, got, want[key])
				}
			}
		}
	})
}

// A key that two monomials shared would give both the same index.
func TestKeysTellWholeSpacesApart(t *testing.T) {
	for _, size := range [][2]int{{500, 2}, {64, 1}, {66, 3}, {40, 4}, {25, 5}, {10, 6}, {0, 3}, {70, 0}} {
		set := monomial.NewSpace(size[0], size[1]).NewSet()
		for m := range monomial.Graded(slices.Repeat([]int{1}, size[0]), size[1]) {
			set.Add(m)
		}
		if b, _ := basis.New(size[0], size[1]); set.Len() != b.Len() {
			t.Errorf("%d variables to degree %d have %d monomials, want %d", size[0], size[1], set.Len(), b.Len())
		}
	}
}

func TestGradedAgainstBasis(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights, n := rapid.SliceOfN(rapid.IntRange(1, 3), 0, 5).Draw(t, "weights"), rapid.IntRange(0, 6).Draw(t, "degree")
		b, _ := basis.NewWeighted(weights, n)
		var last monomial.Monomial
		count := 0
		for m := range monomial.Graded(weights, n) {
			if rank, ok := b.Rank(m.Dense(len(weights))); !ok || rank != count || count > 0 && last.Compare(m) >= 0 {
				t.Fatalf("%v comes at %d, after %v", m, count, last)
			}
			last = slices.Clone(m)
			count++
		}
		if count != b.Len() {
			t.Fatalf("%d monomials, want %d", count, b.Len())
		}
	})
}

func TestCountPower(t *testing.T) {
	const want = 184756 // C(20, 10)
	if got, err := monomial.CountPower(11, 10, want); got != want || err != nil {
		t.Errorf("got %d, %v", got, err)
	}
	if _, err := monomial.CountPower(11, 10, want-1); err == nil {
		t.Error("a count over the limit passes")
	}
}
