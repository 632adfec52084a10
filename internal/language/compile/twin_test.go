package compile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/verify"
)

// twins returns a random linear jump-diffusion in matrix form, and the same in scalars
// with every product written out. Their results correspond in order.
func twins(r *rand.Rand) (matrix, scalar string) {
	d, noises := 1+r.IntN(3), 1+r.IntN(3)
	structure := []string{"", "lower", "upper", "diagonal", "symmetric"}[r.IntN(5)]
	number := func() string { return fmt.Sprintf("%d/10", r.IntN(13)-4) }
	table := func(rows, cols int, at func(i, j int) string) (cells [][]string, list string) {
		var lists []string
		for i := range rows {
			cells = append(cells, nil)
			for j := range cols {
				cells[i] = append(cells[i], at(i, j))
			}
			lists = append(lists, "["+strings.Join(cells[i], ", ")+"]")
		}
		if rows == 1 {
			return cells, lists[0]
		}
		return cells, "[" + strings.Join(lists, ", ") + "]"
	}
	random := func(int, int) string { return number() }
	drawn, _ := table(d, d, random)
	kappa, kappaList := table(d, d, func(i, j int) string {
		switch {
		case structure == "lower" && i < j, structure == "upper" && i > j, structure == "diagonal" && i != j:
			return "0"
		case structure == "symmetric":
			return drawn[min(i, j)][max(i, j)]
		}
		return drawn[i][j]
	})
	sigma, sigmaList := table(d, noises, random)
	if d == 1 {
		sigmaList = "[" + sigmaList + "]"
	}
	theta, thetaList := table(1, d, random)
	start, startList := table(1, d, random)
	mean, meanList := table(1, d, random)
	w, wList := table(1, d, random)

	dynamics := []string{
		"dX = kappa*(theta - X) dt + diag(X)*Sigma dB + compensated(diag(X)*z dN)",
		"dX = ((theta - X)'*kappa')' dt + diag(Sigma dB + compensated(z dN))*X",
		"dX[i] = sum(kappa[i, j]*(theta - X)[j] for j in 1..d) dt + X[i]*((Sigma dB)[i] + compensated(z[i] dN)) for i in 1..d",
	}[r.IntN(3)]
	matrix = fmt.Sprintf(`param d = %d, n = %d, kappa[d, d] %s = %s, Sigma[d, n] = %s, theta[d] = %s, w[d] = %s
factor X[d] = %s
brownian B[n]
corr(B[i], B[j]) = 0.4^(i - j) for i in 1..n for j in 1..i
poisson N rate 0.7
mark z[d] ~ normal(%s, 0.2)
%s
show m = E[X(1)]
show c = cov(X(1), X(2))
show p = E[(w'*X(1))^3]
`, d, noises, structure, kappaList, sigmaList, thetaList, wList, startList, meanList, dynamics)

	var b, covariances strings.Builder
	b.WriteString("poisson N rate 0.7\n")
	for k := range noises {
		fmt.Fprintf(&b, "brownian B%d\n", k)
		for l := range k {
			fmt.Fprintf(&b, "corr(B%d, B%d) = 0.4^%d\n", k, l, k-l)
		}
	}
	portfolio := "0"
	for i := range d {
		fmt.Fprintf(&b, "factor X%d = %s\nmark z%[1]d ~ normal(%[3]s, 0.2)\ndX%[1]d = compensated(X%[1]d*z%[1]d dN)", i, start[0][i], mean[0][i])
		for j := range d {
			fmt.Fprintf(&b, " + (%s)*(%s - X%d) dt", kappa[i][j], theta[0][j], j)
			fmt.Fprintf(&covariances, "show c%d%d = cov(X%[1]d(1), X%[2]d(2))\n", i, j)
		}
		for k := range noises {
			fmt.Fprintf(&b, " + X%d*(%s) dB%d", i, sigma[i][k], k)
		}
		fmt.Fprintf(&b, "\nshow m%d = E[X%[1]d(1)]\n", i)
		portfolio += fmt.Sprintf(" + (%s)*X%d(1)", w[0][i], i)
	}
	return matrix, b.String() + covariances.String() + "show p = E[(" + portfolio + ")^3]\n"
}

func TestMatrixFormMatchesScalarTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 3))
	for range 40 {
		matrix, scalar := twins(r)
		got, problems := run(t.Context(), matrix)
		want, others := run(t.Context(), scalar)
		if problems != nil || others != nil || len(got) != len(want) || len(got) < 3 {
			t.Fatalf("%d and %d results, with the problems %v and %v, from\n%s\n%s", len(got), len(want), problems, others, matrix, scalar)
		}
		names := strings.NewReplacer("[", "", "]", "", ",", "", "1", "0", "2", "1", "3", "2")
		for name, value := range got {
			x, spreadX := value.Float64()
			twin, ok := want[names.Replace(name)]
			if y, spreadY := twin.Float64(); !ok || math.Abs(x-y) > spreadX+spreadY {
				t.Errorf("%s = %v, and %v in scalars, in\n%s", name, x, y, matrix)
			}
		}
	}
}

func TestClaimsListTheirSizes(t *testing.T) {
	u, err := Load(t.Context(), "", []byte(`param d = 2, n = 3, half = d/2, v[d]
show total = sum(i for i in 1..n)
claim sum(v[1] for i in 1..d) == d*v[1]
claim half == 1
claim total == n*(n + 1)/2
claim n == 3
claim v[i] == v[1] for i in 1..d
`), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"assuming d == 2", "assuming d == 2", "assuming d == 2, n == 3", "counterexample: n", "for i = 2: "} {
		o, err := u.Judge(t.Context(), u.Claims[i])
		said := slices.ContainsFunc(Reasons(o), func(line string) bool { return line == want || i >= 3 && strings.HasPrefix(line, want) })
		if err != nil || !said || (o.Verdict == verify.Proved) != (i < 3) {
			t.Errorf("%s: %v, %v; want %q", u.Claims[i].Text, o, err, want)
		}
	}
}

func BenchmarkLongSum(b *testing.B) {
	for _, n := range []int{2000, 20000} {
		text := fmt.Appendf(nil, "param w[%d] = 1\nshow s = sum((2*w)[i]*w[i] for i in 1..%[1]d)", n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := Load(b.Context(), "", text, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
