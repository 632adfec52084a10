package sparse

import "github.com/polyjump/polyjump/internal/support/memory"

// A Pattern is a square matrix whose entries are sums of shared terms. Given a
// table of values,
//
//	A[i, Col[k]] += values[Term[k]]      for Start[i] <= k < Start[i+1]
//	A[i, i]      += values[DiagTerm[k]]  for DiagStart[i] <= k < DiagStart[i+1]
//
// Col[k] is never i. The columns of a row come in any order and may repeat.
// A Pattern is not modified once built, so goroutines may share it.
type Pattern struct {
	Start, Col, Term    []int32
	DiagStart, DiagTerm []int32
}

// New returns a pattern with no rows, ready for [Pattern.Add].
func New() *Pattern {
	return &Pattern{Start: []int32{0}, DiagStart: []int32{0}}
}

// Sized is like [New], with room for so many rows, and terms off and on the diagonal.
func Sized(rows, off, diagonal int) *Pattern {
	return &Pattern{
		Start: memory.Make[int32](rows + 1)[:1], Col: memory.Make[int32](off)[:0], Term: memory.Make[int32](off)[:0],
		DiagStart: memory.Make[int32](rows + 1)[:1], DiagTerm: memory.Make[int32](diagonal)[:0],
	}
}

// Bytes returns the size of the pattern.
func (p *Pattern) Bytes() float64 { return 4 * float64(2*len(p.Start)+2*len(p.Col)+len(p.DiagTerm)) }

// Len returns the number of rows.
func (p *Pattern) Len() int { return len(p.Start) - 1 }

// Add adds a term to a column of the row being built.
func (p *Pattern) Add(col, term int32) {
	if int(col) == p.Len() {
		p.DiagTerm = append(p.DiagTerm, term)
		return
	}
	p.Col = append(p.Col, col)
	p.Term = append(p.Term, term)
}

// EndRow closes the row being built and opens the next.
func (p *Pattern) EndRow() {
	p.Start = append(p.Start, int32(len(p.Term)))
	p.DiagStart = append(p.DiagStart, int32(len(p.DiagTerm)))
}

// Expect says that the pattern will have at least so many rows. If the next few
// would not fit, it makes room for all at the density so far, and somewhat more. It
// returns the error of [memory.Check] if there is no such room.
func (p *Pattern) Expect(rows, next int) error {
	done := p.Len()
	room := func(s []int32, margin float64) int {
		perRow := float64(len(s)) / float64(max(done, 1))
		if len(s)+int(2*perRow)*next <= cap(s) {
			return cap(s)
		}
		return int(margin * perRow * float64(max(rows, done+2*next)))
	}
	margin := 1.2 + 0.6*float64(rows-done)/float64(rows) // early rows say less
	arrays := [...]*[]int32{&p.Start, &p.DiagStart, &p.DiagTerm, &p.Term, &p.Col}
	off := room(p.Term, margin)
	sizes := [...]int{room(p.Start, 1.01), room(p.DiagStart, 1.01), room(p.DiagTerm, margin), off, off}
	more := 0
	for k, s := range arrays {
		more += memory.Growth(*s, sizes[k])
	}
	if err := memory.Check(4 * float64(more)); err != nil {
		return err
	}
	for k, s := range arrays {
		*s = memory.Reserve(*s, sizes[k])
	}
	return nil
}

// Row yields the column and term of each contribution to row i, the diagonal first.
func (p *Pattern) Row(i int) func(yield func(col, term int32) bool) {
	return func(yield func(col, term int32) bool) {
		for _, term := range p.DiagTerm[p.DiagStart[i]:p.DiagStart[i+1]] {
			if !yield(int32(i), term) {
				return
			}
		}
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			if !yield(p.Col[k], p.Term[k]) {
				return
			}
		}
	}
}

// Transpose returns the pattern of the transposed matrix.
func (p *Pattern) Transpose() *Pattern {
	n := p.Len()
	t := &Pattern{
		Start: memory.Make[int32](n + 1), Col: memory.Make[int32](len(p.Col)), Term: memory.Make[int32](len(p.Col)),
		DiagStart: p.DiagStart, DiagTerm: p.DiagTerm,
	}
	for _, j := range p.Col {
		t.Start[j+1]++
	}
	for j := range n {
		t.Start[j+1] += t.Start[j]
	}
	next := append([]int32(nil), t.Start[:n]...)
	for i := range n {
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			j := p.Col[k]
			t.Col[next[j]], t.Term[next[j]] = int32(i), p.Term[k]
			next[j]++
		}
	}
	return t
}
