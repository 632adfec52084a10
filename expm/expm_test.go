package expm

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func bigRows(a mat.Matrix) [][]*big.Float {
	n, m := a.Dims()
	rows := make([][]*big.Float, n)
	for i := range n {
		for j := range m {
			rows[i] = append(rows[i], big.NewFloat(a.At(i, j)))
		}
	}
	return rows
}

func TestAgreesWithGonumAndBigFloats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 6).Draw(t, "n")
		a, horizon := mat.NewDense(n, n, nil), float64(rapid.IntRange(-8, 8).Draw(t, "t"))/4
		var entries []Entry[float64]
		for range rapid.IntRange(0, n*n).Draw(t, "entries") {
			index := rapid.IntRange(0, n-1)
			e := Entry[float64]{index.Draw(t, "row"), index.Draw(t, "col"), float64(rapid.IntRange(-200, 200).Draw(t, "value")) / 64}
			entries = append(entries, e)
			a.Set(e.Row, e.Col, a.At(e.Row, e.Col)+e.Value)
		}
		got, bound, err := Dense(t.Context(), horizon, a)
		if err != nil {
			t.Fatal(err)
		}
		var want mat.Dense
		want.Scale(horizon, a)
		want.Exp(mat.DenseCopyOf(&want))
		if !mat.EqualApprox(got, &want, 1e-11*mat.Norm(&want, 1)) {
			t.Fatalf("got %v, gonum has %v", got, &want)
		}
		exact, exactBound, err := DenseBig(t.Context(), big.NewFloat(horizon), bigRows(a), 150)
		if err != nil {
			t.Fatal(err)
		}
		unit := mat.NewVecDense(n, nil)
		unit.SetVec(n-1, 1)
		last, lastBound, err := Action(t.Context(), horizon, entries, unit)
		if err != nil {
			t.Fatal(err)
		}
		check := func(i, j int, x, bound float64) {
			off, _ := new(big.Float).Sub(exact[i][j], big.NewFloat(x)).Float64()
			slack, _ := exactBound[i][j].Float64()
			if math.Abs(off) > bound+slack || math.Abs(x) > bound && bound > 1e-10*math.Abs(x) {
				t.Fatalf("entry (%d, %d) is %v ± %g, off by %g", i, j, x, bound, off)
			}
		}
		for i := range n {
			check(i, n-1, last.At(i, 0), lastBound.At(i, 0))
			for j := range n {
				check(i, j, got.At(i, j), bound.At(i, j))
			}
		}
	})
}

func TestClosedForms(t *testing.T) {
	for _, c := range []struct {
		name    string
		t       float64
		a, want []float64
	}{
		{"a million radians", 1e6, []float64{0, -1, 1, 0}, []float64{math.Cos(1e6), -math.Sin(1e6), math.Sin(1e6), math.Cos(1e6)}},
		{"cancelling entry", math.Pi, []float64{0, -1, 1, 0}, []float64{-1, -1.2246467991473532e-16, 1.2246467991473532e-16, -1}},
		{"defective", 3, []float64{-2, 1e200, 0, -2}, []float64{math.Exp(-6), 3e200 * math.Exp(-6), 0, math.Exp(-6)}},
		{"stiff cycle", 30, []float64{-1e12, 1e12, 3e12, -3e12}, []float64{0.75, 0.25, 0.75, 0.25}},
		{"exact cancellation", 1, []float64{-1, 1, -1, 1}, []float64{0, 1, -1, 2}},
		{"underflow", 1, []float64{-1e30, 0, 0, 0}, []float64{0, 0, 0, 1}},
	} {
		got, bound, err := Dense(t.Context(), c.t, mat.NewDense(2, 2, c.a))
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		for k, want := range c.want {
			x, b := got.At(k/2, k%2), bound.At(k/2, k%2)
			if math.Abs(x-want) > b+1e-15*math.Abs(want) || b > max(1e-10*math.Abs(want), 1e-70) {
				t.Errorf("%s: entry %d is %v ± %g, want %v", c.name, k, x, b, want)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	ctx, one := t.Context(), mat.NewDense(1, 1, []float64{1})
	unit := [][]*big.Float{{big.NewFloat(1)}}
	for want, err := range map[string]error{
		"not square":            third(Dense(ctx, 1, mat.NewDense(1, 2, nil))),
		"is empty":              third(Dense(ctx, 1, &mat.Dense{})),
		"matrix is empty":       third(Action(ctx, 1, nil, nil)),
		"the matrix is empty":   third(DenseBig(ctx, nil, nil, 64)),
		"(0, 0) is NaN":         third(Dense(ctx, 1, mat.NewDense(1, 1, []float64{math.NaN()}))),
		"(0, 0) is -Inf":        third(Action(ctx, 1, []Entry[float64]{{0, 0, math.Inf(-1)}}, one)),
		"t is +Inf":             third(DenseBig(ctx, big.NewFloat(math.Inf(1)), unit, 64)),
		"(0, 1) is outside":     third(Action(ctx, 1, []Entry[float64]{{0, 1, 1}}, one)),
		"limit of float64":      third(Dense(ctx, 1000, one)),
		"limit of range":        third(Dense(ctx, 1e30, one)),
		"row 1 has 0 entries":   third(DenseBig(ctx, nil, append(unit, nil), 64)),
		"outside the limits of": third(ActionBig(ctx, nil, nil, unit, 0)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, _, err := Dense(cancelled, 1, one); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func third[M any](_, _ M, err error) error { return err }

func BenchmarkDense(b *testing.B) {
	const n = 100
	a := mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64(1+i*i+i*j+3*j)) / 10 }, a)
	for b.Loop() {
		if _, _, err := Dense(b.Context(), 1, a); err != nil {
			b.Fatal(err)
		}
	}
}
