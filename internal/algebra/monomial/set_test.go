package monomial_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
)

func Example() {
	space := monomial.NewSpace(2, 3)
	set := space.NewSet()
	set.Add([]uint16{2, 0}) // x^2
	trade := space.Shift([]int{-1, 1})
	i := set.AddShifted(nil, 0, []*monomial.Shift{&trade})[0]
	fmt.Println(i, set.At(int(i)))
	// Output: 1 [1 1]
}

// Wide spaces have inexact keys, and narrow ones exact keys.
func TestSetAgainstMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.SampledFrom([]int{1, 3, 40}).Draw(t, "width")
		space := monomial.NewSpace(width, 6)
		parts, products, want := space.NewSet(), space.NewSet(), map[string]int32{}
		for range rapid.IntRange(1, 15).Draw(t, "parts") {
			parts.Add(rapid.SliceOfN(rapid.Uint16Range(0, 3), width, width).Draw(t, "part"))
		}
		index, _ := products.AddProducts(nil, parts, parts, 1000)
		for i := range parts.Len() {
			for j := range parts.Len() {
				sum := slices.Clone(parts.At(i))
				for v, e := range parts.At(j) {
					sum[v] += e
				}
				key := fmt.Sprint(sum)
				if _, ok := want[key]; !ok {
					want[key] = int32(len(want))
				}
				if got := index[i*parts.Len()+j]; got != want[key] || !slices.Equal(products.At(int(got)), sum) {
					t.Fatalf("%v has the index %d, want %d", sum, got, want[key])
				}
			}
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
