package bench

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/command/cli"
)

// command times the whole command, apart from starting the process.
func command(b *testing.B, stdin string, args ...string) {
	b.ReportAllocs()
	var complaints strings.Builder
	for b.Loop() {
		if status := cli.Main(b.Context(), args, strings.NewReader(stdin), io.Discard, &complaints); status != 0 {
			b.Fatalf("exit status %d: %s", status, complaints.String())
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	const points = 300
	for _, job := range []string{"swaption-4", "swaption-6", "stock-4", "stock-6", "dividend-4", "dividend-6"} {
		b.Run(job, func(b *testing.B) {
			command(b, "", "sweep", "options.pj", "--show", job, "--vary", fmt.Sprint("sigmaI=0.3:0.38:", points), "--jobs", "1")
			b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*points), "µs/point")
		})
	}
}

// BenchmarkSurface prices 10,020 Heston calls.
func BenchmarkSurface(b *testing.B) {
	command(b, "", "sweep", "surface.pj", "--vary", "T=0.25:5:20", "--vary", "K=70:130:501", "--format", "json", "--jobs", "1")
}

func BenchmarkSimulation(b *testing.B) { command(b, "", "run", "options.pj", "--show", "dividend-mc") }

func BenchmarkSmallModel(b *testing.B) {
	command(b, "", "run", "../examples/cir.pj", "--show", "variance")
}

func BenchmarkPaperByDefault(b *testing.B) { command(b, "", "run", "../examples/paper.pj") }

func BenchmarkPaperSweptByDefault(b *testing.B) {
	command(b, "", "sweep", "../examples/paper.pj", "--vary", "sigmaI=0.3:0.38:100", "--jobs", "1")
}

// BenchmarkFit fits the synthetic month by the command and from Go, each time from
// the files on. The two should take equally long.
func BenchmarkFit(b *testing.B) {
	const model, table = "../examples/synthetic-month.pj", "../examples/synthetic-month.csv"
	o := dsl.FitOptions{
		Free:   []string{"kappa1D", "kappa1I", "gamma", "sigmaD", "sigmaI", "rho"},
		Latent: []string{"X0I", "X1I", "X1D"}, Relative: true,
	}
	b.Run("command", func(b *testing.B) {
		command(b, "", "fit", model, table, "--relative", "--free", strings.Join(o.Free, ","), "--latent", strings.Join(o.Latent, ","))
	})
	b.Run("library", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			m, err := dsl.Load(b.Context(), model, read(b, model))
			if err != nil {
				b.Fatal(err)
			}
			quotes, err := m.ReadTable(table, read(b, table), dsl.TableOptions{})
			if err != nil {
				b.Fatal(err)
			}
			if fit, err := m.Fit(b.Context(), quotes, o); err != nil || fit.Stop != calibrate.Converged {
				b.Fatal("the fit failed: ", err)
			}
		}
	})
}

func read(b *testing.B, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	return data
}

// BenchmarkScreenedSweep times a cheap result where a condition holds, fails, and
// does each on half of the grid.
func BenchmarkScreenedSweep(b *testing.B) {
	const model = "param theta\nfactor v = 0.09 in [0, inf)\nbrownian W\ndv = (theta - v) dt + sqrt(v) dW\nshow spread = var(v(1))\n"
	for _, values := range []string{"0:1", "-2:-1", "-1:1"} {
		b.Run(values, func(b *testing.B) { command(b, model, "sweep", "-", "--vary", "theta="+values+":10000", "--jobs", "1") })
	}
}

// basket returns a moment of the mean of d factors, each pulled by its neighbours
// and all correlated. It reaches every monomial of its degree or less.
func basket(d, degree int) string {
	var text strings.Builder
	var sum []string
	for i := range d {
		fmt.Fprintf(&text, "factor X%d = 1\nbrownian B%[1]d\ndX%[1]d = (%d/10 - %d/10*X%[1]d", i, 4+i, 5+i)
		for _, j := range []int{i - 1, i + 1} {
			if 0 <= j && j < d {
				fmt.Fprintf(&text, " + X%d/20", j)
			}
		}
		fmt.Fprintf(&text, ") dt + %d/100*X%d*(dM + sqrt(3) dB%[2]d)/2\n", 20+i, i)
		sum = append(sum, fmt.Sprintf("X%d(2)", i))
	}
	return fmt.Sprintf("%sbrownian M\nshow moment = E[((%s)/%d)^%d]\n", &text, strings.Join(sum, " + "), d, degree)
}

func BenchmarkBasket(b *testing.B) {
	for _, size := range [][2]int{{10, 6}, {20, 5}, {10, 10}, {12, 12}} {
		b.Run(fmt.Sprintf("%d-%d", size[0], size[1]), func(b *testing.B) { command(b, basket(size[0], size[1]), "run", "-") })
	}
}
