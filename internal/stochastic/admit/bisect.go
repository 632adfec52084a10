package admit

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/sym"
)

// A bisection looks for the times at which a smooth function h is negative, by
// interval branch and bound (Moore, Interval Analysis, 1966).
//
// It drops a piece [a, b] of the time axis if ball arithmetic shows that h >= 0 on
// it, and else cuts it in two. The plain enclosure of h([a, b]) is too wide by a
// multiple of b - a, so next to a double zero it would need ever more pieces. But h
// lies at most M (b - a)²/8 below its chord, where M bounds its second derivative
// from above. With that bound a double zero keeps a few pieces of each width.
//
// Wide pieces go first, so a gross fault is found before any effort is spent on
// zeros. Once h is negative at a cut, only earlier pieces are kept, and they close
// in on the first time at which it turns negative.
type bisection struct {
	h, curvature sym.Expr

	open     []piece    // where the sign is not settled, in order
	negative []*big.Rat // times at which h < 0, each earlier than the one before
}

// A piece is a closed interval of time.
type piece struct{ from, to *big.Rat }

func (p piece) width() *big.Rat { return new(big.Rat).Sub(p.to, p.from) }

// cut returns a short decimal inside the piece. It avoids the middle and whole
// numbers, which a seasonal function may have in step with its period.
func (p piece) cut() *big.Rat {
	width := p.width()
	at := new(big.Rat).Mul(width, big.NewRat(382, 1000))
	at.Add(at, p.from)
	zeros := (width.Denom().BitLen() - width.Num().BitLen()) * 31 / 100 // after the point, roughly
	at.SetString(at.FloatString(max(zeros, 0) + 2))
	return at
}

// isNarrow reports whether the width is below 2^-bits times the end.
func (p piece) isNarrow(bits uint) bool {
	width := p.width()
	width.Mul(width, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), bits)))
	return width.Cmp(p.to) < 0
}

// maxDepth bounds the cuts within cuts. A piece that starts today never becomes narrow.
const maxDepth = 250

// bisect cuts the open pieces at most so many times, and until the arithmetic can
// tell no more. It reports whether the cuts were enough.
func bisect[T any](ctx context.Context, b *bisection, ar ball.Arith[T], cuts int) bool {
	h, err := encloser(ar, b.h)
	if err != nil {
		return false
	}
	curvature, err := encloser(ar, b.curvature)
	if err != nil {
		return false
	}
	var narrow []piece
	level := b.open
	for depth := 0; len(level) > 0 && depth < maxDepth && cuts > 0 && ctx.Err() == nil; depth++ {
		var next []piece
		for _, p := range level {
			if staysNonNegative(ar, h, curvature, p) {
				continue
			}
			// Nearer than this to a double zero, the values are lost in rounding.
			if p.isNarrow(ar.Prec()/2 - 3) {
				narrow = append(narrow, p)
				continue
			}
			cuts--
			at := p.cut()
			next = append(next, piece{p.from, at})
			if s, known := ar.Sign(h(ar.Rat(at))); known && s < 0 {
				b.negative = append(b.negative, at)
				narrow = slices.DeleteFunc(narrow, func(q piece) bool { return q.from.Cmp(at) >= 0 })
				break
			}
			next = append(next, piece{at, p.to})
		}
		level = next
	}
	b.open = merge(append(narrow, level...))
	return cuts > 0
}

// encloser returns what encloses a function of the time at all times in a ball.
func encloser[T any](ar ball.Arith[T], h sym.Expr) (func(T) T, error) {
	if s, ok := newSeries(h); ok {
		enclosed, err := encloseSeries(ar, s)
		return enclosed.at, err
	}
	at := func(t T) T {
		x, _ := sign.EncloseAt(ar, h, t) // it fails at all times or at none
		return x
	}
	_, err := sign.EncloseAt(ar, h, ar.Int(1))
	return at, err
}

// staysNonNegative reports whether either of the two bounds shows h >= 0 on a piece.
func staysNonNegative[T any](ar ball.Arith[T], h, curvature func(T) T, p piece) bool {
	nonNegative := func(x T) bool {
		s, known := ar.Sign(x)
		return known && s >= 0
	}
	from, width := ar.Rat(p.from), ar.Rat(p.width())
	all := ar.Add(from, ar.Mul(width, ar.Float(0.5, 0.5)))
	if nonNegative(h(all)) {
		return true
	}
	sag := ar.Mul(ar.Max(curvature(all), ar.Int(0)), ar.Quo(ar.Mul(width, width), ar.Int(8)))
	return nonNegative(ar.Sub(h(from), sag)) && nonNegative(ar.Sub(h(ar.Rat(p.to)), sag))
}

// merge sorts pieces and joins those that touch.
func merge(pieces []piece) (merged []piece) {
	slices.SortFunc(pieces, func(p, q piece) int { return p.from.Cmp(q.from) })
	for _, p := range pieces {
		if last := len(merged) - 1; last >= 0 && merged[last].to.Cmp(p.from) == 0 {
			merged[last].to = p.to
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}
