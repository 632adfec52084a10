package sparse_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

func Example() {
	// Rows 1 and 2 feed each other, and row 1 is fed by row 0.
	p := sparse.New()
	for _, columns := range [][]int32{{0}, {0, 2}, {1}} {
		for _, j := range columns {
			p.Add(j, 0)
		}
		p.EndRow()
	}
	fmt.Println(p.Blocks(nil))
	// Output: [[0] [1 2]]
}

func draw(t *rapid.T) (*sparse.Pattern, [][]int) {
	n := rapid.IntRange(1, 9).Draw(t, "n")
	p, dense := sparse.New(), make([][]int, n)
	for i := range dense {
		dense[i] = make([]int, n)
		for _, j := range rapid.SliceOfN(rapid.IntRange(0, n-1), 0, 3).Draw(t, "row") {
			p.Add(int32(j), int32(i+j+1))
			dense[i][j] += i + j + 1
		}
		p.EndRow()
	}
	return p, dense
}

func TestTranspose(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, want := draw(t)
		got := make([][]int, len(want))
		for i := range got {
			got[i] = make([]int, len(want))
		}
		for i := range got {
			for j, term := range p.Transpose().Row(i) {
				got[j][i] += int(term)
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestBlocksAgainstTransitiveClosure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, reach := draw(t)
		for k := range reach {
			reach[k][k] = 1
			for i := range reach {
				for j := range reach {
					reach[i][j] = min(1, reach[i][j]+reach[i][k]*reach[k][j])
				}
			}
		}
		block := make([]int, len(reach))
		for b, rows := range p.Blocks(nil) {
			for _, i := range rows {
				block[i] = b
			}
		}
		for i := range reach {
			for j := range reach {
				if (reach[i][j]*reach[j][i] > 0) != (block[i] == block[j]) || reach[i][j] > 0 && block[j] > block[i] {
					t.Fatalf("rows %d and %d are in blocks %d and %d", i, j, block[i], block[j])
				}
			}
		}
	})
}
