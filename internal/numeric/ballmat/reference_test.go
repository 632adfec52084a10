package ballmat

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// A problem is exp(tA) v or its integral, with exact float64 data.
type problem struct {
	p      *sparse.Pattern
	values []float64
	t      float64
	v      []float64
}

// fromRows makes a problem with one term for each entry that is not zero.
func fromRows(rows [][]float64, t float64, v ...float64) problem {
	q := problem{p: sparse.New(), t: t, v: v}
	for _, row := range rows {
		for j, x := range row {
			if x != 0 {
				q.add(j, x)
			}
		}
		q.p.EndRow()
	}
	return q
}

func (q *problem) add(col int, x float64) {
	q.p.Add(int32(col), int32(len(q.values)))
	q.values = append(q.values, x)
}

// balls returns balls of a relative width that have the numbers at one of their ends.
func balls[T any](ar ball.Arith[T], xs []float64, width float64) []T {
	out := make([]T, len(xs))
	for i, x := range xs {
		offset := x * width * float64(1-i%3/2*2)
		out[i] = ar.Add(ar.Float(x, 0), ar.Float(offset, offset))
	}
	return out
}

func exp[T any](ar ball.Arith[T], w *Workspace[T], q problem, width float64) ([]T, error) {
	dst := make([]T, len(q.v))
	t := balls(ar, []float64{q.t}, width)[0]
	return dst, Exp(context.Background(), ar, w, q.p, balls(ar, q.values, width), t, dst, balls(ar, q.v, width))
}

func integrate[T any](ar ball.Arith[T], w *Workspace[T], q problem, width float64) ([]T, error) {
	dst := make([]T, len(q.v))
	return dst, Integrate(context.Background(), ar, w, q.p, balls(ar, q.values, width), dst, balls(ar, q.v, width))
}

// reference is the arithmetic of the slow methods that the fast ones are compared with.
const reference ball.Precision = 640

// slowExp scales until the norm is tiny, sums a fixed number of terms, and squares full matrices.
func (q problem) slowExp() []ball.Big {
	const ar = reference
	n, norm := len(q.v), 0.0
	for _, x := range q.values {
		norm += math.Abs(x) * q.t
	}
	_, squarings := math.Frexp(norm)
	squarings = max(0, squarings+16)
	h := ar.Float(math.Ldexp(q.t, -squarings), 0)
	a, f := make([]ball.Big, n*n), make([]ball.Big, n*n)
	for i := range n {
		for j, term := range q.p.Row(i) {
			a[i*n+int(j)] = ar.Add(a[i*n+int(j)], ar.Mul(h, ar.Float(q.values[term], 0)))
		}
	}
	times := func(a, b []ball.Big) []ball.Big {
		c, m := make([]ball.Big, len(b)), len(b)/n
		for i := range c {
			for k := range n {
				if x, y := a[i/m*n+k], b[k*m+i%m]; !x.IsZero() && !y.IsZero() {
					c[i] = ar.Add(c[i], ar.Mul(x, y))
				}
			}
		}
		return c
	}
	for k := 20 + n; k > 0; k-- {
		f = times(a, f)
		for i := range f {
			f[i] = ar.Quo(f[i], ar.Int(int64(k)))
		}
		for i := range n {
			f[i*n+i] = ar.Add(f[i*n+i], ar.Int(1))
		}
	}
	for range squarings {
		f = times(f, f)
	}
	return times(f, balls(ar, q.v, 0))
}

// slowSolve returns -A⁻¹ v by elimination in exact rationals.
func (q problem) slowSolve() []ball.Big {
	n := len(q.v)
	a := make([][]big.Rat, n)
	for i := range a {
		a[i] = make([]big.Rat, n+1)
		a[i][n].SetFloat64(-q.v[i])
		for j, term := range q.p.Row(i) {
			a[i][j].Add(&a[i][j], new(big.Rat).SetFloat64(q.values[term]))
		}
	}
	for k := range n {
		for i := k + 1; a[k][k].Sign() == 0; i++ {
			a[k], a[i] = a[i], a[k]
		}
		for i := range n {
			if l := new(big.Rat).Quo(&a[i][k], &a[k][k]); i != k {
				for j := k; j <= n; j++ {
					a[i][j].Sub(&a[i][j], new(big.Rat).Mul(l, &a[k][j]))
				}
			}
		}
	}
	x := make([]ball.Big, n)
	for i := range x {
		x[i] = reference.Rat(new(big.Rat).Quo(&a[i][n], &a[i][i]))
	}
	return x
}

