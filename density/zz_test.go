package density_test

import (
	"bufio"
	"context"
	"fmt"
	. "github.com/polyjump/polyjump/density"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"
)

func TestDump(t *testing.T) {
	seed, _ := strconv.Atoi(os.Getenv("SEED"))
	if seed == 0 {
		t.Skip()
	}
	count, _ := strconv.Atoi(os.Getenv("COUNT"))
	f, _ := os.Create("/tmp/dump.tsv")
	o := bufio.NewWriter(f)
	defer o.Flush()
	var w Workspace
	for fi, fam := range families {
		for i := range count {
			d := dice{rand.New(rand.NewPCG(uint64(seed), uint64(fi*1000+i)))}
			l := fam.draw(d)
			for _, c := range d.contracts(l) {
				for _, op := range []Options{{}, {Method: MaxEnt, Moments: 4}, {Method: MaxEnt, Moments: 6}, {Method: Fourier, Moments: 4}, {Method: Fourier, Moments: 8}, {Method: Fourier, Moments: 16}, {Method: MaxEnt, Moments: 12}} {
					t0 := time.Now()
					r, err := w.Expect(context.Background(), l.Variable, c.payoff, op)
					fmt.Fprintf(o, "%s\t%s\t%s\t%v%d\t%v\t%v\t%d\t%g\t%g\t%g\t%g\t%d\t%v\n", fam.name, l.name, c.name, op.Method, op.Moments, err, r.Method, r.Moments, c.truth, math.Abs(r.Value-c.truth), r.Error, c.accuracy, time.Since(t0).Microseconds(), []int{})
				}
			}
		}
	}
}
