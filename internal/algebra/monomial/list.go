package monomial

import (
	"errors"

	"github.com/polyjump/polyjump/internal/support/memory"
)

// MaxPowers bounds the powers in a list, and leaves room for positions of 32 bits.
const MaxPowers = 1 << 30

// ErrPowers refuses a list with more.
var ErrPowers = errors.New("the variables in all monomials together are over the limit of 2^30")

// A List holds monomials one after another: number i is Powers[Start[i]:Start[i+1]].
// A copy keeps its contents while the original grows.
type List struct {
	Start  []int32
	Powers Monomial
}

// NewList returns an empty list with room for so many monomials, and so many powers in all.
func NewList(monomials, powers int) List {
	return List{memory.Make[int32](monomials + 1)[:1], memory.Make[Power](powers)[:0]}
}

// Len returns the number of monomials.
func (l *List) Len() int { return len(l.Start) - 1 }

// At returns monomial i. It must not be changed.
func (l *List) At(i int) Monomial { return l.Powers[l.Start[i]:l.Start[i+1]:l.Start[i+1]] }

// Append adds the product of two monomials to the end.
func (l *List) Append(a, b Monomial) {
	if room := len(l.Powers) + len(a) + len(b); room > cap(l.Powers) {
		l.Powers = memory.Reserve(l.Powers, room)
	}
	l.Powers = AppendProduct(l.Powers, a, b)
	l.Start = append(l.Start, int32(len(l.Powers)))
}
