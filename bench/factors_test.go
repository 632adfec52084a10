package bench

import (
	"fmt"
	"strings"
	"testing"
)

// factors returns d square-root factors and their sum S. Each is pulled by those that
// are within reach of it.
func factors(d, reach int) string {
	var text strings.Builder
	for i := range d {
		fmt.Fprintf(&text, "factor X%d = 1 in [0, inf)\nbrownian W%[1]d\ndX%[1]d = (0.4 - %d/1000*X%[1]d", i, 500+i)
		for j := max(i-reach, 0); j <= min(i+reach, d-1); j++ {
			if j != i {
				fmt.Fprintf(&text, " + X%d/%d", j, 20*reach)
			}
		}
		fmt.Fprintf(&text, ") dt + 0.2*sqrt(X%d) dW%[1]d\n", i)
	}
	return text.String() + sum(d)
}

// simplex returns d frequencies of a Wright-Fisher model and their sum S.
func simplex(d int) string {
	var text strings.Builder
	for i := range d {
		fmt.Fprintf(&text, "factor X%d = 1/%d in [0, 1]\ndX%[1]d = (1 - %[3]d*X%[1]d)/100 dt\n", i, 2*d, d+1)
		fmt.Fprintf(&text, "d[X%d, X%[1]d] = X%[1]d*(1 - X%[1]d) dt\n", i)
		for j := range i {
			fmt.Fprintf(&text, "d[X%d, X%d] = -X%[1]d*X%[2]d dt\n", j, i)
		}
	}
	return text.String() + sum(d)
}

func sum(d int) string {
	names := make([]string, d)
	for i := range names {
		names[i] = fmt.Sprint("X", i)
	}
	return "let S = " + strings.Join(names, " + ") + "\n"
}

func BenchmarkManyFactors(b *testing.B) {
	for _, job := range []struct{ name, model, result string }{
		{"variance-500", factors(500, 0), "var(S(1))"},
		{"two-dates-500", factors(500, 0), "cov(S(1), S(2))"},
		{"conditional-500", factors(500, 0), "var(E[S(2) | 1])"},
		{"stationary-500", factors(500, 0), "var(S(inf))"},
		{"banded-500", factors(500, 1), "var(S(1))"},
		{"dense-200", factors(200, 200), "var(S(1))"},
		{"simplex-200", simplex(200), "var(S(1))"},
		{"cube-280", factors(280, 0), "E[S(1)^3]"},
	} {
		b.Run(job.name, func(b *testing.B) { command(b, job.model+"show result = "+job.result, "run", "-") })
	}
	b.Run("matrix-500", func(b *testing.B) { command(b, factors(500, 0), "matrix", "-", "-n", "2") })
}
