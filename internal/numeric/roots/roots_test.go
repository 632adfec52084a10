package roots

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

type root struct{ re, im *big.Rat } // with its conjugate if im is not zero

// finder returns a Finder for the polynomial with these roots, whose
// coefficients it rounds as it is asked.
func finder(roots []root) *Finder {
	p := []*big.Rat{big.NewRat(1, 1)}
	for _, r := range roots {
		minus := new(big.Rat).Neg(r.re)
		factor := []*big.Rat{minus, big.NewRat(1, 1)}
		if r.im.Sign() != 0 {
			norm := new(big.Rat).Mul(r.im, r.im)
			factor = []*big.Rat{norm.Add(norm, new(big.Rat).Mul(minus, minus)), new(big.Rat).Add(minus, minus), factor[1]}
		}
		next := make([]*big.Rat, len(p)+len(factor)-1)
		for k := range next {
			next[k] = new(big.Rat)
		}
		for i, a := range p {
			for j, b := range factor {
				next[i+j].Add(next[i+j], new(big.Rat).Mul(a, b))
			}
		}
		p = next
	}
	return New(func(prec uint) (c []Coefficient, err error) {
		for _, a := range p[:len(p)-1] {
			mid := new(big.Float).SetPrec(prec).SetRat(a)
			radius := new(big.Float).Abs(mid)
			c = append(c, Coefficient{mid, radius.SetMantExp(radius, 1-int(prec))})
		}
		return c, nil
	})
}

func checkRoots(t *testing.T, roots []root) {
	t.Helper()
	discs, err := finder(roots).Isolate(t.Context(), 40, 1<<14)
	if err != nil {
		t.Fatal(err)
	}
	square := func(x *big.Float, y *big.Rat) *big.Rat {
		d, _ := x.Rat(nil)
		return d.Mul(d.Sub(d, y), d)
	}
	for _, r := range roots {
		count := 0
		for _, d := range discs {
			gap := square(d.Re, r.re)
			if gap.Add(gap, square(d.Im, r.im)).Cmp(square(d.Radius, new(big.Rat))) <= 0 && d.Im.Sign() == r.im.Sign() && d.Within(40) {
				count++
			}
		}
		if count != 1 {
			t.Errorf("%v is in %d discs", r, count)
		}
	}
}

func rat(s string) *big.Rat {
	r, _ := new(big.Rat).SetString(s)
	return r
}

func TestHardRoots(t *testing.T) {
	zero, near := new(big.Rat), rat("1.000000000000000000000000000001")
	var wilkinson []root
	for k := range int64(30) {
		wilkinson = append(wilkinson, root{big.NewRat(k+1, 1), zero})
	}
	checkRoots(t, wilkinson)
	checkRoots(t, []root{{rat("1"), zero}, {near, zero}, {rat("1"), rat("1e-40")}})
	checkRoots(t, []root{{rat("1e-500"), zero}, {rat("-1e500"), zero}, {zero, rat("1")}, {zero, near}})
}

func TestRandomRoots(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		var roots []root
		for range 1 + rng.IntN(7) {
			roots = append(roots, root{big.NewRat(rng.Int64N(2e6)-1e6, 1+rng.Int64N(1e4)), big.NewRat(rng.Int64N(2)*rng.Int64N(1e6), 1+rng.Int64N(1e6))})
		}
		checkRoots(t, roots)
	}
}

func TestMultipleRootIsNotCertified(t *testing.T) {
	third := root{rat("1/3"), new(big.Rat)}
	if _, err := finder([]root{third, third}).Isolate(t.Context(), 10, 512); !errors.Is(err, ErrCluster) {
		t.Errorf("got %v", err)
	}
}

func Example() {
	exact := new(big.Float)
	f := New(func(uint) ([]Coefficient, error) { // x^2 + 2
		return []Coefficient{{big.NewFloat(2), exact}, {exact, exact}}, nil
	})
	discs, _ := f.Isolate(context.Background(), 80, 1024)
	fmt.Printf("%g %.20f\n", discs[0].Re, discs[0].Im)
	// Output: 0 1.41421356237309504880
}