// check fails unless every entry contains the reference, and has lost at most so many bits.
func check[T any](t *testing.T, ar ball.Arith[T], got []T, want []ball.Big, lost int) {
	t.Helper()
	for i := range want {
		if sign, _ := reference.Sign(reference.Sub(reference.FromBig(ar.Big(got[i])), want[i])); sign != 0 {
			mid, rad := ar.Approx(got[i])
			exact, _ := reference.Approx(want[i])
			t.Fatalf("%d bits: entry %d is %v ± %.3g, want %v", ar.Prec(), i, mid, rad, exact)
		}
		if bits := ar.Accuracy(got[i]); lost != anyLoss && bits < int(ar.Prec())-lost {
			t.Fatalf("%d bits: entry %d has only %d", ar.Prec(), i, bits)
		}
	}
}

const anyLoss = -1

// randomProblem mixes triangular, cyclic, signed, stiff, badly scaled and reducible matrices.
func randomProblem(rng *rand.Rand) problem {
	n := 1 + rng.IntN(6)
	signed, triangular := rng.IntN(2) == 0, rng.IntN(2) == 0
	stiffness := []float64{0, 1, 2, 6}[rng.IntN(4)]
	scaling := []float64{0, 0, 20, 150}[rng.IntN(4)]
	number := func() float64 {
		if signed {
			return rng.NormFloat64()
		}
		return rng.Float64()
	}
	scale := make([]float64, n)
	for i := range scale {
		scale[i] = math.Pow(10, scaling*(2*rng.Float64()-1))
	}
	q := problem{p: sparse.New(), t: math.Pow(10, 4*rng.Float64()-2.5)}
	for i := range n {
		rate := math.Pow(10, stiffness*rng.Float64())
		for range rng.IntN(3) {
			q.add(i, rate*(0.2-2*rng.Float64()))
		}
		for range rng.IntN(4) {
			if j := rng.IntN(n); j < i || j > i && !triangular {
				q.add(j, rate*number()*scale[i]/scale[j]*float64(min(1, rng.IntN(8))))
			}
		}
		q.p.EndRow()
		q.v = append(q.v, number()*scale[i]*float64(min(1, rng.IntN(4))))
	}
	return q
}

// cir returns the generator of dX = kappa (theta - X) dt + sigma √X dW on the
// powers up to a degree, applied to the powers of x.
func cir(degree int, kappa, theta, sigma, x, t float64) problem {
	q := problem{p: sparse.New(), t: t}
	for k := range degree + 1 {
		if n := float64(k); k > 0 {
			q.add(k, -n*kappa)
			q.add(k-1, n*kappa*theta+n*(n-1)/2*sigma*sigma)
		}
		q.p.EndRow()
		q.v = append(q.v, math.Pow(x, float64(k)))
	}
	return q
}

// lattice returns a generator on the monomials of some factors up to a degree.
// Each factor reverts to the one before it, the first to a constant, and with
// coupling also to the one after it.
func lattice(factors, degree int, coupling, t float64) problem {
	type monomial [12]int8
	list, index := []monomial{{}}, map[monomial]int{{}: 0}
	total := func(m monomial) (sum int) {
		for _, e := range m {
			sum += int(e)
		}
		return sum
	}
	for k := 0; total(list[k]) < degree; k++ {
		for f := range factors {
			m := list[k]
			m[f]++
			if index[m] == 0 {
				index[m], list = len(list), append(list, m)
			}
		}
	}
	q := problem{p: sparse.New(), t: t}
	for f := range factors {
		for e := range degree + 1 {
			n, kappa := float64(e), 0.5+0.1*float64(f)
			q.values = append(q.values, -n*kappa+0.01*n*(n-1), 0.4*n*kappa, coupling*n)
		}
	}
	for i, m := range list {
		for f, e := range m[:factors] {
			if e == 0 {
				continue
			}
			term, lower := int32(3*(f*(degree+1)+int(e))), m
			lower[f]--
			before, after := lower, lower
			if f > 0 {
				before[f-1]++
			}
			q.p.Add(int32(i), term)
			q.p.Add(int32(index[before]), term+1)
			if coupling != 0 && f+1 < factors {
				after[f+1]++
				q.p.Add(int32(index[after]), term+2)
			}
			if f > 0 {
				q.p.Add(int32(index[lower]), term+1)
			}
		}
		q.p.EndRow()
		q.v = append(q.v, math.Pow(0.9, float64(total(m))))
	}
	return q
}
