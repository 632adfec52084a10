package bench

import (
	"fmt"
	"strings"
	"testing"
)

// linearJumpDiffusion returns the model of Proposition 4.3 for d factors, with a
// symbol for every coefficient. Its matrix kappa is lower triangular or full.
func linearJumpDiffusion(d int, triangular bool) string {
	var text strings.Builder
	text.WriteString("param xi in [0, inf)\npoisson N rate xi\n")
	for i := range d {
		var drift, noise []string
		for j := range d {
			if j <= i || !triangular {
				fmt.Fprintf(&text, "param k%d_%d\n", i, j)
				drift = append(drift, fmt.Sprintf("k%d_%d*(th%[2]d - X%[2]d)", i, j))
			}
			if j <= i {
				fmt.Fprintf(&text, "param s%d_%d\n", i, j)
				noise = append(noise, fmt.Sprintf("s%d_%d dB%[2]d", i, j))
			}
		}
		fmt.Fprintf(&text, "param th%d\nfactor X%[1]d\nbrownian B%[1]d\nmark z%[1]d\n", i)
		fmt.Fprintf(&text, "dX%d = (%s) dt + X%[1]d*(%[3]s) + compensated(X%[1]d*z%[1]d dN)\n", i, strings.Join(drift, " + "), strings.Join(noise, " + "))
	}
	return text.String()
}

// BenchmarkSpectrum has the jobs of spectrum.py.
func BenchmarkSpectrum(b *testing.B) {
	for _, job := range []struct {
		name       string
		d, degree  int
		triangular bool
	}{{"10-4", 10, 4, true}, {"20-2", 20, 2, true}, {"full-3-2", 3, 2, false}} {
		b.Run(job.name, func(b *testing.B) {
			command(b, linearJumpDiffusion(job.d, job.triangular), "eigen", "-", "--degree", fmt.Sprint(job.degree), "--symbolic", "--format", "json")
		})
	}
}

// BenchmarkProposition proves the eigenvalues of G_2 for eight factors.
func BenchmarkProposition(b *testing.B) {
	const d = 8
	members := []string{"0"}
	for i := range d {
		members = append(members, fmt.Sprintf("-k%d_%[1]d", i))
		for j := range i + 1 {
			member := fmt.Sprintf("xi*E[z%d*z%d] - k%[1]d_%[1]d - k%[2]d_%[2]d", i, j)
			for k := range j + 1 {
				member += fmt.Sprintf(" + s%d_%d*s%d_%[2]d", i, k, j)
			}
			members = append(members, member)
		}
	}
	command(b, linearJumpDiffusion(d, true)+"claim eigenvalues(2) == {"+strings.Join(members, ", ")+"}\n", "check", "-")
}

// BenchmarkHestonEighthMoment goes from the file to the text of the formula.
func BenchmarkHestonEighthMoment(b *testing.B) {
	command(b, "", "formula", "heston-moment.pj", "m8")
}
