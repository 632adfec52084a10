package zpoly

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func poly(c ...int64) Poly {
	p := make(Poly, len(c))
	for k, a := range c {
		p[k] = big.NewInt(a)
	}
	return p
}

func product(factors ...Poly) Poly {
	p := poly(1)
	for _, f := range factors {
		next := poly(make([]int64, len(p)+len(f)-1)...)
		for k, a := range p {
			next.subShifted(new(big.Int).Neg(a), k, f)
		}
		p = next
	}
	return p
}

func randomMatrix(rng *rand.Rand, n int, size int64) []*big.Int {
	a := make([]*big.Int, n*n)
	for k := range a {
		a[k] = big.NewInt(rng.Int64N(2) * (rng.Int64N(2*size) - size))
	}
	return a
}

// determinant expands along the first row.
func determinant(rows [][]*big.Int) *big.Int {
	if len(rows) == 0 {
		return big.NewInt(1)
	}
	sum := new(big.Int)
	for j, x := range rows[0] {
		var minor [][]*big.Int
		for _, row := range rows[1:] {
			minor = append(minor, slices.Concat(row[:j], row[j+1:]))
		}
		term := new(big.Int).Mul(x, determinant(minor))
		sum.Add(sum, term.Mul(term, big.NewInt(int64(1-j%2*2))))
	}
	return sum
}

func TestCharacteristicAgainstLaplace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		n := 1 + rng.IntN(6)
		a := randomMatrix(rng, n, 1<<rng.IntN(60))
		p, err := Characteristic(t.Context(), n, a)
		if err != nil {
			t.Fatal(err)
		}
		x := big.NewInt(rng.Int64N(1000))
		rows := make([][]*big.Int, n)
		for i := range rows {
			rows[i] = Poly(a[i*n : (i+1)*n]).scale(big.NewInt(-1))
			rows[i][i].Add(rows[i][i], x)
		}
		got := new(big.Int)
		for _, c := range slices.Backward(p) {
			got.Add(got.Mul(got, x), c)
		}
		if want := determinant(rows); got.Cmp(want) != 0 {
			t.Fatalf("matrix %v at %v: got %v, want %v", a, x, got, want)
		}
	}
}

func TestFactorRecoversEisensteinFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		want := map[string]int{}
		var factors []Poly
		for range 1 + rng.IntN(4) {
			c := []int64{4*(rng.Int64N(2000)-1000) + 2}
			for range rng.IntN(5) {
				c = append(c, 2*(rng.Int64N(2000)-1000))
			}
			for range 1 + rng.IntN(2) {
				factors = append(factors, poly(append(c, 1)...))
				want[fmt.Sprint(factors[len(factors)-1])]++
			}
		}
		powers, err := product(factors...).Factor(t.Context())
		got := map[string]int{}
		for _, f := range powers {
			got[fmt.Sprint(f.Poly)] = f.Multiplicity
		}
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestGCDOfLargeNonMonic(t *testing.T) {
	common := product(poly(1<<61-1, 0, 3), poly(-7, 1<<59), poly(5, 1<<58))
	if got := GCD(product(common, poly(1, 6)), product(common, poly(2, 0, -10))); fmt.Sprint(got) != fmt.Sprint(common) {
		t.Errorf("got %v, want %v", got, common)
	}
}

func TestSigns(t *testing.T) {
	r := func(n int64) *big.Rat { return big.NewRat(n, 1) }
	root2 := poly(-2, 0, 1)
	for _, c := range []struct {
		p      Poly
		lo, hi *big.Rat
		want   []int
	}{
		{root2, nil, nil, []int{-1, 0, 1}},
		{root2, r(-1), r(1), []int{-1}},
		{root2, r(2), nil, []int{1}},
		{product(root2, root2), nil, nil, []int{0, 1}},
		{poly(0, 1, -1), r(0), r(1), []int{1}},
		{poly(0, 1, -1), nil, r(0), []int{-1}},
		{poly(0, 0, 0, 1), nil, r(0), []int{-1}},
		{poly(1, -1, 0, 0, 1), nil, nil, []int{1}},
		{poly(-3), nil, nil, []int{-1}},
	} {
		if got := c.p.Signs(c.lo, c.hi); !slices.Equal(got, c.want) {
			t.Errorf("%v on (%v, %v): got %v, want %v", c.p, c.lo, c.hi, got, c.want)
		}
	}
}

func ExamplePoly_Factor() {
	p := Poly{big.NewInt(-2), big.NewInt(4), big.NewInt(-1), big.NewInt(-2), big.NewInt(1)}
	powers, _ := p.Factor(context.Background())
	fmt.Println(powers)
	// Output: [{[-2 0 1] 1} {[-1 1] 2}]
}

func BenchmarkFactor100(b *testing.B) {
	a := randomMatrix(rand.New(rand.NewPCG(5, 6)), 100, 1e6)
	for b.Loop() {
		p, err := Characteristic(b.Context(), 100, a)
		if err == nil {
			_, err = p.Factor(b.Context())
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
