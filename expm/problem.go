package expm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// Number is the type of a matrix's entries.
type Number interface{ float64 | *big.Float }

func toBall[T any, N Number](ar ball.Arith[T], n N) (x T) {
	switch n := any(n).(type) {
	case float64:
		x = ar.Float(n, 0)
	case *big.Float:
		if n != nil {
			x = ar.FromBig(n, nil)
		}
	}
	return x
}

// classify reports whether a number is zero, and whether it is finite.
func classify[N Number](n N) (zero, finite bool) {
	if x, ok := any(n).(float64); ok {
		return x == 0, !math.IsNaN(x) && !math.IsInf(x, 0)
	}
	x := any(n).(*big.Float)
	return x == nil || x.Sign() == 0, x == nil || !x.IsInf()
}

// A table is a dense matrix of finite numbers, stored column by column.
type table[N Number] struct {
	rows, cols int
	data       []N
}

// maxEntries bounds the entries of a matrix, so that they can be counted in an int32.
const maxEntries = 1 << 28

var (
	errEmpty    = errors.New("expm: the matrix is empty")
	errTooLarge = fmt.Errorf("expm: the matrix is over the limit of %d entries", maxEntries)
)

func newTable[N Number](rows, cols int, at func(i, j int) N) (table[N], error) {
	t := table[N]{rows: rows, cols: cols}
	if rows <= 0 || cols <= 0 {
		return t, errEmpty
	}
	if rows > maxEntries/cols {
		return t, errTooLarge
	}
	t.data = make([]N, rows*cols)
	for k := range t.data {
		i, j := t.position(k)
		t.data[k] = at(i, j)
		if _, finite := classify(t.data[k]); !finite {
			return t, fmt.Errorf("expm: entry (%d, %d) is %v", i, j, t.data[k])
		}
	}
	return t, nil
}

func (t table[N]) position(k int) (i, j int) { return k % t.rows, k / t.rows }

// A problem is exp(tA) B.
type problem[N Number] struct {
	t       N
	pattern *sparse.Pattern
	values  []N
	b       table[N]
}

// denseProblem makes B the identity.
func denseProblem[N Number](t N, a table[N], zero, one N) (problem[N], error) {
	if a.rows != a.cols {
		return problem[N]{}, fmt.Errorf("expm: a matrix with %d rows and %d columns is not square", a.rows, a.cols)
	}
	entries := make([]Entry[N], len(a.data))
	for k, x := range a.data {
		i, j := a.position(k)
		entries[i*a.cols+j] = Entry[N]{i, j, x}
		a.data[k] = zero
		if i == j {
			a.data[k] = one
		}
	}
	return newProblem(t, entries, a)
}

func newProblem[N Number](t N, a []Entry[N], b table[N]) (problem[N], error) {
	p := problem[N]{t: t, pattern: sparse.New(), b: b}
	if _, finite := classify(t); !finite {
		return p, fmt.Errorf("expm: t is %v", t)
	}
	if len(a) > maxEntries {
		return p, errTooLarge
	}
	byRow := func(x, y Entry[N]) int { return cmp.Compare(x.Row, y.Row) }
	if !slices.IsSortedFunc(a, byRow) {
		a = slices.Clone(a)
		slices.SortFunc(a, byRow)
	}
	for _, e := range a {
		zero, finite := classify(e.Value)
		switch {
		case min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= b.rows:
			return p, fmt.Errorf("expm: entry (%d, %d) is outside a matrix with %d rows", e.Row, e.Col, b.rows)
		case !finite:
			return p, fmt.Errorf("expm: entry (%d, %d) is %v", e.Row, e.Col, e.Value)
		case zero:
			continue
		}
		for p.pattern.Len() < e.Row {
			p.pattern.EndRow()
		}
		p.pattern.Add(int32(e.Col), int32(len(p.values)))
		p.values = append(p.values, e.Value)
	}
	for p.pattern.Len() < b.rows {
		p.pattern.EndRow()
	}
	return p, nil
}
