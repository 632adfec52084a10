package spectrum

import (
	"testing"

	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

// longDiagonal returns an irreducible block of 5 rows, so many times along a diagonal.
// Every second copy is transposed, which changes the symbols of its pencil.
func longDiagonal(copies int) mt.Dense {
	block := mt.Parse("a+b+c+d+e,p,0,0,1; q,f+g+h+k+l,p,0,0; 0,1,m+n+o+r+s,q,0; 0,0,1,t+u+v+w+x,p; 1,0,0,2,a*f+y+z+b*g+c")
	m := make(mt.Dense, 5*copies)
	for i := range m {
		m[i] = make([]sym.Expr, len(m))
		for j := range 5 {
			m[i][i/5*5+j] = block[i%5][j]
			if i/5%2 == 1 {
				m[i][i/5*5+j] = block[j][i%5]
			}
		}
	}
	return m
}

func briefGroups(t *testing.T, m mt.Dense) []Group {
	t.Helper()
	p, values := m.Sparse()
	blocks, err := Brief(t.Context(), p, values)
	if err != nil {
		t.Fatal(err)
	}
	return Merge(blocks)
}

func TestBriefIsTheSamePolynomial(t *testing.T) {
	m, variable := longDiagonal(1), sym.Symbol("lambda")
	short, long := briefGroups(t, m)[0].Poly.At(variable), groupsOf(t, m)[0].Poly.At(variable)
	opened, err := sym.Parse(short.String())
	if err != nil || !opened.Equal(long) || 10*short.Size() > long.Size() {
		t.Errorf("%d terms in brackets stand for %d, and differ by %d; %v", short.Size(), long.Size(), opened.Sub(long).Size(), err)
	}
	// At a point it is the polynomial of the matrix there, which is found in integers.
	point := generalPoint(append(short.Symbols(), "another point"))
	delete(point, "lambda")
	for i := range m {
		for j := range m[i] {
			m[i][j] = m[i][j].Substitute(point)
		}
	}
	if got, want := short.Substitute(point), groupsOf(t, m)[0].Poly.At(variable); !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBriefMergesEqualFactors(t *testing.T) {
	if groups := briefGroups(t, longDiagonal(2)); len(groups) != 1 || groups[0].Multiplicity != 2 {
		t.Errorf("got %d groups", len(groups))
	}
}
